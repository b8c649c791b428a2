import type { ParameterValues } from "../testing/parameters.js";
import type { Findings } from "./findings.js";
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
}

/** For each predictor and budget, the candidate with the lowest miss rate; of equals, the cheapest and then the first. */
export function bestPoints(plan: Plan, candidates: readonly Candidate[], findings: Findings): Map<Point, Candidate> {
  const sum = (term: (trace: string) => number): number => plan.traces.reduce((total, trace) => total + term(trace), 0);
  const branchesIn = (trace: string): number => findings.traces.get(trace)!.branches;
  const pointOf = (candidate: Candidate, budgetBits: number): Point => {
    const { predictor, storageBits, parameters, key } = candidate;
    const missesIn = (trace: string): number => findings.mispredictions(candidate, trace)!;
    const { cells, minPeriod } = findings.timings.get(key) ?? {};
    return {
      ...{ predictor: predictor.label, budgetBits, storageBits, parameters },
      missRate: (100 * sum((trace) => missesIn(trace) / branchesIn(trace))) / plan.traces.length,
      ...{ branches: sum(branchesIn), mispredictions: sum(missesIn), cells, minPeriod },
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
