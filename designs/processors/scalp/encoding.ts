import {
  ALU_OPERATIONS,
  BOOLEAN_DESTINATIONS,
  BRANCH_OPERATIONS,
  BYTE_BIT,
  CHUNK_BITS,
  DESTINATIONS,
  FIG_BYTES,
  FORMS,
  type Instruction,
  MEMORY_OPERATIONS,
  MOVE_OPERATIONS,
  SHORT_DISTANCE_BITS,
  SPECIAL_CHUNKS,
  UNIT_CODES,
} from "./isa.js";

// An entry of a program's code is one instruction: its chunk, its immediate above that, and a bit that says it has one.
const CHUNK_MASK = 2 ** CHUNK_BITS - 1;
const HAS_IMMEDIATE = 2 ** (2 * CHUNK_BITS);

const codeIn = (names: readonly string[], name: string | undefined): number => Math.max(0, names.indexOf(name ?? ""));
const signExtended = (value: number, bits: number): number => (value << (32 - bits)) >> (32 - bits);

function firstChunk({ operation, isByte, targets, register = 0, jump }: Instruction): number {
  const { unit, result } = FORMS[operation];
  const destination = codeIn(result === "boolean" ? BOOLEAN_DESTINATIONS : DESTINATIONS, targets[0]);
  const chunk = (unitCode: number, low: number): number =>
    (unitCode << 9) | (destination << 6) | (isByte ? 1 << BYTE_BIT : 0) | low;
  if (unit === "alu") return chunk(UNIT_CODES.alu, codeIn(ALU_OPERATIONS, operation));
  if (unit === "memory") return chunk(UNIT_CODES.memory, codeIn(MEMORY_OPERATIONS, operation) << 4);
  if (unit === "move")
    return chunk(UNIT_CODES.move, (codeIn(DESTINATIONS, targets[1]) << 2) | codeIn(MOVE_OPERATIONS, operation));
  if (unit === "registers") return chunk(operation === "READ" ? UNIT_CODES.read : UNIT_CODES.write, register);
  if (operation === "BRC" || operation === "HALT") return chunk(UNIT_CODES.branch, SPECIAL_CHUNKS[operation]);
  return chunk(UNIT_CODES.branch, (codeIn(BRANCH_OPERATIONS, operation) << 7) | ((jump!.figs & 15) << 3) | jump!.chunk);
}

export function encode(instruction: Instruction): bigint {
  const { jump } = instruction;
  const immediate = jump?.isLong ? jump.figs >> SHORT_DISTANCE_BITS : instruction.immediate;
  return entryOf(firstChunk(instruction), immediate);
}

export function entryOf(chunk: number, immediate?: number): bigint {
  return BigInt(immediate === undefined ? chunk : HAS_IMMEDIATE | ((immediate & CHUNK_MASK) << CHUNK_BITS) | chunk);
}

/** The one or two chunks of an entry. */
export function chunksOf(entry: bigint): number[] {
  const bits = Number(entry);
  return bits & HAS_IMMEDIATE ? [bits & CHUNK_MASK, (bits >> CHUNK_BITS) & CHUNK_MASK] : [bits];
}

function decodeBranch(bits: number, immediate: number | undefined): Instruction {
  const [low, chunk] = [(bits >> 3) & 15, bits & 7];
  if (chunk >= SPECIAL_CHUNKS.BRC) return { operation: chunk === SPECIAL_CHUNKS.BRC ? "BRC" : "HALT", targets: [] };
  const isLong = immediate !== undefined;
  const figs = isLong ? (immediate << SHORT_DISTANCE_BITS) | low : signExtended(low, SHORT_DISTANCE_BITS);
  return { operation: BRANCH_OPERATIONS[(bits >> 7) & 3], targets: [], jump: { figs, chunk, isLong } };
}

/** The inverse of `encode`. */
export function decode(entry: bigint): Instruction {
  const chunks = chunksOf(entry);
  const [bits, raw] = [chunks[0], chunks.at(1)];
  const immediate = raw === undefined ? undefined : signExtended(raw, CHUNK_BITS);
  const [isByte, destination] = [((bits >> BYTE_BIT) & 1) === 1, (bits >> 6) & 7];
  const targets = [DESTINATIONS[destination]];
  switch (bits >> 9) {
    case UNIT_CODES.alu: {
      const operation = ALU_OPERATIONS[bits & 31];
      if (FORMS[operation].result === "boolean")
        return { operation, isByte, targets: [BOOLEAN_DESTINATIONS[destination]], immediate };
      return { operation, isByte, targets, immediate: operation === "MKIMM" ? raw : immediate };
    }
    case UNIT_CODES.memory: {
      const operation = MEMORY_OPERATIONS[(bits >> 4) & 1];
      return { operation, isByte, targets: operation === "LOAD" ? targets : [], immediate };
    }
    case UNIT_CODES.move: {
      const operation = MOVE_OPERATIONS[bits & 3];
      if (operation === "DUP") targets.push(DESTINATIONS[(bits >> 2) & 7]);
      return { operation, isByte, targets };
    }
    case UNIT_CODES.read:
      return { operation: "READ", isByte, targets, register: bits & 31 };
    case UNIT_CODES.write:
      return { operation: "WRITE", isByte, targets: [], register: bits & 31 };
    default:
      return decodeBranch(bits, immediate);
  }
}

/** The address that a branch at `address` goes to. */
export const targetOf = ({ jump }: Instruction, address: number): number =>
  FIG_BYTES * (Math.floor(address / FIG_BYTES) + jump!.figs) + jump!.chunk;
