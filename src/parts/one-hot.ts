import { type Bit, type UInt, unsignedOf } from "../dsl/bits.js";
import { designError } from "../dsl/caller.js";
import { cast, concat, constant, shapeOf } from "../dsl/combine.js";
import { currentModule } from "../dsl/module-build.js";
import { bitOf, netsFor, type Value, WIRING } from "../dsl/value.js";
import { Cell } from "../netlist/cells.js";
import { showHostValue } from "../netlist/errors.js";
import { bitsFor } from "../netlist/integers.js";
import type { Operand } from "../netlist/netlist.js";

/** The value whose select is high, or zeros if none is. It is two levels of gates, since no choice outranks another. */
export function selectOneHot<V extends Value>(choices: readonly (readonly [select: Bit, value: V])[]): V {
  if (choices.length === 0) throw designError("selectOneHot() needs at least one choice");
  const shape = shapeOf(choices[0][1]);
  const gates = currentModule().gates();
  const operands = choices.map(([select, value], index) => ({
    line: bitOf(select, `select ${index} of selectOneHot()`),
    word: netsFor(choices[0][1][WIRING].layout, value, `choice ${index} of selectOneHot()`),
  }));
  const words = operands.map(({ line, word }) => word.map((net) => gates.and(line, net)));
  const result = words[0].map((_, bit) =>
    gates.tree(
      Cell.or,
      words.map((word) => word[bit]),
    ),
  );
  const named = operands.flatMap(({ line, word }): Operand[] => [
    ["if", [line]],
    ["then", word],
  ]);
  return cast(shape, unsignedOf(gates.operator("oneHot", named, result)));
}

/** Shares out ports in order: `[port][request]` is high if that request is the one that gets that port. */
export function grantInOrder(requests: readonly Bit[], ports: number): Bit[][] {
  if (!Number.isInteger(ports) || ports < 1)
    throw designError(`grantInOrder() needs 1 port or more, not ${showHostValue(ports)}`);
  const grants = Array.from({ length: ports }, (): Bit[] => []);
  // Which port is the next to be given.
  let next = grants.map((_, port) => constant(1, Number(port === 0)));
  for (const request of requests) {
    const given = next.map((isNext) => isNext.and(request));
    given.forEach((grant, port) => grants[port].push(grant));
    next = next.map((isNext, port) => isNext.and(request.not()).or(given[port - 1] ?? 0));
  }
  return grants;
}

/** High if any bit of the list is, and so low for an empty list. */
export function anyHigh(bits: readonly Bit[]): Bit {
  return bits.length === 0 ? constant(1, 0) : concat(...bits).any();
}

/** Keeps only the first bit that is high. Its depth grows with the logarithm of their number. */
export function firstHigh(bits: readonly Bit[]): Bit[] {
  if (bits.length < 2) return [...bits];
  const [early, late] = [bits.slice(0, bits.length >> 1), bits.slice(bits.length >> 1)];
  const noneEarly = anyHigh(early).not();
  return [...firstHigh(early), ...firstHigh(late).map((bit) => bit.and(noneEarly))];
}

/** The position of the one bit that is high, or 0 if none is. */
export function encodeOneHot(bits: readonly Bit[]): UInt {
  const digits = Array.from({ length: bitsFor(bits.length) }, (_, digit) =>
    anyHigh(bits.filter((_, position) => (position >> digit) & 1)),
  );
  return concat(...digits.reverse());
}
