import type { ParametersOf, ParameterSpecs, ProcessorSpec } from "latchwork";
import type { Machine } from "../in-order/machine.js";
import { assembleMips, mipsDialect } from "./assembler/assemble.js";
import { disassembleMips } from "./assembler/disassemble.js";
import { type Hazards, MipsCore } from "./core.js";
import { Cause, REGISTER_NAMES } from "./isa.js";
import type { MipsSizes } from "./parameters.js";
import { randomMipsInstructions } from "./random-instructions.js";

const EXPLANATIONS: Readonly<Record<number, string>> = {
  [Cause.loadAddress]: "That is a load or a jump whose address is not aligned.",
  [Cause.storeAddress]: "That is a store whose address is not aligned.",
  [Cause.syscall]: "That is a syscall. The only service is 10 in $v0, which ends the program.",
  [Cause.reserved]: "That is a reserved instruction, or a branch in a delay slot.",
  [Cause.overflow]: "That is a signed overflow. addu, addiu and subu wrap round instead.",
};

export function mipsMachine(
  sizes: MipsSizes,
  stages: readonly string[],
  startHazards: () => Hazards,
): Machine<MipsCore> {
  return {
    sizes,
    bigEndian: false,
    stages: ["IF", "RD", ...stages, "WB"],
    registerNames: REGISTER_NAMES,
    writePorts: [{ name: "write", registerNames: REGISTER_NAMES }],
    startCore: (memories) => new MipsCore(memories, startHazards()),
    randomInstructions: randomMipsInstructions,
  };
}

/** The parts of a `defineProcessor` that are about the text of programs. */
export function mipsLanguage<Specs extends ParameterSpecs>(
  sizesOf: (parameters: ParametersOf<Specs>) => MipsSizes,
): Pick<ProcessorSpec<Specs>, "dialect" | "assemble" | "disassemble" | "explainTrap"> {
  return {
    dialect: (parameters) => mipsDialect(sizesOf(parameters)),
    assemble: (assembly, parameters) => assembleMips(assembly, sizesOf(parameters)),
    disassemble: (word, address, _, labelOf) => [disassembleMips(Number(word), address, labelOf)],
    explainTrap: (cause) => EXPLANATIONS[cause],
  };
}
