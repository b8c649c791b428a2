import type { TraceAnalysis } from "latchwork";
import type { Curves } from "./curves.js";
import type { SuiteTrace } from "./suite.js";

export interface Evidence {
  readonly curves: Curves;
  /** Each with its analysis under a gshare of 4 KB. */
  readonly traces: readonly (SuiteTrace & { readonly analysis: TraceAnalysis })[];
}

/** An ordering from a paper. It holds if all its `checks` are true, and in part if some are. */
export interface Claim {
  readonly says: string;
  readonly checks: readonly boolean[];
  readonly found: string;
}

export interface Paper {
  readonly title: string;
  readonly claims: readonly Claim[];
}

export function verdictOn({ checks }: Claim): string {
  if (checks.length === 0) return "not tested";
  return checks.every(Boolean) ? "holds" : checks.some(Boolean) ? "in part" : "does not hold";
}

/** The costs, in KB, that every curve but miss-bias's passes through. */
export const COSTS = [1, 2, 4, 8, 16, 32];

export const rate = (percent: number): string => `${percent.toFixed(2)}%`;
export const rates = (percents: readonly number[]): string => percents.map(rate).join(", ");
export const rises = (values: readonly number[]): boolean[] => values.slice(1).map((value, at) => value > values[at]);
export const range = (first: number, last: number): number[] =>
  Array.from({ length: last - first + 1 }, (_, step) => first + step);

/** A claim that is tried at several sizes. */
export function atSizes(
  says: string,
  kilobytes: readonly number[],
  holds: (kilobytes: number) => boolean,
  more: string = "",
): Claim {
  const list = (sizes: number[], verb: string): string[] =>
    sizes.length > 0 ? [`${verb} at ${sizes.join(", ")} KB.`] : [];
  const found = [
    ...list(kilobytes.filter(holds), "True"),
    ...list(
      kilobytes.filter((size) => !holds(size)),
      "False",
    ),
    more,
  ];
  return { says, checks: kilobytes.map(holds), found: found.join(" ").trim() };
}
