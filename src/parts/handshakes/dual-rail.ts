import type { Bundle } from "../../dsl/aggregates.js";
import type { Bit, UInt } from "../../dsl/bits.js";
import { designError } from "../../dsl/caller.js";
import { cell } from "../../dsl/cells.js";
import { type Channel, channel, matchedDelay } from "../../dsl/channels.js";
import { concat, constant } from "../../dsl/combine.js";
import { bundle, type Shape, unsigned } from "../../dsl/shape.js";
import { describeValue, Value } from "../../dsl/value.js";
import { plural, showHostValue } from "../../netlist/errors.js";
import { checkInput } from "./checks.js";
import { offer } from "./part.js";
import { steerRequest } from "./selects.js";
import { allOf, anyOf } from "./trees.js";

/** Each bit is on two wires. One of them rises to give its value, and both are low between values. */
export type DualRail<W extends number = number> = Bundle<{ zero: UInt<W>; one: UInt<W> }>;

/** The shape of a dual-rail value of `width` bits. */
export function dualRail<W extends number>(width: W): Shape<DualRail<W>> {
  return bundle({ zero: unsigned(width), one: unsigned(width) });
}

type Rails = readonly [zero: Bit, one: Bit];

function checkRails(value: unknown, subject: string): DualRail {
  if (value instanceof Value && "zero" in value && "one" in value) return value as DualRail;
  throw designError(
    `${subject} needs a dual-rail value, not ${value instanceof Value ? describeValue(value) : showHostValue(value)}`,
    "Its shape is dualRail(width). computeDualRail() converts a channel's data.",
  );
}

function railsOf(value: DualRail, subject: string = "a dual-rail gate"): Rails[] {
  const { zero, one } = checkRails(value, subject);
  return zero.bits().map((bit, index) => [bit, one.bit(index)]);
}

function gather<W extends number>(bits: readonly Rails[]): DualRail<W> {
  const [zero, one] = [0, 1].map((rail) => concat(...bits.map((each) => each[rail]).reverse()));
  return constant(dualRail(bits.length), { zero, one });
}

/** Rises when every bit has a value, and falls when every bit is empty again. */
export function completion(value: DualRail): Bit {
  return allOf(railsOf(value, "completion()").map(([zero, one]) => cell.or(zero, one)));
}

/** Inverts each bit by swapping its wires. */
export function dualRailNot<W extends number>(value: DualRail<W>): DualRail<W> {
  return gather(railsOf(value).map(([zero, one]) => [one, zero]));
}

type DualRailGate = <W extends number>(a: DualRail<W>, b: DualRail<NoInfer<W>>) => DualRail<W>;

/** A C-element for each row of the truth table, so that the result waits for both inputs, coming and going. */
function fromTruthTable(truth: (a: number, b: number) => number): DualRailGate {
  return (a, b) => {
    const [left, right] = [railsOf(a), railsOf(b)];
    if (left.length !== right.length)
      throw designError(`a dual-rail gate was given ${plural(left.length, "bit")} and ${right.length}`);
    return gather(
      left.map((first, bit) => {
        const rows: Bit[][] = [[], []];
        for (const x of [0, 1]) for (const y of [0, 1]) rows[truth(x, y)].push(allOf([first[x], right[bit][y]]));
        return [anyOf(rows[0]), anyOf(rows[1])];
      }),
    );
  };
}

/** The AND of each pair of dual-rail bits. It waits for both inputs, coming and going. */
export const dualRailAnd: DualRailGate = fromTruthTable((a, b) => a & b);
/** The OR of each pair of dual-rail bits. It waits for both inputs, coming and going. */
export const dualRailOr: DualRailGate = fromTruthTable((a, b) => a | b);
/** The XOR of each pair of dual-rail bits. It waits for both inputs, coming and going. */
export const dualRailXor: DualRailGate = fromTruthTable((a, b) => a ^ b);

/** Like `compute`, but `logic` works on `operands` in dual rail, and the request waits for its completion. */
export function computeDualRail<const Operands extends readonly UInt[], W extends number>(
  name: string,
  input: Channel,
  operands: Operands,
  logic: (...rails: { [At in keyof Operands]: DualRail<Operands[At]["width"]> }) => DualRail<W>,
): Channel<UInt<W>> {
  checkInput(name, input, "fourPhase");
  if (!Array.isArray(operands) || typeof logic !== "function")
    throw designError(`"${name}" needs a list of operands and a function of them`, "Write [a, b], (a, b) => ....");
  const bits = concat(...operands.toReversed());
  const levels = channel(`${name}Levels`, dualRail(bits.width));
  offer(levels, matchedDelay(input.req), constant(dualRail(bits.width), { zero: bits.not(), one: bits }));
  const steered = railsOf(levels.data).map((each, bit) => steerRequest(`${name}Empty${bit}`, levels.req, each));
  const rails = steered.map(({ requests: [zero, one] }): Rails => [zero, one]);
  const values = operands.map(({ width }) => gather(rails.splice(0, width)));
  const result = (logic as unknown as (...rails: DualRail[]) => DualRail<W>)(...values);
  checkRails(result, `the result of "${name}"`);
  const output = channel(name, result.one.width);
  // The operands are awaited too, since the logic need not read them all.
  offer(output, allOf([completion(result), ...steered.map(({ idle }) => cell.not(idle))]), result.one);
  levels.ack.assign(output.ack);
  input.ack.assign(output.ack);
  return output;
}
