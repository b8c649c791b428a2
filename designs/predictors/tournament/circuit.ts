import { defineModule, instance, type Module, type PredictorPorts, predictorPorts } from "latchwork";
import { Chooser, CounterTable, gshareTable, HistoryTable } from "latchwork/parts";
import type { TournamentParameters } from "./parameters.js";

export function Tournament(parameters: TournamentParameters): Module<PredictorPorts> {
  const { indexBits, historyBits, choiceBits, localHistoryBits, historyTableBits: tableBits } = parameters;
  return defineModule(
    "Tournament",
    predictorPorts(Math.max(indexBits, tableBits)),
    ({ valid, pc, taken, prediction }) => {
      const training = { train: valid, taken };
      const local = instance("local", HistoryTable({ indexBits: tableBits, historyBits: localHistoryBits }), {
        pc: pc.truncate(tableBits),
        shift: valid,
        taken,
      });
      const pag = instance("pag", CounterTable({ indexBits: localHistoryBits }), { index: local.history, ...training });
      const gshare = gshareTable("gshare", { indexBits, historyBits }, { pc, ...training });
      const chooser = instance("chooser", Chooser({ indexBits: choiceBits }), {
        index: gshare.history!.truncate(choiceBits),
        first: pag.prediction,
        second: gshare.prediction,
        ...training,
      });
      prediction.assign(chooser.prediction);
    },
  );
}
