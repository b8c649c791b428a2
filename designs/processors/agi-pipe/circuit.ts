import { type Bit, defineModule, instance, type Module, mux, type PredictorPorts, register, wire } from "latchwork";
import { anyHigh, bypass, prefixAdder, registerFile } from "latchwork/parts";
import { signExtended } from "../../shared/circuits/words.js";
import { Chassis } from "../in-order/chassis.js";
import { type InOrderPorts, inOrderPorts } from "../in-order/ports.js";
import { type Slot, squashedIf, staged, type WordAddress, writeShape } from "../in-order/signals.js";
import { commit } from "../mips/blocks/commit.js";
import { Execute } from "../mips/blocks/execute.js";
import { frontEnd } from "../mips/blocks/front-end.js";
import type { MipsSizes } from "../mips/parameters.js";
import { agiStages } from "./parameters.js";

/**
 * Shares the predictor's one `pc` between a guess and an outcome, and gives the guess. An outcome that meets a guess waits
 * a cycle. That is always enough, since a delay slot follows each of the two branches.
 */
function sharePredictor(
  circuit: Module<PredictorPorts>,
  guess: { valid: Bit; pc: WordAddress },
  outcome: { valid: Bit; pc: WordAddress; taken: Bit },
): Bit {
  const predictor = instance("predictor", circuit);
  const { width } = predictor.pc;
  const [guessPc, pc] = [guess, outcome].map((branch) =>
    width > 30 ? branch.pc.extend(width) : branch.pc.truncate(width),
  );
  const isWaiting = register("waiting_valid", 1, { reset: 0, initial: 0 });
  const waiting = staged("waiting", { pc, taken: outcome.taken });
  isWaiting.assign(outcome.valid.and(guess.valid));
  predictor.pc.assign(mux(guess.valid, guessPc, mux(isWaiting, waiting.pc, pc)));
  predictor.taken.assign(mux(isWaiting, waiting.taken, outcome.taken));
  predictor.valid.assign(isWaiting.or(outcome.valid.and(guess.valid.not())));
  return predictor.prediction;
}

export function AgiPipe(sizes: MipsSizes, predictor: Module<PredictorPorts>): Module<InOrderPorts> {
  return defineModule("AgiPipe", inOrderPorts(sizes), (io) => {
    const chassis = new Chassis(io, sizes);
    const file = registerFile("registers", 32, { count: 32 });
    const mispredicted = wire("mispredicted", 1);
    const result = wire("result", writeShape());
    const stages = agiStages(sizes);
    const front = frontEnd(chassis, mispredicted);
    const { first, second, destination, operation, access, condition, target, isBranch, isJump } = front.decoded;

    // Behind a mispredicted branch, the oldest instruction is its delay slot, and all after that are squashed.
    const isPastSlot = stages.map((stage) => wire(`${stage}_entersPastSlot`, 1));
    const slots: Slot[] = [];
    stages.forEach((stage, index) =>
      slots.push(chassis.advance(stage, squashedIf(mispredicted.and(isPastSlot[index]), slots.at(-1) ?? front.issued))),
    );
    isPastSlot.forEach((isPast, index) => isPast.assign(anyHigh(slots.slice(index, -1).map(({ valid }) => valid))));
    const [inAd, inEx] = [slots[0], slots.at(-1)!];

    const [a, b, isFirstLate] = [wire("RD_a", 32), wire("RD_b", 32), wire("RD_isFirstLate", 1)];
    front.waits.assign(isFirstLate.and(access.loads.or(access.stores)));
    const ad = staged("AD", { first, second, a, b, destination, operation, access, condition, target, isBranch });
    const { jumps } = staged("AD", { jumps: isJump.and(isFirstLate.not()) });
    const address = prefixAdder(ad.a, signExtended(ad.operation.immediate, 32)).sum;
    const prediction = wire("prediction", 1);
    const guessedTaken = jumps.or(ad.isBranch.and(prediction));
    front.steers.assign(mispredicted.or(inAd.valid.and(guessedTaken)));

    const { first: firstInAd, second: secondInAd, ...carried } = ad;
    let [held, sources] = [
      { ...carried, address, guessedTaken },
      { first: firstInAd, second: secondInAd },
    ];
    const writesFirst = stages.slice(1).map((stage, index) => {
      const matches = slots[index].valid.and(held.destination.eq(first));
      // Operands go stale on the way, so each stage picks up the result that leaves EX/MEM.
      held = staged(stage, {
        ...held,
        a: bypass(sources.first, held.a, [result]),
        b: bypass(sources.second, held.b, [result]),
      });
      if (stage !== stages.at(-1)) sources = staged(stage, sources);
      return matches;
    });
    isFirstLate.assign(first.any().and(anyHigh(writesFirst)));

    const alu = instance("execute", Execute(), {
      operation: held.operation,
      condition: held.condition,
      target: held.target,
      a: held.a,
      b: held.b,
      pc: inEx.pc,
    });
    mispredicted.assign(inEx.valid.and(alu.taken.xor(held.guessedTaken)));
    const guessed = mux(ad.condition.isIndirect, ad.a.slice(31, 2), ad.target);
    front.destination.assign(mux(mispredicted, mux(held.guessedTaken, alu.afterSlot, alu.destination), guessed));
    const outcome = { valid: inEx.valid.and(held.isBranch, chassis.clear.not()), pc: inEx.pc, taken: alu.taken };
    prediction.assign(sharePredictor(predictor, { valid: inAd.valid.and(ad.isBranch), pc: inAd.pc }, outcome));

    const { stops, cause } = alu;
    const { bypassed, committed } = commit(chassis, inEx, {
      ...held,
      storeData: held.b,
      result: alu.result,
      stops,
      cause,
    });
    const written = chassis.writeBack("write", committed, file);
    result.assign(bypassed);
    io.write.assign(written);
    a.assign(bypass(first, file.read(first), [result, written]));
    b.assign(bypass(second, file.read(second), [result, written]));
  });
}
