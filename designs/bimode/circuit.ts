import { defineModule, instance, type Module, mux, type PredictorPorts, predictorPorts } from "latchwork";
import { CounterTable, HistoryRegister } from "latchwork/parts";
import type { BimodeParameters } from "./parameters.js";

export function Bimode({ indexBits, choiceBits, historyBits, choiceUpdate }: BimodeParameters): Module<PredictorPorts> {
  return defineModule("Bimode", predictorPorts(Math.max(indexBits, choiceBits)), (io) => {
    const { valid, pc, taken } = io;

    let index = pc.truncate(indexBits);
    if (historyBits > 0) {
      const { history } = instance("global", HistoryRegister(historyBits), { shift: valid, taken });
      index = index.xor(history.extend(indexBits).shl(indexBits - historyBits));
    }
    index = index.named("index");

    const choice = instance("choice", CounterTable({ indexBits: choiceBits }), {
      index: pc.truncate(choiceBits),
      taken,
    });
    const useTakenBank = choice.prediction.named("useTakenBank");
    const takenBank = instance("takenBank", CounterTable({ indexBits, initial: 2 }), {
      index,
      taken,
      train: valid.and(useTakenBank),
    });
    const notTakenBank = instance("notTakenBank", CounterTable({ indexBits, initial: 1 }), {
      index,
      taken,
      train: valid.and(useTakenBank.not()),
    });
    io.prediction.assign(mux(useTakenBank, takenBank.prediction, notTakenBank.prediction));

    if (choiceUpdate === "always") choice.train.assign(valid);
    else {
      // A bank that is right against its own bias is doing its job, so the branch stays with it.
      const mispredicted = io.prediction.ne(taken).named("mispredicted");
      choice.train.assign(valid.and(mispredicted.or(useTakenBank.eq(taken))));
    }
  });
}
