import {
  type Bit,
  bitsFor,
  concat,
  constant,
  defineModule,
  input,
  instance,
  type Module,
  type ModuleOf,
  mux,
  output,
  register,
  signed,
  type UInt,
  when,
} from "latchwork";
import { encodeOneHot, firstHigh, pipelinedMultiplier } from "latchwork/parts";
import type { ConvergenceDividerParameters } from "./parameters.js";

/** Says which product enters the multiplier and which leaves it. */
function Sequencer({
  rounds,
  segments,
}: ConvergenceDividerParameters): ModuleOf<
  { start: Bit },
  Record<"numeratorEnters" | "denominatorLeaves" | "numeratorLeaves" | "done", Bit>
> {
  const strobes = { numeratorEnters: output(1), denominatorLeaves: output(1), numeratorLeaves: output(1) };
  return defineModule("Sequencer", { start: input(1), ...strobes, done: output(1) }, (io) => {
    // Bit i is high while the denominator's product is in segment i. The numerator's is in the one before.
    const position = register("position", segments + 1, { reset: 0 });
    const round = register("round", bitsFor(rounds), { reset: 0 });
    const finished = register("finished", 1, { reset: 0 });
    const [denominatorLeaves, numeratorLeaves] = [position.bit(segments - 1), position.bit(segments)];
    const again = denominatorLeaves.and(round.ne(rounds - 1));
    position.assign(mux(io.start, 1, concat(position, again).truncate(segments + 1)));
    when(io.start, () => round.assign(0)).elseWhen(again, () => round.assign(round.add(1)));
    finished.assign(io.start.not().and(finished.or(numeratorLeaves.and(position.bit(0).not()))));
    io.numeratorEnters.assign(position.bit(1));
    io.denominatorLeaves.assign(denominatorLeaves);
    io.numeratorLeaves.assign(numeratorLeaves);
    io.done.assign(finished);
  });
}

/** `value` times 2 - D, both with `fraction` bits after the point, cut off to the same. */
function Multiplier(
  fraction: number,
  segments: number,
): ModuleOf<{ value: UInt; denominator: UInt }, { product: UInt }> {
  const ports = { value: input(fraction + 1), denominator: input(fraction), product: output(fraction + 1) };
  return defineModule("Multiplier", ports, (io) => {
    // D is under 1, so 2 - D is 1 and then the two's complement of its bits.
    const factor = concat(constant(1, 1), io.denominator.neg()).named("R");
    // The registers N and D end the last segment.
    const product = pipelinedMultiplier("segment", io.value, factor, {
      latency: segments - 1,
      width: 2 * fraction + 1,
    });
    io.product.assign(product.slice(2 * fraction, fraction));
  });
}

/** Shifts a fraction until it lies from 1/2 up to 1, unless it is 0. */
function normalise(operand: UInt): { value: UInt; shift: UInt } {
  const shift = encodeOneHot(firstHigh(operand.reverse().bits()));
  return { value: operand.shl(shift), shift };
}

export function ConvergenceDivider(parameters: ConvergenceDividerParameters): Module {
  const { width, guardBits, segments } = parameters;
  const fraction = width + guardBits;
  const ports = {
    start: input(1),
    dividend: input(width),
    divisor: input(width),
    done: output(1),
    quotient: output(width + 1),
    exponent: output(signed(bitsFor(width) + 1)),
    byZero: output(1),
    numerator: output(fraction + 1),
    denominator: output(fraction),
  };
  return defineModule("ConvergenceDivider", ports, (io) => {
    const numerator = register("N", fraction + 1, { reset: 0 });
    const denominator = register("D", fraction, { reset: 0 });
    const exponent = register("shifts", signed(bitsFor(width) + 1), { reset: 0 });
    const byZero = register("isZero", 1, { reset: 0 });
    const sequencer = instance("sequencer", Sequencer(parameters), { start: io.start });
    const { product } = instance("multiplier", Multiplier(fraction, segments), {
      value: mux(sequencer.numeratorEnters, numerator, denominator.extend(fraction + 1)),
      denominator,
    });

    when(sequencer.denominatorLeaves, () => denominator.assign(product.truncate(fraction)));
    when(sequencer.numeratorLeaves, () => numerator.assign(product));
    when(io.start, () => {
      const [dividend, divisor] = [io.dividend, io.divisor].map(normalise);
      numerator.assign(dividend.value.extend(fraction + 1).shl(guardBits));
      denominator.assign(divisor.value.extend(fraction).shl(guardBits));
      exponent.assign(divisor.shift.subWide(dividend.shift));
      byZero.assign(io.divisor.eq(0));
    });

    io.done.assign(sequencer.done);
    io.quotient.assign(numerator.slice(fraction, guardBits));
    io.exponent.assign(exponent);
    io.byZero.assign(byZero);
    io.numerator.assign(numerator);
    io.denominator.assign(denominator);
  });
}
