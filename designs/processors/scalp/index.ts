import { defineProcessor, type Processor } from "latchwork";
import { CONTROL_FIELDS } from "../../shared/models/trace-records.js";
import { hostStimulus } from "../clockless/stimulus.js";
import { assemble, codeImage, dialect, disassemble } from "./assembler/index.js";
import { Scalp, type ScalpModule } from "./circuit.js";
import { runScalpGates } from "./gates.js";
import { ScalpModel } from "./model.js";
import { parameters } from "./parameters.js";
import { scalpPortModel } from "./port-model.js";
import { randomProgram } from "./random-program.js";

/** SCALP: a clockless superscalar processor, with queues in place of register operands. */
export const scalp: Processor<typeof parameters, ScalpModule> = defineProcessor({
  name: "scalp",
  summary: "SCALP, a clockless superscalar processor whose instructions name the queue that their result goes to",
  parameters,
  circuit: Scalp,
  model: scalpPortModel,
  stimulus: (sizes, random) =>
    hostStimulus(sizes, random, (length) =>
      codeImage(scalp.assemble(randomProgram(random, sizes, length), { parameters: sizes })),
    ),
  dialect,
  assemble,
  disassemble,
  start: (program, sizes) => new ScalpModel(program, sizes),
  traceFields: CONTROL_FIELDS,
  runGates: runScalpGates,
});
