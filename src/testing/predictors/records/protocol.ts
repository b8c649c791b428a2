import type { Module } from "../../../dsl/module.js";
import { checkParts, completeRecord, type PartialRecord, type TraceRecord } from "../../../formats/trace/records.js";
import type { Random } from "../../../gatesim/random.js";
import { LatchworkError } from "../../../netlist/errors.js";
import type { AnyModel } from "../../recording.js";
import type { InputValues } from "../../steps.js";
import { decodeRecord, ENCODERS } from "./encoding.js";
import { abstains, type RecordModel, type RecordPrediction } from "./model.js";
import { type PortMasks, portMasksOf } from "./ports.js";
import type { RecordSetting } from "./setting.js";
import { answerFor, type RecordCycle, startRecordModel, Stepper } from "./stepper.js";

const REQUIRED_PORTS = {
  direction: ["prediction"],
  target: ["prediction", "predictedTarget"],
  value: ["writes", "result", "predictedValue"],
};

/** An input means nothing while its flag is low. */
const FLAG_OF: Readonly<Record<string, string | undefined>> = {
  ...{ registerA: "readsA", registerB: "readsB" },
  ...{ destination: "writes", result: "writes" },
};

const USUAL_ANSWER: RecordPrediction = { reversed: false, hasValue: true, skipped: false };

function matters(name: string, answer: RecordPrediction): boolean {
  if (answer.skipped) return name === "skipped";
  if (name === "predictedValue") return !abstains(answer);
  return name !== "predictedTarget" || Boolean(answer.prediction);
}

/** What an output must show in a cycle, or null if it does not matter. */
export function expectedOutput(name: string, { answer, gated }: RecordCycle): number | null {
  if (name === "gated") return Number(gated);
  if (!answer || !matters(name, answer)) return null;
  const value = answer[name] ?? USUAL_ANSWER[name];
  if (value !== undefined) return Number(value);
  throw new LatchworkError(
    `the predictor's model gives no value for "${name}"`,
    "Its answer needs a key for each of the circuit's outputs.",
  );
}

/** What an input is given in a cycle, before it is cut to the port's width. */
export function inputValue(name: string, { record }: RecordCycle): number {
  if (name === "valid" || name === "lowResolved") return Number((name === "valid") === (record !== undefined));
  return record ? ENCODERS[name](record) : 0;
}

/** How records become the cycles of a circuit, for one setting of a predictor. */
export class RecordProtocol {
  constructor(
    readonly setting: RecordSetting,
    private readonly circuit: () => Module,
    private readonly records: (random: Random, pcWidth: number) => Iterable<PartialRecord>,
  ) {}

  start(): RecordModel {
    return startRecordModel(this.setting);
  }

  ports(): PortMasks {
    const { predicts, needs, frontEnd } = this.setting;
    const seesOtherKinds = predicts !== "value" && (needs.includes("jumps") || needs.includes("writes"));
    return portMasksOf(this.circuit(), [
      ...REQUIRED_PORTS[predicts],
      ...(seesOtherKinds ? ["kind"] : []),
      ...(frontEnd ? ["lowResolved", "gated"] : []),
    ]);
  }

  readonly cycleModel: AnyModel = () => {
    const [model, outputs] = [this.start(), [...this.ports().outputs.keys()]];
    return (inputs: Record<string, bigint>) => {
      const record = inputs.valid === 1n ? decodeRecord(inputs) : undefined;
      const cycle = {
        answer: record && answerFor(model, this.setting, record),
        gated: model.isGated?.() ?? false,
      };
      if (inputs.lowResolved === 1n) model.resolveLowConfidence?.();
      if (record) model.update(record);
      return Object.fromEntries(outputs.map((name) => [name, expectedOutput(name, cycle)]));
    };
  };

  *stimulus(random: Random): Generator<InputValues> {
    const { inputs } = this.ports();
    const cycles: RecordCycle[] = [];
    const stepper = new Stepper(this.setting, (cycle) => cycles.push(cycle));
    const valuesOf = (cycle: RecordCycle): Record<string, number> =>
      Object.fromEntries(
        [...inputs].map(([name, mask]) => {
          const flag = FLAG_OF[name];
          const isNoise = flag !== undefined && inputs.has(flag) && inputValue(flag, cycle) === 0;
          return [name, ((isNoise ? random.word() : inputValue(name, cycle)) & mask) >>> 0];
        }),
      );
    let earlier: TraceRecord | undefined;
    for (const given of this.records(random, Math.log2((inputs.get("pc") ?? 2 ** 32 - 1) + 1))) {
      const record = completeRecord(checkParts(given));
      stepper.step(record);
      for (const cycle of cycles.splice(0)) {
        // An idle cycle shows a real record, which would do harm if it were trained on.
        if (random.chance(0.05)) {
          yield { ...valuesOf({ record: earlier ?? record, gated: false }), valid: 0 };
          earlier = record;
        }
        yield valuesOf(cycle);
      }
    }
  }
}
