import { basename } from "node:path";
import {
  type BranchBatch,
  type Module,
  type ParameterSpecs,
  type Predictor,
  predictTrace,
  readTrace,
  type TraceAnalysis,
} from "latchwork";
import { dataFile } from "../measure.js";

/** The same from every trace, so that each table has the same time to warm up. */
export const BRANCHES = 2_000_000;

/** All the public traces but one of 3,701 branches. */
export const TRACE_FILES = [
  ...["gcc", "jpeg"].map((name) => `ncsu/${name}_trace.txt.gz`),
  ...["fp_1", "int_1", "mm_1", "x264"].map((name) => `ucsd/${name}.bz2`),
  ...["compress", "crafty", "gcc", "gzip", "javac", "perlbmk", "twolf", "vortex"].map(
    (name) => `cbp2/${name}.trace.bz2`,
  ),
  "cbp2016/SHORT_MOBILE-1.bt9.trace.gz",
  "cbp2025/sample_int_trace.gz",
].map((path) => dataFile(`traces/${path}`));

export interface SuiteTrace {
  readonly name: string;
  readonly file: string;
  readonly batches: readonly BranchBatch[];
  readonly branches: number;
}

export type Settings = Readonly<Record<string, number | string | boolean>>;
/** The page mixes predictors whose parameters differ. */
export type Subject = Pick<Predictor, "name">;

export async function loadTrace(file: string): Promise<SuiteTrace> {
  const batches: BranchBatch[] = [];
  let branches = 0;
  for await (const batch of readTrace(file, { pcShift: "auto" })) {
    const count = Math.min(batch.count, BRANCHES - branches);
    batches.push({ count, pc: batch.pc.slice(0, count), taken: batch.taken.slice(0, count) });
    if ((branches += count) === BRANCHES) break;
  }
  const name = `${file.split(/[\\/]/).at(-2)}/${basename(file).replace(/(_trace)?\..*/, "")}`;
  return { name, file, batches, branches };
}

export const mean = (values: readonly number[]): number =>
  values.reduce((sum, value) => sum + value, 0) / values.length;

export async function inTurn<Item, Result>(
  items: readonly Item[],
  work: (item: Item) => Promise<Result>,
): Promise<Result[]> {
  const results: Result[] = [];
  for (const item of items) results.push(await work(item));
  return results;
}

const run = (
  subject: Subject,
  parameters: Settings,
  trace: SuiteTrace,
  analyze: boolean,
): ReturnType<typeof predictTrace> =>
  predictTrace(subject as Predictor<ParameterSpecs, Module>, trace.batches, {
    parameters: parameters as Record<string, never>,
    analyze,
  });

/** Each trace's miss rate, in percent. */
export const ratesOf = (subject: Subject, parameters: Settings, traces: readonly SuiteTrace[]): Promise<number[]> =>
  inTurn(
    traces,
    async (trace) => (100 * (await run(subject, parameters, trace, false)).mispredictions) / trace.branches,
  );

export const meanRateOf = async (
  subject: Subject,
  parameters: Settings,
  traces: readonly SuiteTrace[],
): Promise<number> => mean(await ratesOf(subject, parameters, traces));

export const analysisOf = async (subject: Subject, parameters: Settings, trace: SuiteTrace): Promise<TraceAnalysis> =>
  (await run(subject, parameters, trace, true)).analysis!;

/** Some counts from each trace's analysis, as mean percentages of its branches. */
export async function meanSharesOf(
  subject: Subject,
  parameters: Settings,
  traces: readonly SuiteTrace[],
  counts: (analysis: TraceAnalysis) => readonly number[],
): Promise<number[]> {
  const shares = await inTurn(traces, async (trace) =>
    counts(await analysisOf(subject, parameters, trace)).map((count) => (100 * count) / trace.branches),
  );
  return shares[0].map((_, at) => mean(shares.map((share) => share[at])));
}
