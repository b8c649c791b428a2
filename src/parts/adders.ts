import type { Bit, UInt } from "../dsl/bits.js";
import { checkChoice, checkOptions } from "../dsl/caller.js";
import { concat, constant } from "../dsl/combine.js";
import { currentModule } from "../dsl/module-build.js";
import { netsOf } from "../dsl/value.js";
import { letteredOperands } from "../netlist/gates.js";
import type { Operand } from "../netlist/netlist.js";

/** What an adder gives. */
export interface Sum<W extends number> {
  /** As wide as the operands. */
  readonly sum: UInt<W>;
  /** Out of the top bit. */
  readonly carry: Bit;
}

/** The options of `prefixAdder`. */
export interface PrefixAdderOptions {
  /** Into the lowest bit. The default is 0. */
  readonly carryIn?: Bit;
  /** Sklansky's, the default, is shallowest for its size. Kogge and Stone's has less fan-out; Brent and Kung's is smallest. */
  readonly network?: "sklansky" | "koggeStone" | "brentKung";
}

const fromBits = <W extends number>(bits: readonly Bit[]): UInt<W> => concat(...bits.toReversed());

/** Makes the adder one box in a schematic. */
function asOperator<W extends number>(a: UInt<W>, b: UInt<W>, carryIn: Bit, result: Sum<W>): Sum<W> {
  const operands: Operand[] = [...letteredOperands(netsOf(a), netsOf(b)), ["carry", netsOf(carryIn)]];
  currentModule()
    .gates()
    .operator("add", operands, [...netsOf(result.sum), ...netsOf(result.carry)]);
  return result;
}

/** The smallest adder: the carry takes two gates for each bit. */
export function rippleAdder<W extends number>(a: UInt<W>, b: UInt<NoInfer<W>>, carryIn: Bit = constant(1, 0)): Sum<W> {
  const [generates, propagates] = [a.and(b).bits(), a.xor(b)];
  const carries = [carryIn];
  propagates.bits().forEach((passes, bit) => carries.push(generates[bit].or(passes.and(carries[bit]))));
  return asOperator(a, b, carryIn, { carry: carries.pop()!, sum: propagates.xor(fromBits<W>(carries)) });
}

/** Three numbers into two with the same total, modulo the width, in a time that does not grow with it. */
export function carrySaveAdder<W extends number>(
  a: UInt<W>,
  b: UInt<NoInfer<W>>,
  c: UInt<NoInfer<W>>,
): {
  /** Each place's sum, without carries. */
  readonly sum: UInt<W>;
  /** Already shifted to the places that they go to. */
  readonly carries: UInt<W>;
} {
  return { sum: a.xor(b, c), carries: a.and(b).or(a.and(c), b.and(c)).shl(1) };
}

/** For each level of a network, the lower bit whose group a bit joins, if it joins one. */
type Level = (bit: number) => number | undefined;

function levelsOf(network: PrefixAdderOptions["network"], width: number): Level[] {
  const spans = Array.from({ length: Math.ceil(Math.log2(width)) }, (_, level) => 2 ** level);
  if (network === "koggeStone") return spans.map((span) => (bit) => (bit >= span ? bit - span : undefined));
  if (network !== "brentKung") return spans.map((span) => (bit) => (bit & span ? bit - (bit % span) - 1 : undefined));
  const up = spans.map(
    (span): Level =>
      (bit) =>
        (bit + 1) % (2 * span) === 0 ? bit - span : undefined,
  );
  const down = spans.map(
    (span): Level =>
      (bit) =>
        bit > span && (bit + 1) % (2 * span) === span ? bit - span : undefined,
  );
  return [...up, ...down.reverse()];
}

/** An adder whose depth grows with the logarithm of its width. */
export function prefixAdder<W extends number>(
  a: UInt<W>,
  b: UInt<NoInfer<W>>,
  options: PrefixAdderOptions = {},
): Sum<W> {
  checkOptions(options, ["carryIn", "network"]);
  checkChoice("network", options.network, ["sklansky", "koggeStone", "brentKung"]);
  const { carryIn = constant(1, 0), network } = options;
  const propagates = a.xor(b);
  let [generate, propagate] = [a.and(b).bits(), propagates.bits()];
  generate[0] = generate[0].or(propagate[0].and(carryIn));
  for (const level of levelsOf(network, a.width)) {
    const lower = generate.map((_, bit) => level(bit));
    generate = generate.map((own, bit, all) =>
      lower[bit] === undefined ? own : own.or(propagate[bit].and(all[lower[bit]])),
    );
    propagate = propagate.map((own, bit, all) => (lower[bit] === undefined ? own : own.and(all[lower[bit]])));
  }
  return asOperator(a, b, carryIn, {
    carry: generate.pop()!,
    sum: propagates.xor(fromBits<W>([carryIn, ...generate])),
  });
}
