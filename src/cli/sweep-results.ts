import { plural, withCommas } from "../netlist/errors.js";
import type { Findings } from "../sweep/findings.js";
import { writeOutputs } from "../sweep/outputs.js";
import { candidatesOf, type Plan } from "../sweep/plan.js";
import { bestPoints, describeParameters, measureNames, type Point } from "../sweep/points.js";
import { formatSize } from "../sweep/sizes.js";
import { printResult } from "./output.js";
import { table } from "./text.js";

const SCORED_ON = { target: "every transfer, with its target", value: "register writes" };

/** Only the parameters that the sweep varied are shown. */
function describePoints(plan: Plan, points: readonly Point[]): string[] {
  const measured = measureNames(points);
  const rows = plan.predictors.flatMap(({ label, settings }) => {
    const varied = Object.keys(settings[0].parameters).filter((name) =>
      settings.some(({ parameters }) => parameters[name] !== settings[0].parameters[name]),
    );
    return points
      .filter(({ predictor }) => predictor === label)
      .map(({ budgetBits, storageBits, missRate, cells, minPeriod, parameters, measures }) => [
        ...[label, formatSize(budgetBits), withCommas(storageBits), `${missRate.toFixed(3)}%`],
        ...measured.map((name) => (typeof measures?.[name] === "number" ? `${measures[name].toFixed(2)}%` : "")),
        ...[cells, minPeriod].map((figure) => (typeof figure === "number" ? withCommas(figure) : "")),
        describeParameters(parameters, varied),
      ]);
  });
  const notes = points.flatMap(({ predictor, predicts = "direction" }) =>
    predicts === "direction" ? [] : `${predictor} is scored on ${SCORED_ON[predicts]}.`,
  );
  const heading = ["predictor", "budget", "bits", "miss rate", ...measured, "cells", "period (ps)", "best at"];
  return [...table([heading, ...rows]), ...new Set(notes)];
}

/** Writes the tables and the plots, and prints the best points. */
export async function conclude(
  folder: string,
  plan: Plan,
  findings: Findings,
  asJson: boolean | undefined,
  resumed?: number,
): Promise<void> {
  const candidates = candidatesOf(plan);
  const points = [...bestPoints(plan, candidates, findings).keys()];
  const files = await writeOutputs(folder, plan, candidates, findings, points);
  const runs = candidates.length * plan.traces.length;
  printResult(asJson, { runs, resumed, files, points }, () => [
    ...describePoints(plan, points),
    `${describeRuns(runs, resumed)} on ${plural(plan.traces.length, "trace")}. Wrote ${files.join(", ")}.`,
  ]);
}

export const describeRuns = (runs: number, resumed: number = 0): string =>
  `${plural(runs, "run")}${resumed > 0 ? ` (${withCommas(resumed)} from the journal)` : ""}`;
