import { withCommas } from "../netlist/errors.js";
import { LOCALITY_DEPTHS, type RegisterAnalysis } from "../testing/predictors/analyses/registers.js";
import type { RecordScores, ValueScore } from "../testing/predictors/records/scores.js";
import { table } from "./text.js";

type Columns = Readonly<Record<string, string>>;

const rate = (percentage: number | null): string => (percentage === null ? "-" : `${percentage.toFixed(2)}%`);

const inWords = (camelCase: string): string => camelCase.replace(/[A-Z]/g, (letter) => ` ${letter.toLowerCase()}`);

export const scoredNoun = ({ values, wrongTargets }: RecordScores): string =>
  values ? "writes" : wrongTargets === undefined ? "branches" : "transfers";

const valueColumns = ({ predicted, right, accuracy, confidence }: ValueScore): Columns => ({
  ...{ predicted: withCommas(predicted), right: withCommas(right) },
  ...{ accuracy: rate(accuracy), confidence: rate(confidence) },
});

/** The columns of each table that a predictor may have. */
const TABLES: readonly ((scores: RecordScores) => Columns | undefined)[] = [
  ({ values }) => values && valueColumns(values),
  ({ confidence }) =>
    confidence && {
      "base's misses": withCommas(confidence.baseMispredictions),
      "low confidence": withCommas(confidence.low),
      "coverage (Spec)": rate(confidence.coverage),
      "accuracy (PVN)": rate(confidence.accuracy),
      reversed: withCommas(confidence.reversed),
      rightly: withCommas(confidence.rightlyReversed),
    },
  ({ gating }) =>
    gating && {
      ...{ cycles: withCommas(gating.cycles), fetched: withCommas(gating.fetched) },
      ...{ "fewer fetched (U)": rate(gating.fetchSaved), "performance lost": rate(gating.loss) },
    },
];

/** What goes under the table of mispredictions, with a row for each trace. The last is their total. */
export function describeScores(traces: readonly (RecordScores & { readonly file: string })[]): string[] {
  const tables = TABLES.flatMap((columnsOf) => {
    const names = Object.keys(columnsOf(traces.at(-1)!) ?? {});
    const rows = traces.map((trace) => [trace.file, ...names.map((name) => columnsOf(trace)?.[name] ?? "")]);
    return names.length === 0 ? [] : ["", ...table([["trace", ...names], ...rows])];
  });
  const { wrongTargets, counts } = traces.at(-1)!;
  const events = Object.entries({ ...(wrongTargets !== undefined && { wrongTargets }), ...counts }).map(
    ([name, count]) => [inWords(name), withCommas(count)],
  );
  return events.length === 0
    ? tables
    : [...tables, "", ...table([["events", traces.length > 1 ? "total" : "count"], ...events])];
}

export function describeRegisters(registers: readonly RegisterAnalysis[]): string[] {
  const rows = registers.map((each) => [
    ...[String(each.register), withCommas(each.writes), rate(each.accuracy), rate(each.confidence)],
    ...LOCALITY_DEPTHS.map((depth) => rate(each.locality[depth])),
  ]);
  const depths = LOCALITY_DEPTHS.map((depth, at) => `${at === 0 ? "locality at " : ""}${depth}`);
  return table([["register", "writes", "accuracy", "confidence", ...depths], ...rows]).map((line) => `  ${line}`);
}
