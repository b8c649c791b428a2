import { sum } from "../netlist/groups.js";
import type { ParameterValues } from "../testing/parameters.js";
import type { Predicted } from "../testing/predictors/records/model.js";
import type { Findings, Measures } from "./findings.js";
import type { Candidate, Plan } from "./plan.js";

/** A predictor at its best for one budget. */
export interface Point {
  readonly predictor: string;
  readonly budgetBits: number;
  readonly storageBits: number;
  readonly parameters: ParameterValues;
  /** The mean of the traces' rates, in percent, so that a long trace counts no more than a short one. */
  readonly missRate: number;
  readonly branches: number;
  readonly mispredictions: number;
  readonly cells?: number;
  readonly minPeriod?: number | null;
  /** These two only of a record predictor. Each measure is the mean of the traces that have it. */
  readonly predicts?: Predicted;
  readonly measures?: Measures;
}

function meanMeasures(all: readonly (Measures | undefined)[]): Measures | undefined {
  const mean = (name: string): number | null => {
    const known = all.flatMap((measures) => measures?.[name] ?? []);
    return known.length === 0 ? null : sum(known) / known.length;
  };
  return all[0] && Object.fromEntries(Object.keys(all[0]).map((name) => [name, mean(name)]));
}

/** Those that any of them has. */
export const measureNames = (holders: readonly { readonly measures?: Measures }[]): string[] => [
  ...new Set(holders.flatMap(({ measures }) => Object.keys(measures ?? {}))),
];

/** For each predictor and budget, the candidate with the lowest miss rate; of equals, the cheapest and then the first. */
export function bestPoints(plan: Plan, candidates: readonly Candidate[], findings: Findings): Map<Point, Candidate> {
  const pointOf = (candidate: Candidate, budgetBits: number): Point => {
    const { predictor, storageBits, parameters, key } = candidate;
    const runs = plan.traces.map((trace) => findings.runOf(candidate, trace)!);
    const { cells, minPeriod } = findings.timings.get(key) ?? {};
    return {
      ...{ predictor: predictor.label, budgetBits, storageBits, parameters },
      missRate: (100 * sum(runs.map(({ mispredictions, scored }) => mispredictions / scored))) / plan.traces.length,
      branches: sum(runs.map(({ scored }) => scored)),
      mispredictions: sum(runs.map(({ mispredictions }) => mispredictions)),
      ...{ cells, minPeriod, predicts: runs[0].predicts, measures: meanMeasures(runs.map(({ measures }) => measures)) },
    };
  };
  const ranked = plan.predictors.flatMap((predictor) =>
    candidates
      .filter((candidate) => candidate.predictor === predictor)
      .flatMap((candidate) => candidate.budgets.map((budget) => [pointOf(candidate, budget), candidate] as const))
      .sort(([a], [b]) => a.budgetBits - b.budgetBits || a.missRate - b.missRate || a.storageBits - b.storageBits)
      .filter(([point], at, all) => point.budgetBits !== all[at - 1]?.[0].budgetBits),
  );
  return new Map(ranked);
}

export const describeParameters = (
  parameters: ParameterValues,
  names: readonly string[] = Object.keys(parameters),
): string => names.map((name) => `${name}=${parameters[name]}`).join(" ");
