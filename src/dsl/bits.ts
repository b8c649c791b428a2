import { Cell } from "../netlist/cells.js";
import { showHostValue } from "../netlist/errors.js";
import { type Gates, letteredOperands } from "../netlist/gates.js";
import { bitsFor, type Integer } from "../netlist/integers.js";
import { LOW, type Net } from "../netlist/logic.js";
import { add, barrelShift, extend, lessThan, multiply, negate, shiftBy, subtract } from "../netlist/arithmetic.js";
import { designError } from "./caller.js";
import { currentModule } from "./module-build.js";
import { matchPattern, parsePattern } from "./pattern.js";
import { checkWidth } from "./shape.js";
import { assignValue, computed, describeValue, like, netsFor, netsOf, Value, WIRING } from "./value.js";
import type { Plus, Span } from "./widths.js";

/** One bit: what conditions take and comparisons give. */
export type Bit = UInt<1>;

declare const widthIs: unique symbol;
declare const signedness: unique symbol;

type Word = readonly Net[];
type Operands<V> = [first: V | Integer, ...more: (V | Integer)[]];

export function unsignedOf<W extends number>(nets: Word): UInt<W> {
  return new UInt(computed({ kind: "unsigned", width: checkWidth(nets.length) }, nets));
}

function signedOf<W extends number>(nets: Word): SInt<W> {
  return new SInt(computed({ kind: "signed", width: checkWidth(nets.length) }, nets));
}

/** The nets of a signal that picks one of `count` things. It must be exactly as wide as that needs. */
export function indexNets(index: UInt, count: number, subject: string): Word {
  return netsFor({ kind: "unsigned", width: bitsFor(count) }, index, subject);
}

/** What unsigned and signed numbers share. An operand must have the same width and signedness, or be a literal that fits. */
export abstract class Bits<W extends number = number> extends Value {
  /**
   * Carries the width in the type. Methods compare their parameters both ways, so `UInt<number>` and `UInt<8>` fit each
   * other, leaving the check to elaboration, while `UInt<9>` and `UInt<8>` do not.
   */
  declare readonly [widthIs]: { bits(width: W): void }["bits"];

  /** The number of bits. */
  get width(): number {
    return this[WIRING].nets.length;
  }

  /** Drives this wire or output, or sets this register's next value. Slices and concatenations of them work too. */
  assign(source: this | Integer): void {
    assignValue(this, source);
  }

  /** One bit, counted from the least significant. */
  bit(index: number | UInt): Bit {
    if (typeof index === "number") return this.slice(index, index);
    const select = indexNets(index, this.width, "the bit index");
    return unsignedOf([this.operate("bit", (gates, a) => gates.select(select, a), select)]);
  }

  /** The most significant bit. */
  msb(): Bit {
    return this.bit(this.width - 1);
  }

  /** Every bit, least significant first. */
  bits(): Bit[] {
    return netsOf(this).map((net) => unsignedOf([net]));
  }

  /** Bits `high` down to `low`, both included, as in Verilog's `[high:low]`. */
  slice<High extends number, Low extends number>(high: High, low: Low): UInt<Span<High, Low>> {
    if (!Number.isInteger(high) || !Number.isInteger(low) || low < 0 || high >= this.width || (high as number) < low) {
      const range =
        (high as number) === low
          ? `bit ${showHostValue(high)}`
          : `bits ${showHostValue(high)} down to ${showHostValue(low)}`;
      throw designError(
        `${describeValue(this)} has no ${range}`,
        `Its bits run from ${this.width - 1} down to 0; a slice names the higher one first.`,
      );
    }
    const { name } = this[WIRING];
    const nets = netsOf(this).slice(low, high + 1);
    const part = name && `${name}[${nets.length === 1 ? low : `${high}:${low}`}]`;
    return new UInt({ ...computed({ kind: "unsigned", width: nets.length }, nets), name: part });
  }

  /** The bits in the opposite order. */
  reverse(): UInt<W> {
    return unsignedOf(netsOf(this).toReversed());
  }

  /** `count` copies side by side. */
  repeat(count: number): UInt {
    const nets = netsOf(this);
    return unsignedOf(
      Array.from({ length: checkWidth(checkWidth(count) * nets.length) }, (_, bit) => nets[bit % nets.length]),
    );
  }

  /** The same bits, read as an unsigned number. */
  asUnsigned(): UInt<W> {
    return unsignedOf(netsOf(this));
  }

  /** The same bits, read in two's complement. */
  asSigned(): SInt<W> {
    return signedOf(netsOf(this));
  }

  /** Inverts each bit. */
  not(): this {
    return this.sameShape(this.operate("not", (gates, a) => a.map((net) => gates.not(net))));
  }

  /** Bit by bit, with any number of operands. */
  and(...others: Operands<this>): this {
    return this.chained(others, "and", (gates, a, b) => a.map((net, bit) => gates.and(net, b[bit])));
  }

  /** Bit by bit, with any number of operands. */
  or(...others: Operands<this>): this {
    return this.chained(others, "or", (gates, a, b) => a.map((net, bit) => gates.or(net, b[bit])));
  }

  /** Bit by bit, with any number of operands. */
  xor(...others: Operands<this>): this {
    return this.chained(others, "xor", (gates, a, b) => a.map((net, bit) => gates.xor(net, b[bit])));
  }

  /** Wraps round at this width; `addWide` keeps the carry. */
  add(...others: Operands<this>): this {
    return this.chained(others, "add", add);
  }

  /** Wraps round at this width; `subWide` gives the exact difference. */
  sub(other: this | Integer): this {
    return this.sameShape(this.with(other, "sub", subtract));
  }

  /** The low bits of the product; `mulWide` gives all of it. */
  mul(other: this | Integer): this {
    return this.sameShape(this.with(other, "mul", (gates, a, b) => multiply(gates, a, b, this.width, false)));
  }

  /** Two's complement negation, wrapping round at this width. */
  neg(): this {
    return this.sameShape(this.operate("neg", negate));
  }

  /** Equal. */
  eq(other: this | Integer): Bit {
    return unsignedOf([this.with(other, "eq", (gates, a, b) => gates.equal(a, b))]);
  }

  /** Not equal. */
  ne(other: this | Integer): Bit {
    return unsignedOf([
      this.with(other, "ne", (gates, a, b) =>
        gates.tree(
          Cell.or,
          a.map((net, bit) => gates.xor(net, b[bit])),
        ),
      ),
    ]);
  }

  /** Less than. The comparisons are signed if the operands are. */
  lt(other: this | Integer): Bit {
    return unsignedOf([this.with(other, "lt", (gates, a, b) => lessThan(gates, a, b, this.isSigned))]);
  }

  /** Less than or equal. */
  le(other: this | Integer): Bit {
    return unsignedOf([this.with(other, "le", (gates, a, b) => gates.not(lessThan(gates, b, a, this.isSigned)))]);
  }

  /** Greater than. */
  gt(other: this | Integer): Bit {
    return unsignedOf([this.with(other, "gt", (gates, a, b) => lessThan(gates, b, a, this.isSigned))]);
  }

  /** Greater than or equal. */
  ge(other: this | Integer): Bit {
    return unsignedOf([this.with(other, "ge", (gates, a, b) => gates.not(lessThan(gates, a, b, this.isSigned)))]);
  }

  /** Whether the bits fit a pattern such as `"10??"`. */
  matches(pattern: string): Bit {
    return unsignedOf([matchPattern(currentModule().gates(), netsOf(this), parsePattern(pattern, this.width))]);
  }

  /** Shifts towards the top, keeping the width. */
  shl(amount: Integer | UInt): this {
    return this.shifted(amount, 1, LOW);
  }

  /** Shifts towards the bottom. A signed value keeps its sign. */
  shr(amount: Integer | UInt): this {
    return this.shifted(amount, -1, this.isSigned ? netsOf(this)[this.width - 1] : LOW);
  }

  /** Rotates towards the top by a fixed distance; a negative one rotates the other way. */
  rotate(distance: number): this {
    if (!Number.isSafeInteger(distance))
      throw designError(`rotate() needs a whole number, not ${showHostValue(distance)}`);
    return this.sameShape(netsOf(this).map((_, bit, nets) => nets.at((bit - distance) % nets.length)!));
  }

  /** The OR of all the bits. */
  any(): Bit {
    return unsignedOf([this.operate("any", (gates, a) => gates.tree(Cell.or, a))]);
  }

  /** The AND of all the bits. */
  all(): Bit {
    return unsignedOf([this.operate("all", (gates, a) => gates.tree(Cell.and, a))]);
  }

  /** The XOR of all the bits. */
  parity(): Bit {
    return unsignedOf([this.operate("parity", (gates, a) => gates.tree(Cell.xor, a))]);
  }

  /** @internal */
  protected extended(width: number): Word {
    if (checkWidth(width) >= this.width) return extend(netsOf(this), width, this.isSigned);
    throw designError(
      `extend(${width}) would make ${describeValue(this)} narrower`,
      `Use .truncate(${width}) to drop bits.`,
    );
  }

  /** @internal */
  protected truncated(width: number): Word {
    if (checkWidth(width) <= this.width) return netsOf(this).slice(0, width);
    throw designError(
      `truncate(${width}) would make ${describeValue(this)} wider`,
      `Use .extend(${width}) to add bits.`,
    );
  }

  /** @internal */
  protected oneBitWider(other: unknown, method: string, operation: (gates: Gates, a: Word, b: Word) => Word): Word {
    const widen = (word: Word): Word => extend(word, this.width + 1, this.isSigned);
    return this.with(other, method, (gates, a, b) => operation(gates, widen(a), widen(b)));
  }

  /** @internal */
  protected wholeProduct(other: Bits): Word {
    const { layout } = this[WIRING];
    const width = netsOf(other, "mulWide()").length;
    const factor = netsFor({ ...layout, width }, other, "mulWide()");
    return this.operate("mul", (gates, a) => multiply(gates, a, factor, this.width + width, this.isSigned), factor);
  }

  /** @internal */
  private get isSigned(): boolean {
    return this[WIRING].layout.kind === "signed";
  }

  /** @internal */
  private sameShape(nets: Word): this {
    return like(this, computed(this[WIRING].layout, nets));
  }

  /** @internal */
  private operate<T extends Net | Word>(name: string, operation: (gates: Gates, a: Word) => T, ...others: Word[]): T {
    const [gates, a] = [currentModule().gates(), netsOf(this)];
    return gates.operator(name, letteredOperands(a, ...others), operation(gates, a), this.isSigned);
  }

  /** @internal */
  private with<T extends Net | Word>(
    other: unknown,
    method: string,
    operation: (gates: Gates, a: Word, b: Word) => T,
  ): T {
    const { layout, name } = this[WIRING];
    const b = netsFor(layout, other, `${name === undefined ? "" : `${name}.`}${method}()`);
    return this.operate(method, (gates, a) => operation(gates, a, b), b);
  }

  /** @internal */
  private chained(
    others: readonly unknown[],
    method: string,
    operation: (gates: Gates, a: Word, b: Word) => Word,
  ): this {
    const first = this.sameShape(this.with(others[0], method, operation));
    return others.slice(1).reduce<this>((value, other) => value.sameShape(value.with(other, method, operation)), first);
  }

  /** @internal */
  private shifted(amount: Integer | UInt, direction: 1 | -1, fill: Net): this {
    if (amount instanceof UInt) {
      const shift = (gates: Gates, a: Word): Word => barrelShift(gates, a, netsOf(amount), direction, fill);
      return this.sameShape(this.operate(direction === 1 ? "shl" : "shr", shift, netsOf(amount)));
    }
    if ((typeof amount !== "bigint" && !Number.isInteger(amount)) || amount < 0) {
      const found =
        (amount as unknown) instanceof Value ? describeValue(amount as unknown as Value) : showHostValue(amount);
      throw designError(`a shift needs an unsigned signal or a whole number from 0 up, not ${found}`);
    }
    return this.sameShape(shiftBy(netsOf(this), direction * Number(amount), fill));
  }
}

// The widening methods take their width from `this`: naming W in a computed result would stop `UInt<number>` and
// `UInt<8>` from fitting each other.

/** An unsigned number of `W` bits. */
export class UInt<W extends number = number> extends Bits<W> {
  declare readonly [signedness]: "unsigned";

  /** Adds zeros on top. */
  extend<N extends number>(width: N): UInt<N> {
    return unsignedOf(this.extended(width));
  }

  /** Keeps the low `width` bits. */
  truncate<N extends number>(width: N): UInt<N> {
    return unsignedOf(this.truncated(width));
  }

  /** The exact sum, one bit wider. */
  addWide<A extends number>(this: UInt<A>, other: UInt<NoInfer<A>> | Integer): UInt<Plus<A, 1>> {
    return unsignedOf(this.oneBitWider(other, "addWide", add));
  }

  /** The exact difference: one bit wider, and signed because it may be negative. */
  subWide<A extends number>(this: UInt<A>, other: UInt<NoInfer<A>> | Integer): SInt<Plus<A, 1>> {
    return signedOf(this.oneBitWider(other, "subWide", subtract));
  }

  /** The exact product, as wide as both factors together. */
  mulWide<A extends number, B extends number>(this: UInt<A>, other: UInt<B>): UInt<Plus<A, B>> {
    return unsignedOf(this.wholeProduct(other));
  }
}

/** A two's complement number of `W` bits. */
export class SInt<W extends number = number> extends Bits<W> {
  declare readonly [signedness]: "signed";

  /** Adds copies of the sign on top. */
  extend<N extends number>(width: N): SInt<N> {
    return signedOf(this.extended(width));
  }

  /** Keeps the low `width` bits. */
  truncate<N extends number>(width: N): SInt<N> {
    return signedOf(this.truncated(width));
  }

  /** The exact sum, one bit wider. */
  addWide<A extends number>(this: SInt<A>, other: SInt<NoInfer<A>> | Integer): SInt<Plus<A, 1>> {
    return signedOf(this.oneBitWider(other, "addWide", add));
  }

  /** The exact difference, one bit wider. */
  subWide<A extends number>(this: SInt<A>, other: SInt<NoInfer<A>> | Integer): SInt<Plus<A, 1>> {
    return signedOf(this.oneBitWider(other, "subWide", subtract));
  }

  /** The exact product, as wide as both factors together. */
  mulWide<A extends number, B extends number>(this: SInt<A>, other: SInt<B>): SInt<Plus<A, B>> {
    return signedOf(this.wholeProduct(other));
  }
}
