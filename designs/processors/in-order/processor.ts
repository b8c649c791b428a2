import type { ParametersOf, ParameterSpecs, ProcessorSpec, VcdText } from "latchwork";
import { ALL_FIELDS } from "../../shared/models/trace-records.js";
import { InOrderGates } from "./gates.js";
import type { Machine } from "./machine.js";
import { InOrderModel } from "./model.js";
import { portModel } from "./port-model.js";
import { programStimulus } from "./stimulus.js";

type SharedKey = "model" | "stimulus" | "start" | "traceFields" | "startGates" | "waveTexts";

/** A row for each stage. Its signal holds a word address, and above that whether it is valid, stalled or squashed. */
function stageRows(
  stages: readonly string[],
  slotsAt: (address: number) => readonly string[],
): Record<string, VcdText> {
  const text = (value: bigint): string => {
    const [instruction] = slotsAt(4 * Number(BigInt.asUintN(30, value)));
    return { 1: instruction, 2: "stall", 4: `[${instruction}]` }[Number(value >> 30n)] ?? "";
  };
  return Object.fromEntries(stages.map((stage) => [stage, { signal: `in${stage}`, text }]));
}

/** The parts of a `defineProcessor` that follow from its machine. */
export function inOrderProcessor<Specs extends ParameterSpecs>(
  machineOf: (parameters: ParametersOf<Specs>) => Machine,
): { [Key in SharedKey]: NonNullable<ProcessorSpec<Specs>[Key]> } {
  return {
    model: (parameters) => portModel(machineOf(parameters)),
    stimulus: (parameters, random) => programStimulus(machineOf(parameters), random),
    start: (program, parameters, isTraced) => new InOrderModel(program, machineOf(parameters), isTraced),
    traceFields: ALL_FIELDS,
    startGates: (program, parameters, sim, cycles) => new InOrderGates(program, machineOf(parameters), sim, cycles),
    waveTexts: (parameters, slotsAt) => stageRows(machineOf(parameters).stages, slotsAt),
  };
}
