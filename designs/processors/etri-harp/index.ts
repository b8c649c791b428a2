import { defineProcessor, type Processor } from "latchwork";
import type { MemorySizes } from "../../shared/memory-sizes.js";
import type { Machine } from "../in-order/machine.js";
import { inOrderProcessor } from "../in-order/processor.js";
import { assembleEtri, etriDialect } from "./assembler.js";
import { EtriHarp } from "./circuit.js";
import { disassembleEtri } from "./disassembler.js";
import { Cause, REGISTER_NAMES, REPORTED_SPECIALS, SPECIAL_NAMES } from "./isa.js";
import { EtriCore } from "./model.js";
import { parameters, STAGES } from "./parameters.js";
import { randomEtriInstructions } from "./random-instructions.js";

const FAULTS: Readonly<Record<number, string>> = {
  [Cause.overflow]: "a signed overflow",
  [Cause.addressCarry]: "a carry out of an address",
  [Cause.privilege]: "a privileged instruction in user mode",
  [Cause.illegal]: "an illegal instruction",
};

function etriMachine(sizes: MemorySizes): Machine<EtriCore> {
  const reported = REPORTED_SPECIALS.map((index) => SPECIAL_NAMES[index]);
  return {
    sizes,
    bigEndian: true,
    stages: STAGES,
    registerNames: REGISTER_NAMES,
    otherRegisters: Object.fromEntries(reported.map((name) => [name, `specials.${name}`])),
    writePorts: [
      { name: "write", registerNames: REGISTER_NAMES },
      { name: "load", registerNames: REGISTER_NAMES },
      { name: "special", registerNames: SPECIAL_NAMES, isEarly: true },
    ],
    idlePorts: { exception: 0n, status: null, virtualPc: null, virtualAddress: null },
    startCore: (memories) => new EtriCore(memories),
    randomInstructions: randomEtriInstructions,
  };
}

/** ETRI's HARP: a five-stage RISC with restartable exceptions and segments. It is not related to `harpPipe`. */
export const etriHarp: Processor<typeof parameters> = defineProcessor({
  name: "etri-harp",
  summary: "ETRI's HARP, a five-stage RISC with restartable exceptions and 48-bit segmented addresses",
  parameters,
  circuit: EtriHarp,
  dialect: etriDialect,
  assemble: assembleEtri,
  disassemble: (word, address, _, labelOf) => [disassembleEtri(Number(word), address, labelOf)],
  explainTrap: (cause) => `That is ${FAULTS[cause]}. To handle it at address ${4 * cause}, set TE, bit 2 of SSW.`,
  ...inOrderProcessor<typeof parameters>(etriMachine),
});
