import {
  type Bit,
  type Channel,
  channelInput,
  channelOutput,
  concat,
  defineModule,
  type ModuleOf,
  mux,
  type UInt,
} from "latchwork";
import { bitwise, compute, merge, selectOutput, selfTimedAdder, waitUntil } from "latchwork/parts";
import { decoderOf } from "../../../shared/circuits/decoder.js";
import { onlyIf } from "../../../shared/circuits/words.js";
import { queue, withNeeded } from "../../clockless/flow.js";
import { word, WORD_BITS } from "../../clockless/host.js";
import { ALU_OPERATIONS, CHUNK_BITS } from "../isa.js";
import {
  decoded,
  DEPTHS,
  destinationOf,
  isByte,
  narrowed,
  type Packet,
  packetShape,
  type Paired,
  pairedShape,
} from "./signals.js";

type Flag =
  | "needsA"
  | "needsB"
  | "byte"
  | "adds"
  | "invertsA"
  | "invertsB"
  | "carryIn"
  | "both"
  | "either"
  | "shifts"
  | "isNegative"
  | "compares";

function decode({
  chunk,
  hasImmediate,
  immediate,
}: Paired): Record<Flag, Bit> & Record<"immediate" | "destination", UInt> {
  const is = decoderOf(chunk.slice(3, 0), ALU_OPERATIONS);
  return {
    needsA: is("MOV").not(),
    needsB: hasImmediate.or(is("NEG")).not(),
    byte: isByte(chunk),
    adds: is("ADD", "SUB", "RSB", "NEG", "CMPLT", "CMPLTEQ"),
    invertsA: is("RSB", "NEG"),
    invertsB: is("SUB", "CMPLT", "CMPLTEQ"),
    carryIn: is("SUB", "RSB", "NEG", "CMPLT"),
    both: is("OR", "AND"),
    either: is("OR", "XOR", "CMPEQ", "MOV", "MKIMM"),
    shifts: is("MKIMM"),
    isNegative: immediate.msb().and(is("MKIMM").not()),
    compares: is("CMPEQ", "CMPLT", "CMPLTEQ"),
    immediate,
    destination: destinationOf(chunk),
  };
}

type Inputs = { instructions: Channel<Paired>; a: Channel<UInt>; b: Channel<UInt> };
type Outputs = { results: Channel<Packet>; toBranch: Channel<Bit>; toMove: Channel<Bit> };

/** A self-timed adder beside a block of logic with a matched delay. Booleans go straight to their queues. */
export function Alu(): ModuleOf<Inputs, Outputs> {
  const ports = {
    instructions: channelInput(pairedShape),
    a: channelInput(word),
    b: channelInput(word),
    results: channelOutput(packetShape),
    toBranch: channelOutput(1),
    toMove: channelOutput(1),
  };
  return defineModule("Alu", ports, (io) => {
    const current = decoded(io.instructions, decode);
    const { needsA, needsB, byte, immediate, destination, ...control } = current.data;
    const work = withNeeded("work", current, [
      [io.a, needsA],
      [io.b, needsB],
    ]);
    const a = onlyIf(needsA, io.a.data);
    const b = onlyIf(needsB, io.b.data).or(concat(control.isNegative.repeat(WORD_BITS - CHUNK_BITS), immediate));
    const [toLogic, toAdder] = selectOutput("kind", work, control.adds);

    const { both, either, shifts } = control;
    const bits = narrowed(
      bitwise(mux(shifts, a.shl(CHUNK_BITS), a), b, { both, onlyFirst: either, onlySecond: either }),
      byte,
    );
    const logic = compute("logic", toLogic, bits);

    const addend = (value: UInt, inverts: Bit): UInt => narrowed(value.xor(inverts.repeat(WORD_BITS)), byte);
    const total = selfTimedAdder(
      "adder",
      toAdder,
      addend(a, control.invertsA),
      addend(b, control.invertsB),
      control.carryIn,
    );
    const { sum, carry } = total.data;

    const [logicValues, equalities] = selectOutput("logicUse", logic, control.compares);
    const [sums, magnitudes] = selectOutput("sumUse", total, control.compares);
    const values = merge("values", [logicValues, compute("narrowSum", sums, narrowed(sum, byte))]);
    const results = queue(
      "resultQueue",
      compute("packet", values, { destination, value: values.data }),
      DEPTHS.results,
    );
    io.results.assign(results.out);

    const booleans = merge("booleans", [
      compute("isEqual", equalities, equalities.data.any().not()),
      compute("isLess", magnitudes, mux(byte, sum.bit(8), carry).not()),
    ]);
    // A boolean that overtook the result before it would break the order of the unit's instructions.
    const [toBranch, toMove] = selectOutput(
      "user",
      waitUntil("inOrder", booleans, [results.hasRoom]),
      destination.bit(0),
    );
    io.toBranch.assign(toBranch);
    io.toMove.assign(toMove);
  });
}
