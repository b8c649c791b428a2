import {
  type Bit,
  bitsFor,
  concat,
  constant,
  defineModule,
  input,
  type ModuleOf,
  mux,
  output,
  register,
  type Shape,
  type UInt,
  when,
} from "latchwork";
import { addOrSubtract, delayed, pipelinedMultiplier } from "latchwork/parts";
import type { CommonDataBusParameters } from "./parameters.js";
import { isTagged, type Tagged } from "./station.js";

/** It starts the operation that `first` has a tag for, if it `accepts`. Its `result` has a tag when it wants the bus. */
export type Unit = ModuleOf<{ first: Tagged; second: UInt; inverse: Bit }, { accepts: Bit; result: Tagged }>;
type WaitingUnit = ModuleOf<
  { first: Tagged; second: UInt; inverse: Bit; busIsTaken: Bit },
  { accepts: Bit; result: Tagged }
>;

function portsOf(shape: Shape<Tagged>, width: number): Unit["ports"] {
  return { first: input(shape), second: input(width), inverse: input(1), accepts: output(1), result: output(shape) };
}

/** A pipeline, which stands still while its result cannot have the bus. */
export function Adder(shape: Shape<Tagged>, { width, addCycles }: CommonDataBusParameters): WaitingUnit {
  return defineModule("Adder", { ...portsOf(shape, width), busIsTaken: input(1) }, (io) => {
    const { sum } = addOrSubtract(io.first.value, io.second, io.inverse);
    const moves = isTagged(io.result).and(io.busIsTaken).not();
    io.result.assign(
      delayed("stage", constant(shape, { tag: io.first.tag, value: sum }), addCycles, { enable: moves }),
    );
    io.accepts.assign(moves);
  });
}

/** Restoring division, a bit a cycle from the one in which it starts. A divisor of 0 gives all ones. */
function divide(starts: Bit, dividend: UInt, divisor: UInt): UInt {
  const { width } = dividend;
  const [remainder, quotient, held] = ["remainder", "quotient", "divisor"].map((name) =>
    register(name, width, { reset: 0 }),
  );
  const [unread, by] = [mux(starts, dividend, quotient), mux(starts, divisor, held)];
  const partial = concat(mux(starts, 0, remainder), unread.msb());
  const { sum, carry: fits } = addOrSubtract(partial, by.extend(width + 1), constant(1, 1));
  remainder.assign(mux(fits, sum, partial).truncate(width));
  quotient.assign(concat(unread, fits).truncate(width));
  held.assign(by);
  return quotient;
}

/** It does one operation at a time, and never waits for the bus. */
export function MultiplierDivider(shape: Shape<Tagged>, { width, multiplyCycles }: CommonDataBusParameters): Unit {
  return defineModule("MultiplierDivider", portsOf(shape, width), (io) => {
    const owner = register("owner", io.first.tag.width, { reset: 0 });
    const divides = register("divides", 1, { reset: 0 });
    const cyclesLeft = register("cyclesLeft", bitsFor(Math.max(width, multiplyCycles)), { reset: 0 });
    const isFree = cyclesLeft.eq(0);
    when(isFree, () => {
      owner.assign(io.first.tag);
      divides.assign(io.inverse);
      when(isTagged(io.first), () =>
        cyclesLeft.assign(mux(io.inverse, constant(cyclesLeft.width, width - 1), multiplyCycles - 1)),
      );
    }).otherwise(() => cyclesLeft.assign(cyclesLeft.sub(1)));
    const product = pipelinedMultiplier("product", io.first.value, io.second, { latency: multiplyCycles, width });
    const quotient = divide(isFree, io.first.value, io.second);
    io.result.assign({ tag: mux(isFree, owner, 0), value: mux(divides, quotient, product) });
    io.accepts.assign(isFree);
  });
}
