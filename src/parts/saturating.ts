import type { Bit, UInt } from "../dsl/bits.js";
import { concat, mux } from "../dsl/combine.js";
import { when } from "../dsl/control.js";
import { defineModule, input, type Module, output, type Port } from "../dsl/module.js";
import { register } from "../dsl/registers.js";

/** One more if `up`, else one less, stopping at either end. */
export function saturatingStep<W extends number>(value: UInt<W>, up: Bit): UInt<W> {
  if (value.width === 1) return up as UInt;
  if (value.width === 2) {
    // Each bit of the commonest size is a majority: of the high bit, the direction, and the low bit or its inverse.
    const [low, high] = value.bits();
    const [either, both] = [high.or(up), high.and(up)];
    return concat(mux(low, either, both), mux(low, both, either)) as UInt;
  }
  // A bit flips when all below it equal the direction, unless every bit does.
  const agrees = value.bits().map((bit) => bit.eq(up));
  const carries = [
    concat(...agrees)
      .all()
      .not(),
  ];
  for (const agree of agrees.slice(0, -1)) carries.push(carries.at(-1)!.and(agree));
  return value.xor(concat(...carries.reverse()));
}

/** A register that steps up or down while `enable` is high, and stops at either end. */
export function SaturatingCounter<W extends number>(
  width: W,
  reset: number = 0,
): Module<{ enable: Port<"input", Bit>; up: Port<"input", Bit>; count: Port<"output", UInt<W>> }> {
  return defineModule("SaturatingCounter", { enable: input(1), up: input(1), count: output(width) }, (io) => {
    const value = register("value", width, { reset });
    when(io.enable, () => value.assign(saturatingStep(value, io.up)));
    io.count.assign(value);
  });
}
