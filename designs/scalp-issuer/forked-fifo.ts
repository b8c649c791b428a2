import {
  type Bit,
  type Bundle,
  bundle,
  type Channel,
  channelInput,
  channelOutput,
  constant,
  defineModule,
  type Module,
  type Port,
  register,
  type Shape,
  type UInt,
} from "latchwork";
import { anyOf, compute, fifo, fork } from "latchwork/parts";
import { onlyIf, wordOf } from "../shared/circuits/words.js";
import { type IssuerParameters, UNITS } from "./parameters.js";
import { type Group, groupShape, immediatePatterns } from "./ports.js";

/** A chunk with all that the controllers ask about it. Only the full issuer has the fields from `alone` on. */
export type Slot = Bundle<SlotFields>;

type SlotFields = {
  readonly chunk: UInt;
  /** A bit for each unit. None is set for an immediate, so that data is never taken for an instruction. */
  readonly owner: UInt;
  /** Whether it owns an immediate, both ways round, since an inverter would come after the request. */
  readonly alone: Bit;
  readonly paired: Bit;
  readonly target: Bit;
  readonly address: UInt;
};

function slotShape({ variant, chunkBits, addressBits }: IssuerParameters): Shape<Slot> {
  return bundle({
    chunk: chunkBits,
    owner: UNITS.length,
    ...(variant === "full" && { alone: 1, paired: 1, target: 1, address: addressBits }),
  }) as Shape as Shape<Slot>;
}

/** One bit for each unit, from the top three of a chunk. */
function ownerOf(chunk: UInt): UInt {
  const code = chunk.slice(chunk.width - 1, chunk.width - 3);
  return wordOf(UNITS.map((unit, index) => (unit === "registers" ? code.msb() : code.eq(index))));
}

function decodeFully({ chunks, immediates, targets, address }: Group, accepted: Bit): SlotFields[] {
  const patterns = immediatePatterns(chunks.elements.length);
  const isPattern = patterns.map((_, code) => (code === 0 ? constant(1, 0) : immediates.eq(code)));
  const paired = chunks.elements.map((_, column) =>
    anyOf(isPattern.filter((_, code) => (patterns[code] >> column) & 1)),
  );
  // The last chunk's immediate is the first of the next group, unless a branch has gone there.
  const straddles = register("straddles", 1, { clock: accepted, reset: 0, resetKind: "async" });
  straddles.assign(paired.at(-1)!);
  const isImmediate = [straddles.and(targets.bit(0).not()), ...paired];
  return chunks.elements.map((chunk, column) => ({
    chunk,
    owner: onlyIf(isImmediate[column].not(), ownerOf(chunk)),
    alone: paired[column].not(),
    paired: paired[column],
    target: targets.bit(column),
    address,
  }));
}

type FifoPorts = { groups: Port<"input", Channel<Group>> } & Record<`column${number}`, Port<"output", Channel<Slot>>>;

/** Takes whole groups in, and gives each column out by itself. It decodes on the way in, outside the issuer's critical loop. */
export function ForkedFifo(parameters: IssuerParameters): Module<FifoPorts> {
  const { variant, columns, depth } = parameters;
  const shape = slotShape(parameters);
  const outputs = Array.from({ length: columns }, (_, column) => [`column${column}`, channelOutput(shape)] as const);
  const ports = { groups: channelInput(groupShape(parameters)), ...Object.fromEntries(outputs) };
  return defineModule<FifoPorts>("ForkedFifo", ports, (io) => {
    const group = io.groups.data;
    const slots =
      variant === "full"
        ? decodeFully(group, io.groups.ack)
        : group.chunks.elements.map((chunk) => ({ chunk, owner: ownerOf(chunk) }) as SlotFields);
    fork("fork", compute("arrived", io.groups), columns).forEach((arrived, column) => {
      const decoded = compute(`decoded${column}`, arrived, constant(shape, slots[column]));
      io[`column${column}`].assign(fifo(`queue${column}`, decoded, { depth }));
    });
  });
}
