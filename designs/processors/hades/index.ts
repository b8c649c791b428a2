import { defineProcessor, type Processor } from "latchwork";
import { ALL_FIELDS } from "../../shared/models/trace-records.js";
import { hostedModel } from "../clockless/port-model.js";
import { hostStimulus } from "../clockless/stimulus.js";
import { assemble, codeImage, dialect, disassemble } from "./assembler/index.js";
import { Hades, type HadesModule } from "./circuit.js";
import { runHadesGates } from "./gates.js";
import { HadesModel } from "./model.js";
import { parameters } from "./parameters.js";
import { randomProgram } from "./random-program.js";

const byRegister = ({ index }: { index: bigint }): bigint => index;

/** Hades: a clockless RISC with register locks and decoupled forwarding. */
export const hades: Processor<typeof parameters, HadesModule> = defineProcessor({
  name: "hades",
  summary: "Hades, a clockless RISC with register locks, decoupled forwarding and counted delay regions",
  parameters,
  circuit: Hades,
  model: (sizes) =>
    hostedModel(sizes, (code, before) => new HadesModel({ code, data: new Uint8Array() }, sizes, before), false),
  stimulus: (sizes, random) =>
    hostStimulus(sizes, random, (length) =>
      codeImage(hades.assemble(randomProgram(random, sizes, length), { parameters: sizes })),
    ),
  orderWithin: { writes: byRegister, booleans: byRegister },
  dialect,
  assemble,
  disassemble,
  start: (program, sizes) => new HadesModel(program, sizes),
  traceFields: ALL_FIELDS,
  runGates: runHadesGates,
});
