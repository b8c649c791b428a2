import { type Assembly, LatchworkError, type Operand } from "latchwork";
import { codeAddress } from "../../../shared/assemblers/code-addresses.js";
import { fitsSigned, numberWithin, signedImmediate, signedWord } from "../../../shared/assemblers/operands.js";
import {
  CHUNK_BITS,
  FIG_BYTES,
  FIG_CHUNKS,
  FORMS,
  type Instruction,
  type Operation,
  REGISTERS,
  SHORT_DISTANCE_BITS,
} from "../isa.js";
import { BYTE_SUFFIX, LONG_SUFFIX, type Written } from "./statements.js";

/** A statement's place in the stream of chunks. */
export interface Placed {
  readonly written: Written;
  position: number;
  size: number;
}

const figsTo = (address: number, position: number): number =>
  Math.floor(address / FIG_BYTES) - Math.floor(position / FIG_CHUNKS);

/** The chunks of a statement, if its operand should turn out to be small. */
export function fewestChunks({ name, suffix, operand }: Written): number {
  if (name === ".ORG") return 0;
  if (name === "LI") return 2;
  const kind = FORMS[name].operand;
  return (kind === "address" ? suffix === LONG_SUFFIX : kind !== "register" && operand) ? 2 : 1;
}

/** The chunks that a statement needs, with the labels where they now are. */
export function chunksNeeded(assembly: Assembly, { written, position }: Placed): number {
  const { name, operand } = written;
  if (name === "LI") {
    const value = signedWord(assembly, operand!);
    return fitsSigned(value, CHUNK_BITS) ? 2 : fitsSigned(value, 2 * CHUNK_BITS) ? 4 : 6;
  }
  if (name === ".ORG" || FORMS[name].operand !== "address") return fewestChunks(written);
  return fitsSigned(figsTo(signedWord(assembly, operand!), position), SHORT_DISTANCE_BITS) ? 1 : 2;
}

export function chunkAddress(assembly: Assembly, operand: Operand, codeBits: number): number {
  const address = codeAddress(assembly, operand, codeBits);
  if (address % FIG_BYTES < FIG_CHUNKS) return address;
  const cure = "An address of code is 8 times a FIG's number, plus a chunk from 0 to 4.";
  throw new LatchworkError(`no chunk has the address ${address}`, cure, operand.at);
}

function registerOf(assembly: Assembly, operand: Operand): number {
  const digits = /^r(\d+)$/i.exec(operand.text)?.[1];
  const number = digits === undefined ? operand : { ...operand, value: BigInt(digits) };
  return numberWithin(assembly, number, [0, REGISTERS - 1], "a register's number");
}

/** A MOV of the top piece of a constant, and a MKIMM for each further piece. */
function constant(value: number, pieces: number, targets: Instruction["targets"]): Instruction[] {
  return Array.from({ length: pieces }, (_, index): Instruction => {
    const piece = value >> (CHUNK_BITS * (pieces - 1 - index));
    return {
      operation: index === 0 ? "MOV" : "MKIMM",
      immediate: index === 0 ? piece : piece & (2 ** CHUNK_BITS - 1),
      targets: index + 1 < pieces ? ["alua"] : targets,
    };
  });
}

function fieldsOf(assembly: Assembly, operation: Operation, placed: Placed, codeBits: number): Partial<Instruction> {
  const { operand } = placed.written;
  if (!operand) return {};
  const kind = FORMS[operation].operand;
  if (kind === "register") return { register: registerOf(assembly, operand) };
  if (operation === "MKIMM")
    return { immediate: numberWithin(assembly, operand, [0, 2 ** CHUNK_BITS - 1], "the immediate of MKIMM") };
  if (kind !== "address")
    return { immediate: signedImmediate(assembly, operand, CHUNK_BITS, "LI sends any constant to a queue.") };
  const address = chunkAddress(assembly, operand, codeBits);
  const figs = figsTo(address, placed.position);
  if (!fitsSigned(figs, CHUNK_BITS + SHORT_DISTANCE_BITS))
    throw new LatchworkError(`a branch cannot go ${Math.abs(figs)} FIGs`, "Use LI and BRC.", operand.at);
  return { jump: { figs, chunk: address % FIG_BYTES, isLong: placed.size === 2 } };
}

/** What a statement becomes, once every label has its last place. `.org` becomes HALTs. */
export function instructionsOf(assembly: Assembly, placed: Placed, codeBits: number): Instruction[] {
  const { name, suffix, operand, targets } = placed.written;
  if (name === ".ORG") return Array<Instruction>(placed.size).fill({ operation: "HALT", targets });
  if (name === "LI") return constant(signedWord(assembly, operand!), placed.size / 2, targets);
  return [{ operation: name, isByte: suffix === BYTE_SUFFIX, targets, ...fieldsOf(assembly, name, placed, codeBits) }];
}
