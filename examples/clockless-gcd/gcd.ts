import { bundle, channelInput, channelOutput, defineModule, mux, unsigned } from "latchwork";
import type { Bundle, Channel, ModuleOf, UInt } from "latchwork";
import { compute, iterate } from "latchwork/parts";

// `latchwork check` looks for the model among this file's exports.
export { model } from "./model.js";

type Pair<W extends number> = Bundle<{ a: UInt<W>; b: UInt<W> }>;
type GcdModule<W extends number> = ModuleOf<{ operands: Channel<Pair<W>> }, { result: Channel<UInt<W>> }>;

/** Takes the smaller from the larger, which keeps their common divisors. */
function subtractSmaller<W extends number>({ a, b }: Pair<W>): { a: UInt<W>; b: UInt<W> } {
  const isBLarger = a.lt(b);
  return { a: mux(isBLarger, a, a.sub(b)), b: mux(isBLarger, b.sub(a), b) };
}

/** The greatest common divisor, with no clock. A pair goes round a ring, a subtraction a lap. */
export function Gcd<W extends number>(width: W): GcdModule<W> {
  const pairShape = bundle({ a: unsigned(width), b: unsigned(width) });

  return defineModule("Gcd", { operands: channelInput(pairShape), result: channelOutput(width) }, (io) => {
    const reduced = iterate("reduce", io.operands, {
      // Stopping when the two are equal would subtract a zero operand for ever.
      until: ({ a, b }) => a.eq(0).or(b.eq(0)),
      step: subtractSmaller,
    });

    // One of the two is zero by now, so an OR picks the other.
    io.result.assign(compute("answer", reduced, ({ a, b }) => a.or(b)));
  });
}

export default Gcd(8);
