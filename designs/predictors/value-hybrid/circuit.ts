import { type Bit, bundle, defineModule, instance, type Module, mux, output, recordPorts, type UInt } from "latchwork";
import {
  Chooser,
  conditionComparator,
  globalHistory,
  gshareIndex,
  gshareTable,
  TaggedTable,
  ValueTable,
} from "latchwork/parts";
import { PC_BITS } from "../common-parameters.js";
import { rivalChooser, rivalGshare } from "../rival-gshare.js";
import type { ValueHybridParameters } from "./parameters.js";

const OPCODE = bundle({ condition: 4, readsA: 1, readsB: 1 });

export function ValueHybrid(parameters: ValueHybridParameters): Module {
  const { selector, values, valueIndexBits, valueTagBits, valueBits, threshold } = parameters;
  const { selectorBits, selectorHistoryBits, btbSetBits, btbWays } = parameters;
  const names = ["pc", "condition", "readsA", "readsB", "constant", "taken", "valueA", "valueB", "prediction"] as const;
  const ports = { ...recordPorts(names, { value: valueBits }), overridden: output(1) };
  const Operands = ValueTable({ kind: values, indexBits: valueIndexBits, tagBits: valueTagBits, valueBits });
  const Btb = TaggedTable({ setBits: btbSetBits, tagBits: PC_BITS - btbSetBits, ways: btbWays, data: OPCODE });

  return defineModule("ValueHybrid", ports, (io) => {
    const { valid, pc, taken, condition, readsA, readsB } = io;
    const btb = instance("btb", Btb, { key: pc, write: valid, next: { condition, readsA, readsB } });
    const opcode = btb.data;
    const key = pc.truncate(valueIndexBits + valueTagBits);
    const a = instance("operandA", Operands, { key, train: valid.and(readsA), value: io.valueA });
    const b = instance("operandB", Operands, { key, train: valid.and(readsB), value: io.valueB });
    const byValue = conditionComparator(
      opcode.condition,
      mux(opcode.readsA, a.predicted, 0),
      mux(opcode.readsB, b.predicted, io.constant),
    ).named("byValue");
    const byHistory = gshareTable("gshare", rivalGshare(parameters), { pc, train: valid, taken }).prediction;

    const history = globalHistory("selectorHistory", selector === "B" ? selectorHistoryBits : 0, {
      shift: valid,
      taken,
    });
    const chosen = instance("selector", Chooser(rivalChooser(selectorBits)), {
      ...{ index: gshareIndex(pc, history, selectorBits, "bottom"), first: byHistory, second: byValue },
      ...{ train: valid.and(btb.hit), taken },
    }).prediction;
    const passes = (isRead: Bit, confidence: UInt): Bit => isRead.not().or(confidence.ge(threshold));
    const mayOverride =
      selector === "A"
        ? btb.hit.and(passes(opcode.readsA, a.confidence), passes(opcode.readsB, b.confidence))
        : btb.hit;
    io.prediction.assign(mux(mayOverride, chosen, byHistory));
    io.overridden.assign(io.prediction.ne(byHistory));
  });
}
