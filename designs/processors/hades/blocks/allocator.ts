import {
  type Bit,
  type Bundle,
  bundle,
  type Channel,
  channelInput,
  channelOutput,
  concat,
  constant,
  defineModule,
  type ModuleOf,
  mux,
  register,
  type Shape,
  type UInt,
  unsigned,
} from "latchwork";
import { compute, latchStage } from "latchwork/parts";
import { onlyIf, signExtended, wordOf } from "../../clockless/words.js";
import { IMMEDIATE_BITS } from "../isa.js";
import { type HadesParameters } from "../parameters.js";
import {
  BOOLEAN_BITS,
  EXECUTORS,
  type Fetched,
  fetchedShape,
  fieldOf,
  MEMORY_OPERATIONS,
  OPERATION_BITS,
  operationsOf,
  PRODUCERS,
  REGISTER_BITS,
} from "./signals.js";

/** A register's number is 0 where none is meant. `units` has a bit for the unit that gets it, if one does. */
export type Allocated = Bundle<{
  units: UInt;
  operation: UInt;
  /** The integer or the Boolean that it writes. */
  integer: UInt;
  boolean: UInt;
  /** The registers to read from the file, and the producers to take the others from. */
  sourceA: UInt;
  sourceB: UInt;
  fromA: UInt;
  fromB: UInt;
  /** `immediate` is an offset, unless `usesImmediate`. */
  immediate: UInt;
  usesImmediate: Bit;
  /** A branch is taken if the Boolean `tested` equals `sense`. */
  isBranch: Bit;
  isComputed: Bit;
  tested: UInt;
  sense: Bit;
  isTrap: Bit;
}>;

const sized = (width: number): Shape<UInt> => unsigned(width);

export const allocatedShape = (): Shape<Allocated> =>
  bundle({
    units: sized(EXECUTORS.length),
    operation: sized(OPERATION_BITS),
    integer: sized(REGISTER_BITS),
    boolean: sized(BOOLEAN_BITS),
    sourceA: sized(REGISTER_BITS),
    sourceB: sized(REGISTER_BITS),
    fromA: sized(PRODUCERS.length),
    fromB: sized(PRODUCERS.length),
    immediate: sized(IMMEDIATE_BITS + 1),
    usesImmediate: 1,
    isBranch: 1,
    isComputed: 1,
    tested: sized(BOOLEAN_BITS),
    sense: 1,
    isTrap: 1,
  });

/** The first stage of ID2: it decodes, gives the two arithmetic units turns, and compares the sources with the tags. */
export function Allocator(
  parameters: HadesParameters,
): ModuleOf<{ fetched: Channel<Fetched> }, { allocated: Channel<Allocated> }> {
  const ports = { fetched: channelInput(fetchedShape(parameters)), allocated: channelOutput(allocatedShape()) };
  return defineModule("Allocator", ports, (io) => {
    const current = latchStage("current", io.fetched);
    const { instruction, link } = current.data;
    const is = operationsOf(instruction);
    const [d, a] = [fieldOf(instruction, "d"), fieldOf(instruction, "a")];
    const [adds, shifts, compares] = [
      is("add", "sub", "and", "or", "xor"),
      is("sll", "srl", "sra"),
      is("eq", "ne", "lt", "le"),
    ];
    const [computes, accesses] = [adds.or(shifts, is("mul"), compares), is("ld", "st", "ldb")];
    const hasImmediate = fieldOf(instruction, "hasImmediate").bit(0);
    const integer = onlyIf(adds.or(shifts, is("mul", "ld", "bsr")), d);
    const boolean = onlyIf(compares.or(is("ldb")), d.truncate(BOOLEAN_BITS));
    const sourceA = onlyIf(computes.or(accesses, is("jr")), a);
    const sourceB = onlyIf(computes.and(hasImmediate.not()), fieldOf(instruction, "x")).or(onlyIf(is("st"), d));

    // The state moves on as each instruction is taken.
    const storage = { clock: current.ack, reset: 0, resetKind: "async" } as const;
    const turn = register("turn", 1, storage);
    const hasEffect = integer.any().or(boolean.any(), is("st", "trap"));
    const isArithmetic = adds.or(is("bsr")).and(hasEffect);
    const others = [shifts, is("mul"), accesses.or(is("trap")), compares].map((each) => each.and(hasEffect));
    const units = [isArithmetic.and(turn.not()), isArithmetic.and(turn), ...others];
    const tags = parameters.forwarding ? PRODUCERS.map((name) => register(`${name}Tag`, REGISTER_BITS, storage)) : [];
    // A tag of 0 is none. Only the youngest writer of a register keeps its tag.
    const nextTags = tags.map((tag, unit) =>
      mux(units[unit].and(integer.any()), integer, onlyIf(tag.ne(integer), tag)),
    );
    const hits = (source: UInt): UInt =>
      tags.length === 0
        ? constant(PRODUCERS.length, 0)
        : onlyIf(source.any().and(hasEffect), wordOf(tags.map((tag) => tag.eq(source))));
    const [fromA, fromB] = [hits(sourceA), hits(sourceB)];
    const unlessHit = (source: UInt, from: UInt, isWanted: Bit): UInt => onlyIf(from.any().not().and(isWanted), source);

    // bsr adds its link to 0. A link is never negative, so the immediate has a bit for its sign.
    const linkAddress = concat(link, constant(2, 0)).extend(IMMEDIATE_BITS + 1);
    const low = fieldOf(instruction, "opcode").truncate(OPERATION_BITS);
    const allocated = constant(allocatedShape(), {
      units: wordOf(units),
      operation: mux(is("trap"), constant(OPERATION_BITS, MEMORY_OPERATIONS.trap), onlyIf(is("bsr").not(), low)),
      integer,
      boolean,
      sourceA: unlessHit(sourceA, fromA, hasEffect.or(is("jr"))),
      sourceB: unlessHit(sourceB, fromB, hasEffect),
      fromA,
      fromB,
      immediate: mux(is("bsr"), linkAddress, signExtended(fieldOf(instruction, "immediate"), IMMEDIATE_BITS + 1)),
      usesImmediate: computes.and(hasImmediate).or(is("bsr")),
      isBranch: is("bt", "bf", "bsr", "jr"),
      isComputed: is("jr"),
      tested: onlyIf(is("bt", "bf"), d.truncate(BOOLEAN_BITS)),
      sense: is("bt"),
      isTrap: is("trap"),
    });
    const state = {
      turn: turn.xor(isArithmetic),
      ...Object.fromEntries(nextTags.map((tag, unit) => [`tag${unit}`, tag])),
    };
    const settled = compute("settled", current, { allocated, ...state });
    turn.assign(state.turn);
    tags.forEach((tag, unit) => tag.assign(nextTags[unit]));
    io.allocated.assign(latchStage("stage", compute("result", settled, allocated)));
  });
}
