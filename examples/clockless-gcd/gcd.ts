import { bundle, channel, channelInput, channelOutput, defineModule, mux, unsigned } from "latchwork";
import type { Bundle, Channel, ModuleOf, UInt } from "latchwork";
import { compute, fork, initialToken, latchStage, selectInput, selectOutput } from "latchwork/parts";

// `latchwork check` looks for the model among this file's exports.
export { model } from "./model.js";

type Pair<W extends number> = Bundle<{ a: UInt<W>; b: UInt<W> }>;
type GcdModule<W extends number> = ModuleOf<{ operands: Channel<Pair<W>> }, { result: Channel<UInt<W>> }>;

/** Takes the smaller from the larger, which keeps their common divisors. */
function subtractSmaller<W extends number>({ a, b }: Pair<W>): { a: UInt<W>; b: UInt<W> } {
  const isBLarger = a.lt(b);
  return { a: mux(isBLarger, a, a.sub(b)), b: mux(isBLarger, b.sub(a), b) };
}

/**
 * The greatest common divisor, with no clock. A pair goes round one ring, a subtraction a lap. A second ring carries
 * one bit, which keeps the next pair out until this one has left.
 */
export function Gcd<W extends number>(width: W): GcdModule<W> {
  const pairShape = bundle({ a: unsigned(width), b: unsigned(width) });

  return defineModule("Gcd", { operands: channelInput(pairShape), result: channelOutput(width) }, (io) => {
    // Each ring is closed further down, so its last channel is declared first.
    const again = channel("again", pairShape);
    const busy = channel("busy", 1);

    // A merge would let a new pair collide with the old one, and an arbiter would let the ring fill and stop.
    const pair = latchStage("pair", selectInput("entry", busy, [io.operands, again]));
    const { a, b } = pair.data;

    // Stopping when the two are equal would subtract a zero operand for ever.
    const isUnfinished = a.any().and(b.any());
    const [work, status] = fork("split", pair, 2);
    const [finished, unfinished] = selectOutput("exit", work, isUnfinished, 2);

    // One of the two is zero by now, so an OR picks the other.
    io.result.assign(compute("answer", finished, a.or(b)));

    // A token needs an empty stage to move into, so each ring has one besides "pair".
    again.assign(latchStage("back", compute("subtract", unfinished, subtractSmaller(pair.data))));
    const wasUnfinished = latchStage("status", compute("flag", status, isUnfinished));

    // The token of 0 lets the first pair in.
    busy.assign(initialToken("idle", wasUnfinished, 0));
  });
}

export default Gcd(8);
