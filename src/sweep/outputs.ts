import { rmSync } from "node:fs";
import { join } from "node:path";
import { withFile } from "../formats/file-errors.js";
import { writeWholeFile } from "../formats/write-file.js";
import type { Findings, Measures } from "./findings.js";
import type { Candidate, Plan } from "./plan.js";
import { periodPlot, storagePlot } from "./plots.js";
import { describeParameters, measureNames, type Point } from "./points.js";

export const OUTPUT_NAMES = ["best.csv", "runs.csv", "storage.svg", "period.svg"] as const;

export const outputsIn = (folder: string): string[] => OUTPUT_NAMES.map((name) => join(folder, name));

const RATE_DIGITS = 6;
const rounded = (rate: number | undefined): number | undefined =>
  rate === undefined ? rate : Number(rate.toFixed(RATE_DIGITS));

interface Row {
  readonly measures?: Measures;
}

/** Gives each measure a column, after the others. */
function withMeasures(rows: readonly Row[]): object[] {
  const names = measureNames(rows);
  return rows.map(({ measures, ...row }) => ({
    ...row,
    ...Object.fromEntries(names.map((name) => [name, rounded(measures?.[name] ?? undefined)])),
  }));
}

function runRows(plan: Plan, candidates: readonly Candidate[], findings: Findings): Row[] {
  return candidates.flatMap((candidate) =>
    plan.traces.map((trace) => {
      const { instructions } = findings.traces.get(trace)!;
      const { mispredictions, scored: branches, measures } = findings.runOf(candidate, trace)!;
      return {
        ...{
          predictor: candidate.predictor.label,
          storageBits: candidate.storageBits,
          trace,
          branches,
          mispredictions,
        },
        missRate: rounded((100 * mispredictions) / branches),
        missesPer1000Instructions: rounded(instructions && (1000 * mispredictions) / instructions),
        parameters: describeParameters(candidate.parameters),
        measures,
      };
    }),
  );
}

function bestRow(point: Point): Row {
  const { predictor, budgetBits, storageBits, branches, mispredictions, cells, minPeriod, measures } = point;
  return {
    ...{ predictor, budgetBits, storageBits, missRate: rounded(point.missRate), branches, mispredictions },
    ...{ cells, minPeriod, parameters: describeParameters(point.parameters), measures },
  };
}

/** Writes the tables and the plots, and gives their paths. */
export async function writeOutputs(
  folder: string,
  plan: Plan,
  candidates: readonly Candidate[],
  findings: Findings,
  points: readonly Point[],
): Promise<string[]> {
  const { stringify } = await import("csv-stringify/sync");
  // A name that starts with = must not run as a formula in a spreadsheet.
  const csv = (rows: Row[]): string => stringify(withMeasures(rows), { header: true, escape_formulas: true });
  const contents: Record<(typeof OUTPUT_NAMES)[number], string | undefined> = {
    "best.csv": csv(points.map(bestRow)),
    "runs.csv": csv(runRows(plan, candidates, findings)),
    "storage.svg": storagePlot(points, plan.traces.length),
    "period.svg": periodPlot(points, plan.traces.length),
  };
  for (const [name, content] of Object.entries(contents)) {
    const file = join(folder, name);
    // A plot from an earlier sweep would pass for this one's.
    if (content === undefined) withFile("write", file, () => rmSync(file, { force: true }));
    else writeWholeFile(file, [content]);
  }
  return OUTPUT_NAMES.filter((name) => contents[name] !== undefined).map((name) => join(folder, name));
}
