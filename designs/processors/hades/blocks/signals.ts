import { type Bit, type Bundle, bundle, type Shape, type UInt, unsigned } from "latchwork";
import { decoderOf } from "../../../shared/circuits/decoder.js";
import type { MemorySizes } from "../../../shared/memory-sizes.js";
import { word, WORD_BITS, type Written, writtenShape } from "../../clockless/host.js";
import { FIELDS, OPCODES, type Operation } from "../isa.js";

export const [REGISTER_BITS, BOOLEAN_BITS] = [5, 3];

/** The units. All but the last make integers, and so have forwarding registers. */
export const EXECUTORS = ["arithmetic0", "arithmetic1", "shift", "multiply", "memory", "relational"] as const;
export type Executor = (typeof EXECUTORS)[number];
export const PRODUCERS: readonly Executor[] = ["arithmetic0", "arithmetic1", "shift", "multiply", "memory"];

/** A unit is also known by its position, and this is none. */
export const [NO_UNIT, UNIT_BITS] = [6, 3];

export const fieldOf = (instruction: UInt, name: keyof typeof FIELDS): UInt =>
  instruction.slice(FIELDS[name][0] + FIELDS[name][1] - 1, FIELDS[name][0]);

export const operationsOf = (instruction: UInt): ((...wanted: Operation[]) => Bit) =>
  decoderOf(fieldOf(instruction, "opcode"), (name: Operation) => OPCODES[name]);

/** An instruction, and the index of the next word. */
export type Fetched = Bundle<{ instruction: UInt; following: UInt }>;
export const fetchedShape = ({ codeBits }: MemorySizes): Shape<Fetched> =>
  bundle({ instruction: word, following: unsigned(codeBits - 2) });

/** Which way a branch goes. Only `jr` has its target here. */
export type Outcome = Bundle<{ taken: Bit; isComputed: Bit; target: UInt }>;
export const outcomeShape = ({ codeBits }: MemorySizes): Shape<Outcome> =>
  bundle({ taken: 1, isComputed: 1, target: unsigned(codeBits - 2) });

/**
 * An instruction as a unit gets it. `operation` tells those of one unit apart. `b` is the second source, or what a store
 * stores. An operand that will be forwarded is 0, and `fromA` or `fromB` then has a bit for the producer that has it.
 */
export type Task = Bundle<{
  operation: UInt;
  destination: UInt;
  a: UInt;
  b: UInt;
  offset: UInt;
  fromA: UInt;
  fromB: UInt;
}>;

/** The memory unit also takes `trap`, so that the stores before it are done when the processor halts. */
export const [OPERATION_BITS, MEMORY_OPERATIONS] = [3, { ld: 0, st: 1, ldb: 2, trap: 3 } as const];

export const taskShape = ({ dataBits }: MemorySizes): Shape<Task> =>
  bundle({
    operation: unsigned(OPERATION_BITS),
    destination: unsigned<number>(REGISTER_BITS),
    a: word,
    b: word,
    offset: unsigned(dataBits),
    fromA: unsigned(PRODUCERS.length),
    fromB: unsigned(PRODUCERS.length),
  });

export type StoredWord = Bundle<{ address: UInt; value: UInt }>;
export const storedWordShape = ({ dataBits }: MemorySizes): Shape<StoredWord> =>
  bundle({ address: unsigned(dataBits), value: word });

export const integerShape: Shape<Written> = writtenShape(REGISTER_BITS, WORD_BITS);
export const booleanShape: Shape<Written> = writtenShape(BOOLEAN_BITS, 1);
