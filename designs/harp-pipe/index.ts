import { defineProcessor, LatchworkError, type Processor, type Program } from "latchwork";
import { assembleHarp } from "./assembler/assemble.js";
import { disassembleHarp } from "./assembler/disassemble.js";
import { harpDialect } from "./assembler/statements.js";
import { traceFieldsOf } from "./behaviour/tracer.js";
import { HarpPipe } from "./circuit.js";
import { HarpGates } from "./gates.js";
import { OVERFLOW_CAUSE } from "./isa/instruction.js";
import { machineOf } from "./isa/pipelines.js";
import { HarpModel } from "./model.js";
import { type HarpParameters, parameters } from "./parameters.js";
import { harpPortModel } from "./port-model.js";
import { SCHEDULES } from "./scheduler/schedule.js";
import { harpStimulus } from "./stimulus.js";
import { harpWaveTexts } from "./wave-texts.js";

const EXAMPLES = [
  "bubble-sort",
  "quicksort",
  "sieve",
  "matrix-product",
  "binary-search",
  "fibonacci",
  "permutations",
  "queens",
];

/** iHARP: a VLIW processor with guarded instructions, on two-phase latches or flip-flops. */
export const harpPipe: Processor<typeof parameters> = defineProcessor({
  name: "harp-pipe",
  summary: "iHARP, a VLIW processor with guarded instructions and ORed addresses, on two-phase latches",
  parameters,
  circuit: HarpPipe,
  model: harpPortModel,
  stimulus: (sizes, random) => harpStimulus(sizes, random, examplesFor(sizes)),
  dialect: harpDialect,
  schedules: SCHEDULES,
  assemble: assembleHarp,
  disassemble: disassembleHarp,
  start: (program, sizes, isTraced) => new HarpModel(program, machineOf(sizes), isTraced),
  traceFields: ({ width }) => traceFieldsOf(width),
  startGates: (program, sizes, sim, cycles) => new HarpGates(program, machineOf(sizes), sim, cycles),
  explainTrap: (cause) =>
    `${cause === OVERFLOW_CAUSE ? "That is a signed overflow. " : ""}To handle traps, set TV and run EI.`,
  waveTexts: harpWaveTexts,
});

/** The examples that this machine can hold. They are written for words of 32 bits. */
function examplesFor(sizes: HarpParameters): Program[] {
  return EXAMPLES.flatMap((name) => {
    if (sizes.width !== 32) return [];
    try {
      // The built code lies as deep as this source does.
      return harpPipe.assembleFile(new URL(`../../designs/harp-pipe/programs/${name}.s`, import.meta.url), {
        parameters: sizes,
      });
    } catch (error) {
      if (error instanceof LatchworkError && /does not fit|memory holds/.test(error.problem)) return [];
      throw error;
    }
  });
}
