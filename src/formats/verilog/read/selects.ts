import { LatchworkError } from "../../../netlist/errors.js";
import { checkLimit } from "../../../netlist/limits.js";
import type { Net } from "../../../netlist/logic.js";
import { type Numbered, rangeText } from "../../../netlist/names.js";
import type { Expression } from "./parse-expression.js";

export type Select = Extract<Expression, { kind: "select" }>;

/** The lowest index that a select names, how many it names, and which way round if it says. */
export interface SelectedBits {
  readonly low: number;
  readonly width: number;
  readonly rising?: boolean;
}

export function selectedBits(
  { first, mode, second, source }: Select,
  numberOf: (index: Expression) => number,
): SelectedBits {
  const left = numberOf(first);
  const right = second ? numberOf(second) : left;
  if (mode !== "+:" && mode !== "-:") {
    return {
      low: Math.min(left, right),
      width: checkLimit("width", Math.abs(left - right) + 1, source),
      rising: left === right ? undefined : left < right,
    };
  }
  if (right < 1) throw new LatchworkError("a part-select must be at least one bit wide", undefined, source);
  return { low: mode === "+:" ? left : left - right + 1, width: checkLimit("width", right, source) };
}

export function selectFrom(whole: Numbered, select: Select, selected: SelectedBits): Net[] {
  const { nets, offset = 0, ascending = false } = whole;
  const { low, width, rising = ascending } = selected;
  if (low < offset || low + width > offset + nets.length || rising !== ascending) {
    const name = select.base.kind === "name" ? `"${select.base.name}"` : "the word";
    throw new LatchworkError(
      `this select does not fit ${name}, whose bits are ${rangeText(whole)}`,
      undefined,
      select.source,
    );
  }
  const start = ascending ? offset + nets.length - low - width : low - offset;
  return nets.slice(start, start + width);
}
