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
import { onlyIf, signExtended, wordOf } from "../../../shared/circuits/words.js";
import type { MemorySizes } from "../../../shared/memory-sizes.js";
import { FIELDS, IMMEDIATE_BITS, type Operation } from "../isa.js";
import {
  BOOLEAN_BITS,
  EXECUTORS,
  type Fetched,
  fetchedShape,
  fieldOf,
  MEMORY_OPERATIONS,
  OPERATION_BITS,
  operationsOf,
  REGISTER_BITS,
} from "./signals.js";

/** A register's number is 0 where none is meant. */
export type Decoded = Bundle<{
  /** A bit for the unit that gets it, if one does. */
  units: UInt;
  operation: UInt;
  /** The integer or the Boolean that it writes. */
  integer: UInt;
  boolean: UInt;
  /** The immediate is an offset, unless `usesImmediate`. For `bsr`, the unit adds `skipped` words to it. */
  immediate: UInt;
  usesImmediate: Bit;
  skipped: UInt;
  /** A branch is taken if the Boolean `tested` equals `sense`. */
  isBranch: Bit;
  isComputed: Bit;
  tested: UInt;
  sense: Bit;
  isTrap: Bit;
}>;

/** An instruction, and the integer registers that it reads. */
export type Reading = Bundle<{ decoded: Decoded; sourceA: UInt; sourceB: UInt }>;

const sized = (width: number): Shape<UInt> => unsigned(width);

/** An address of code is never negative, so the immediate has one more bit for its sign. */
export const decodedShape = (): Shape<Decoded> =>
  bundle({
    units: sized(EXECUTORS.length),
    operation: sized(OPERATION_BITS),
    integer: sized(REGISTER_BITS),
    boolean: sized(BOOLEAN_BITS),
    immediate: sized(IMMEDIATE_BITS + 1),
    usesImmediate: 1,
    skipped: sized(FIELDS.count[1]),
    isBranch: 1,
    isComputed: 1,
    tested: sized(BOOLEAN_BITS),
    sense: 1,
    isTrap: 1,
  });

export const readingShape = (): Shape<Reading> =>
  bundle({ decoded: decodedShape(), sourceA: sized(REGISTER_BITS), sourceB: sized(REGISTER_BITS) });

/** The first stage of ID2. It gives the two arithmetic units turns, and no unit an instruction without effect. */
export function Decoder(sizes: MemorySizes): ModuleOf<{ fetched: Channel<Fetched> }, { out: Channel<Reading> }> {
  const ports = { fetched: channelInput(fetchedShape(sizes)), out: channelOutput(readingShape()) };
  return defineModule("Decoder", ports, (io) => {
    const current = latchStage("current", io.fetched);
    const { instruction, following } = current.data;
    const is = operationsOf(instruction);
    const [d, booleanD] = [fieldOf(instruction, "d"), fieldOf(instruction, "d").truncate(BOOLEAN_BITS)];
    const hasImmediate = fieldOf(instruction, "hasImmediate").bit(0);
    const kept = (...operations: Operation[]): Bit => is(...operations).and(d.any());
    const [adds, shifts, multiplies] = [kept("add", "sub", "and", "or", "xor"), kept("sll", "srl", "sra"), kept("mul")];
    const [compares, links] = [kept("eq", "ne", "lt", "le"), kept("bsr")];
    const [computes, accesses] = [adds.or(shifts, multiplies, compares), kept("ld", "ldb").or(is("st"))];

    const turn = register("turn", 1, { clock: current.ack, reset: 0, resetKind: "async" });
    const isArithmetic = adds.or(links);
    turn.assign(turn.xor(isArithmetic));
    const low = fieldOf(instruction, "opcode").truncate(OPERATION_BITS);
    const reading = constant(readingShape(), {
      decoded: {
        units: wordOf([
          isArithmetic.and(turn.not()),
          isArithmetic.and(turn),
          shifts,
          multiplies,
          accesses.or(is("trap")),
          compares,
        ]),
        operation: mux(is("trap"), constant(OPERATION_BITS, MEMORY_OPERATIONS.trap), onlyIf(is("bsr").not(), low)),
        integer: onlyIf(is("add", "sub", "and", "or", "xor", "sll", "srl", "sra", "mul", "ld", "bsr"), d),
        boolean: onlyIf(is("eq", "ne", "lt", "le", "ldb"), booleanD),
        immediate: mux(
          is("bsr"),
          concat(following, constant(2, 0)).extend(IMMEDIATE_BITS + 1),
          signExtended(fieldOf(instruction, "immediate"), IMMEDIATE_BITS + 1),
        ),
        usesImmediate: computes.and(hasImmediate).or(links),
        skipped: onlyIf(is("bsr"), fieldOf(instruction, "count")),
        isBranch: is("bt", "bf", "bsr", "jr"),
        isComputed: is("jr"),
        tested: onlyIf(is("bt", "bf"), booleanD),
        sense: is("bt"),
        isTrap: is("trap"),
      },
      sourceA: onlyIf(computes.or(accesses, is("jr")), fieldOf(instruction, "a")),
      sourceB: onlyIf(computes.and(hasImmediate.not()), fieldOf(instruction, "x")).or(onlyIf(is("st"), d)),
    });
    io.out.assign(latchStage("stage", compute("decoded", current, reading)));
  });
}
