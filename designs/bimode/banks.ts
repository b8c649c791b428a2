import { type Bit, instance, type Io, mux, type PredictorPorts } from "latchwork";
import { CounterTable, globalHistory, gshareIndex } from "latchwork/parts";
import type { BimodeParameters } from "./parameters.js";

interface DirectionBanks {
  readonly prediction: Bit;
  /** Whether this branch should train the choice that sent it here. */
  readonly trainsChoice: Bit;
}

/** The history and the two banks. While `train` is high, the bank that `useTakenBank` picks learns the outcome. */
export function directionBanks(
  { valid, pc, taken }: Io<PredictorPorts>,
  { indexBits, historyBits, choiceUpdate }: BimodeParameters,
  useTakenBank: Bit,
  train: Bit,
): DirectionBanks {
  const history = globalHistory("global", historyBits, { shift: valid, taken });
  const index = gshareIndex(pc, history, indexBits).named("index");
  const takenBank = instance("takenBank", CounterTable({ indexBits, counterInit: 2 }), {
    index,
    taken,
    train: train.and(useTakenBank),
  });
  const notTakenBank = instance("notTakenBank", CounterTable({ indexBits, counterInit: 1 }), {
    index,
    taken,
    train: train.and(useTakenBank.not()),
  });
  const prediction = mux(useTakenBank, takenBank.prediction, notTakenBank.prediction);
  if (choiceUpdate === "always") return { prediction, trainsChoice: train };
  // A bank that is right against its own bias is doing its job, so the branch stays with it.
  const mispredicted = prediction.ne(taken).named("mispredicted");
  return { prediction, trainsChoice: train.and(mispredicted.or(useTakenBank.eq(taken))) };
}
