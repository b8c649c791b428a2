import {
  type Bit,
  type Bundle,
  bundle,
  type Channel,
  concat,
  type Shape,
  type UInt,
  unsigned,
  type Value,
} from "latchwork";
import { compute, fifo, latchStage } from "latchwork/parts";
import { onlyIf } from "../../../shared/circuits/words.js";
import type { MemorySizes } from "../../../shared/memory-sizes.js";
import { word } from "../../clockless/host.js";
import { BYTE_BIT, CHUNK_BITS } from "../isa.js";

export const COLUMN_BITS = 3;

/** The depths of the thesis's queues. */
export const DEPTHS = { groups: 3, instructions: 2, operands: 2, results: 1, targets: 1 } as const;

/** What the issuer gives a unit. `immediate` is 0 if there is none. */
export type Plain = Bundle<{ chunk: UInt }>;
export type Paired = Bundle<{ chunk: UInt; hasImmediate: Bit; immediate: UInt }>;

const chunk = unsigned<number>(CHUNK_BITS);
export const plainShape: Shape<Plain> = bundle({ chunk });
export const pairedShape: Shape<Paired> = bundle({ chunk, hasImmediate: 1, immediate: chunk });

/** A result on its way to an operand queue. */
export type Packet = Bundle<{ destination: UInt; value: UInt }>;
export const packetShape: Shape<Packet> = bundle({ destination: unsigned<number>(3), value: word });

export type Load = Bundle<{ byte: Bit; address: UInt }>;
export type Stored = Bundle<{ byte: Bit; address: UInt; value: UInt }>;
export const loadShape = ({ dataBits }: MemorySizes): Shape<Load> => bundle({ byte: 1, address: unsigned(dataBits) });
export const storedShape = ({ dataBits }: MemorySizes): Shape<Stored> =>
  bundle({ byte: 1, address: unsigned(dataBits), value: word });

export const destinationOf = (instruction: UInt): UInt => instruction.slice(8, 6);
export const isByte = (instruction: UInt): Bit => instruction.bit(BYTE_BIT);

/** For a byte operation the upper bits are held at 0, so that they do not switch. */
export const narrowed = (value: UInt, byte: Bit): UInt =>
  concat(onlyIf(byte.not(), value.slice(value.width - 1, 8)), value.truncate(8));

/** A unit's instruction queue and decoder, and the latches that hold the controls of the instruction at work. */
export function decoded<V extends Value, Controls extends Record<string, Value>>(
  instructions: Channel<V>,
  decode: (instruction: V) => Controls,
): Channel<Bundle<Controls>> {
  const next = fifo("instructionQueue", instructions, { depth: DEPTHS.instructions });
  return latchStage("current", compute("decoded", next, decode(next.data)));
}
