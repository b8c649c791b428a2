import { defineRecordPredictor, type RecordPredictor } from "latchwork";
import { Metapredictor } from "./circuit.js";
import { MetapredictorModel } from "./model.js";
import { WEIGHT_BITS } from "./network-constants.js";
import { type MetapredictorParameters, parameters, registersIn } from "./parameters.js";
import { registerWrites } from "./stimulus.js";

function bitsPerRegister({ scheme, valueBits, depth, historyBits }: MetapredictorParameters): number {
  const [last, stride, context] = [valueBits, 2 * valueBits + 1, depth * valueBits];
  const [components, hits] = [last + stride + context, 3 * historyBits];
  const weights = (hits + 1) * (hits + 3);
  return {
    ...{ last, stride, context, fixed: stride + context },
    ...{ heuristic: components + hits, automaton: components + 3 * 2 },
    neural: components + hits + weights * WEIGHT_BITS,
  }[scheme];
}

/** Predicts each register's next value, choosing among last value, stride and context by their recent hits. */
export const registerMetapredictor: RecordPredictor<typeof parameters> = defineRecordPredictor({
  name: "register-metapredictor",
  summary: "Predicts each register's next value, choosing among last value, stride and context by their recent hits",
  parameters,
  predicts: () => "value",
  valueBits: ({ valueBits }) => valueBits,
  circuit: Metapredictor,
  model: (sizes) => new MetapredictorModel(sizes),
  records: registerWrites,
  storageBits: (sizes) => registersIn(sizes.registers).length * bitsPerRegister(sizes),
  scaling: { grow: "depth", search: [] },
});
