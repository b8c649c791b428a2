import type { TraceRecord } from "../../../formats/trace/records.js";
import type { Simulator } from "../../../gatesim/simulator.js";
import type { RecordPrediction } from "./model.js";
import type { PortMasks } from "./ports.js";
import { expectedOutput, inputValue } from "./protocol.js";
import type { RecordCycle } from "./stepper.js";

/** What the gates did in one cycle. */
interface GateCycle {
  readonly record: TraceRecord | undefined;
  readonly model: RecordPrediction | undefined;
  /** The model's answer, with the gates' outputs in place of its own. */
  readonly gates: RecordPrediction | undefined;
  /** The first output that is not as the model has it. */
  readonly wrongOutput: string | undefined;
}

/** Takes the gates through the cycles that the model has just been through. */
export function* followCycles(sim: Simulator, ports: PortMasks, cycles: readonly RecordCycle[]): Generator<GateCycle> {
  const columns = [...ports.inputs].map(
    ([name, mask]) => [name, Uint32Array.from(cycles, (cycle) => inputValue(name, cycle) & mask)] as const,
  );
  const outputs = sim.run(cycles.length, Object.fromEntries(columns));
  for (const [at, cycle] of cycles.entries()) {
    const { record, answer: model } = cycle;
    let [gates, wrongOutput]: [RecordPrediction | undefined, string | undefined] = [model, undefined];
    for (const [name, mask] of ports.outputs) {
      const [expected, actual] = [expectedOutput(name, cycle), outputs[name][at]];
      if (expected === null || expected === actual) continue;
      wrongOutput ??= name;
      gates &&= { ...gates, [name]: mask === 1 ? actual === 1 : actual };
    }
    yield { record, model, gates, wrongOutput };
  }
}
