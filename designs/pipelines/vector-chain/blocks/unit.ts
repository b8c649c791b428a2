import {
  array,
  type Bit,
  bitsFor,
  bundle,
  type Bundle,
  constant,
  defineModule,
  enumeration,
  type EnumValue,
  input,
  type ModuleOf,
  mux,
  output,
  register,
  select,
  type Shape,
  type UInt,
  unused,
  type Vec,
  when,
} from "latchwork";
import { delayed } from "latchwork/parts";
import {
  aBitsOf,
  LATENCIES,
  type Operation,
  OPERATIONS,
  type UnitName,
  type VectorChainParameters,
} from "../parameters.js";
import { elementCounter } from "./element-counter.js";
import { FUNCTIONS } from "./functions.js";

/** The instruction on offer, with the registers Sj and Aa that it names, and the number of its last element. */
export type Offer = Bundle<
  Record<"i" | "j" | "k" | "s" | "a" | "last", UInt> & { operation: EnumValue<Operation>; scalar: Bit; writes: Bit }
>;

export function offerShape({ width, elements, registers }: VectorChainParameters): Shape<Offer> {
  const number = bitsFor(registers);
  const fields = { operation: enumeration(OPERATIONS), i: number, j: number, k: number, scalar: 1, writes: 1 } as const;
  return bundle({ ...fields, s: width, a: aBitsOf(width), last: bitsFor(elements) });
}

type Inputs = { start: Bit; offer: Offer; operands: Vec<UInt> };
type Outputs = { isBusy: Bit; entering: Bit; leaving: Bit; isLast: Bit; target: UInt; result: UInt };

/** A functional unit: it draws a pair of elements a clock from the registers, and each result leaves with its destination. */
export function Unit(name: UnitName, sizes: VectorChainParameters): ModuleOf<Inputs, Outputs> {
  const { width, registers } = sizes;
  const { build, secondBits = width } = FUNCTIONS[name];
  const ports = {
    ...{ start: input(1), offer: input(offerShape(sizes)), operands: input(array(registers, width)) },
    ...{ isBusy: output(1), entering: output(1), leaving: output(1), isLast: output(1) },
    ...{ target: output(bitsFor(registers)), result: output(width) },
  };
  return defineModule(`${name[0].toUpperCase()}${name.slice(1)}Unit`, ports, (io) => {
    const { start, offer, operands } = io;
    // Every unit is shown the whole instruction, and takes what it needs.
    unused(offer);
    const { isBusy, isLast } = elementCounter(start, offer.last);
    const held = <V extends UInt>(field: string, value: V): V => delayed(field, value, 1, { enable: start });
    const current = <V extends UInt>(field: string, value: V): V => mux(isBusy, held(field, value), value as never);

    const first = register("first", width, { reset: 0 });
    when(current("scalar", offer.scalar).not(), () => first.assign(operands.at(current("j", offer.j)))).elseWhen(
      start,
      () => first.assign(offer.s),
    );
    const lowBits = (): UInt[] => operands.elements.map((operand) => operand.truncate(secondBits));
    const second = secondBits === 0 ? constant(1, 0) : delayed("second", select(current("k", offer.k), lowBits()));
    const isValid = delayed("isValid", start.or(isBusy));

    io.result.assign(build({ isValid, first, second, starts: start, operation: offer.operation, a: offer.a }, sizes));
    const latency = LATENCIES[name];
    io.leaving.assign(delayed("delivers", isValid.and(held("writes", offer.writes)), latency));
    io.target.assign(delayed("target", held("i", offer.i), latency));
    io.isLast.assign(delayed("isLast", isLast, latency + 1));
    io.isBusy.assign(isBusy);
    io.entering.assign(isValid);
  });
}
