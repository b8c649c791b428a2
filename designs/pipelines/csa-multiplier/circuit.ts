import {
  type Bit,
  bitsFor,
  defineModule,
  input,
  instance,
  type Module,
  type ModuleOf,
  mux,
  output,
  register,
  type UInt,
  when,
} from "latchwork";
import { carrySaveAdder, delayed, prefixAdder, selectOneHot } from "latchwork/parts";
import type { CsaMultiplierParameters } from "./parameters.js";

/** Picks three shifted copies of D or -D that add up to `group` times D. */
function Decoder(
  width: number,
): ModuleOf<{ group: UInt; plus: UInt; minus: UInt }, { large: UInt; middle: UInt; small: UInt }> {
  const operands = { group: input(4), plus: input(width), minus: input(width) };
  const ports = { ...operands, large: output(width), middle: output(width), small: output(width) };
  return defineModule("Decoder", ports, ({ group, plus, minus, large, middle, small }) => {
    const is = (first: string, ...others: string[]): Bit =>
      others.reduce((any, pattern) => any.or(group.matches(pattern)), group.matches(first));
    large.assign(
      selectOneHot([
        [is("0011", "010?"), plus.shl(2)],
        [is("011?", "100?", "1010"), plus.shl(3)],
        [is("1011", "11??"), plus.shl(4)],
      ]),
    );
    middle.assign(
      selectOneHot([
        [is("?010"), plus.shl(1)],
        [is("?110"), minus.shl(1)],
        [is("1011", "110?"), minus.shl(2)],
      ]),
    );
    small.assign(
      selectOneHot([
        [is("??01"), plus],
        [is("??11"), minus],
      ]),
    );
  });
}

/** The value a clock later, or zeros after `clear`. */
const cleared = (name: string, clear: Bit, value: UInt): UInt => delayed(name, mux(clear, 0, value));

/** A carry-save adder with its results in registers. */
function Stage(width: number): ModuleOf<{ clear: Bit; a: UInt; b: UInt; c: UInt }, { sum: UInt; carries: UInt }> {
  const operands = { clear: input(1), a: input(width), b: input(width), c: input(width) };
  return defineModule("CarrySaveStage", { ...operands, sum: output(width), carries: output(width) }, (io) => {
    const { sum, carries } = carrySaveAdder(io.a, io.b, io.c);
    io.sum.assign(cleared("PS", io.clear, sum));
    // Nothing carries into the lowest bit, so it needs no flip-flop.
    io.carries.assign(
      cleared("CS", io.clear, carries.slice(width - 1, 1))
        .extend(width)
        .shl(1),
    );
  });
}

/** A register that takes `first` at the start, and then `next` of itself in every clock. */
function shifting(name: string, start: Bit, first: UInt, next: (value: UInt) => UInt): UInt {
  const stored = register(name, first.width, { reset: 0 });
  stored.assign(mux(start, first, next(stored)));
  return stored;
}

/** High from `clocks` clocks after a start until the next. */
function timer(start: Bit, clocks: number): Bit {
  const clocksLeft = register("clocksLeft", bitsFor(clocks + 1), { reset: 0 });
  const finished = register("finished", 1, { reset: 0 });
  when(start, () => clocksLeft.assign(clocks)).elseWhen(clocksLeft.any(), () => clocksLeft.assign(clocksLeft.sub(1)));
  finished.assign(start.not().and(finished.or(clocksLeft.eq(1))));
  return finished;
}

export function CsaMultiplier({ width, bitsPerCycle }: CsaMultiplierParameters): Module {
  const wide = 2 * width;
  const ports = {
    start: input(1),
    multiplicand: input(width),
    multiplier: input(width),
    done: output(1),
    product: output(wide),
    partialSum: output(wide),
    savedCarries: output(wide),
  };
  return defineModule("CsaMultiplier", ports, (io) => {
    const multiplicand = io.multiplicand.extend(wide);
    const plus = shifting("D", io.start, multiplicand, (value) => value.shl(bitsPerCycle));
    const minus = shifting("minusD", io.start, multiplicand.neg(), (value) => value.shl(bitsPerCycle));
    const multiplier = shifting("R", io.start, io.multiplier, (value) => value.shr(bitsPerCycle));

    type Pair = { readonly sum: UInt; readonly carries: UInt };
    const adder = (number: number, operands: Partial<Record<"a" | "b" | "c", UInt>>): Pair & { b: UInt; c: UInt } =>
      instance(`csa${number}`, Stage(wide), { clear: io.start, ...operands });
    const decoded = (number: number, low: number): Pair => {
      const { large, middle, small } = instance(`decoder${number}`, Decoder(wide), {
        group: multiplier.extend(Math.max(width, 8)).shr(low).truncate(4),
        plus: plus.shl(low),
        minus: minus.shl(low),
      });
      return adder(number, { a: large, b: middle, c: small });
    };
    const merged = (low: Pair, high: Pair): Pair => {
      const three = adder(3, { a: low.sum, b: low.carries, c: high.sum });
      return adder(4, { a: three.sum, b: three.carries, c: cleared("CS2Delayed", io.start, high.carries) });
    };

    const [fed, feeders, depth] =
      bitsPerCycle === 4 ? [decoded(1, 0), 1, 1] : [merged(decoded(1, 0), decoded(2, 4)), 4, 3];
    const middle = adder(feeders + 1, { a: fed.sum, b: fed.carries });
    middle.c.assign(middle.carries);
    const last = adder(feeders + 2, { a: middle.sum });
    last.b.assign(last.sum);
    last.c.assign(last.carries);

    io.partialSum.assign(last.sum);
    io.savedCarries.assign(last.carries);
    io.product.assign(prefixAdder(last.sum, last.carries).sum);
    // After the last group has left the feeders, two clocks drain the middle adder's carries into the last.
    io.done.assign(timer(io.start, Math.ceil(width / bitsPerCycle) + depth + 2));
  });
}
