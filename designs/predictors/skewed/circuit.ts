import {
  concat,
  defineModule,
  instance,
  type Module,
  type PredictorPorts,
  predictorPorts,
  type UInt,
  unused,
} from "latchwork";
import { atLeast, CounterTable, globalHistory, joinedIndex } from "latchwork/parts";
import type { SkewedParameters } from "./parameters.js";

/** The paper's H, one step of a feedback shift register, and its inverse. */
const scramble = (y: UInt): UInt => concat(y.msb().xor(y.bit(0)), y.slice(y.width - 1, 1));
const unscramble = (y: UInt): UInt => concat(y.truncate(y.width - 1), y.msb().xor(y.bit(y.width - 2)));

export function Skewed({ indexBits, historyBits, enhanced }: SkewedParameters): Module<PredictorPorts> {
  const usedBits = Math.min(32, Math.max(2 * indexBits - historyBits, enhanced ? indexBits : 0));
  return defineModule("Skewed", predictorPorts(Math.max(1, usedBits)), ({ valid, pc, taken, prediction }) => {
    if (usedBits === 0) unused(pc);
    const history = globalHistory("global", historyBits, { shift: valid, taken });
    const vector = joinedIndex(pc.extend(2 * indexBits), history, 2 * indexBits);
    const [low, high]: UInt[] = [vector.truncate(indexBits), vector.slice(2 * indexBits - 1, indexBits)];
    const shared = scramble(low).xor(unscramble(high));
    const indexes = [
      enhanced ? pc.truncate(indexBits) : shared.xor(high),
      shared.xor(low),
      unscramble(low).xor(scramble(high), high),
    ];

    const banks = indexes.map((index, bank) =>
      instance(`bank${bank + 1}`, CounterTable({ indexBits }), { index, taken }),
    );
    prediction.assign(
      atLeast(
        2,
        banks.map((bank) => bank.prediction),
      ),
    );
    // A bank that is outvoted by a right majority is probably serving another branch, so it is left alone.
    const mispredicted = prediction.ne(taken).named("mispredicted");
    for (const bank of banks) bank.train.assign(valid.and(mispredicted.or(bank.prediction.eq(taken))));
  });
}
