import { defineProcessor } from "latchwork";

const noGates = () => {
  throw new Error("this processor has only a model");
};

/** A processor with an assembler and a model, so that their tests do not depend on a circuit. */
export function modelOnly(name, { dialect, assemble, disassemble }, Model) {
  const bits = (summary) => ({ summary, default: 12, min: 6, max: 20 });
  return defineProcessor({
    name,
    summary: name,
    parameters: { codeBits: bits("code"), dataBits: bits("data") },
    circuit: noGates,
    model: noGates,
    runGates: noGates,
    dialect,
    assemble,
    disassemble,
    start: (program, sizes) => new Model(program, sizes),
  });
}
