import { defineModule, instance, type Module, type PredictorPorts, predictorPorts, type UInt, unused } from "latchwork";
import { CounterTable, globalHistory, HistoryTable, joinedIndex } from "latchwork/parts";
import type { TwoLevelParameters } from "./parameters.js";

export function TwoLevel(parameters: TwoLevelParameters): Module<PredictorPorts> {
  const { scheme, historyBits, addressBits, historyTableBits: tableBits, resetHistory } = parameters;
  const hasTable = scheme.startsWith("P") && historyBits > 0;
  const tagBits = parameters.tagged ? parameters.tagBits : 0;
  const usedBits = Math.max(addressBits, hasTable ? tableBits + tagBits : 0);
  const indexBits = historyBits + addressBits;

  return defineModule("TwoLevel", predictorPorts(Math.max(1, usedBits)), ({ valid, pc, taken, prediction }) => {
    if (usedBits === 0) unused(pc);
    const history: UInt | undefined = hasTable
      ? instance("local", HistoryTable({ indexBits: tableBits, historyBits, tagBits, resetHistory }), {
          pc: pc.truncate(tableBits + tagBits),
          shift: valid,
          taken,
        }).history
      : globalHistory("global", historyBits, { shift: valid, taken });
    const index = joinedIndex(pc, history, indexBits);
    prediction.assign(instance("table", CounterTable({ indexBits }), { index, train: valid, taken }).prediction);
  });
}
