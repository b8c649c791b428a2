import { readdirSync } from "node:fs";
import { basename } from "node:path";
import {
  predictTrace,
  readTrace,
  type RecordPredictor,
  traceRecord,
  type TraceRecord,
  type TraceResult,
} from "latchwork";
import { luiPipe } from "latchwork/designs";
import { chooseSettings } from "../../src/sweep/settings.js";
import { dataFile, fromRoot } from "../measure.js";
import { inTurn, mean, type Settings, type Subject } from "../predictor-page/suite.js";

export const MOST_RECORDS = 1_000_000;

export interface RecordTrace {
  readonly name: string;
  readonly records: readonly TraceRecord[];
}

export interface Suite {
  /** Ours, with every field. */
  readonly programs: readonly RecordTrace[];
  /** Public, with jumps and targets. */
  readonly transfers: readonly RecordTrace[];
  /** Public, with instruction counts too. */
  readonly counted: readonly RecordTrace[];
  /** Public, with the values that are written. */
  readonly values: RecordTrace;
}

async function load(name: string, file: string): Promise<RecordTrace> {
  const lists: (readonly TraceRecord[])[] = [];
  let count = 0;
  for await (const list of readTrace(file, { pcShift: "auto" }).records()) {
    lists.push(list);
    if ((count += list.length) >= MOST_RECORDS) break;
  }
  return { name, records: lists.flat().slice(0, MOST_RECORDS) };
}

function runProgram(source: string): RecordTrace {
  const records: TraceRecord[] = [];
  luiPipe.run(luiPipe.assembleFile(fromRoot(`bench/programs/${source}`)), {
    onStep(step) {
      for (const { pc, target = 0, ...rest } of step.records)
        records.push(traceRecord({ ...rest, pc: pc >>> 2, target: target >>> 2 }));
    },
  });
  return { name: basename(source, ".s"), records };
}

export async function loadSuite(): Promise<Suite> {
  const loadPublic = (name: string, path: string): Promise<RecordTrace> => load(name, dataFile(`traces/${path}`));
  const values = await loadPublic("cbp2025/sample_int", "cbp2025/sample_int_trace.gz");
  const counted = [await loadPublic("cbp2016/SHORT_MOBILE-1", "cbp2016/SHORT_MOBILE-1.bt9.trace.gz"), values];
  const cbp2 = await inTurn(["compress", "crafty", "gcc", "gzip", "javac", "perlbmk", "twolf", "vortex"], (name) =>
    loadPublic(`cbp2/${name}`, `cbp2/${name}.trace.bz2`),
  );
  const programs = readdirSync(fromRoot("bench/programs")).sort().map(runProgram);
  return { programs, transfers: [...cbp2, ...counted], counted, values };
}

export const resultsOf = (
  subject: Subject,
  parameters: Settings,
  traces: readonly RecordTrace[],
): Promise<TraceResult[]> =>
  inTurn(traces, ({ records }) =>
    predictTrace(subject as RecordPredictor, records, { parameters: parameters as Record<string, never> }),
  );

export const missRate = ({ mispredictions, branches }: TraceResult): number => (100 * mispredictions) / branches;

/** The mean over the traces that have the figure. */
export const meanOf = (results: readonly TraceResult[], figure: (result: TraceResult) => number | null): number =>
  mean(results.flatMap((result) => figure(result) ?? []));

export const meanMissRate = async (
  subject: Subject,
  parameters: Settings,
  traces: readonly RecordTrace[],
): Promise<number> => meanOf(await resultsOf(subject, parameters, traces), missRate);

/** The best of the settings that `sweep` tries for a budget. */
export async function bestWithin(
  subject: Subject,
  given: Settings,
  kilobytes: number,
  traces: readonly RecordTrace[],
): Promise<number> {
  const fixed = Object.fromEntries(Object.entries(given).map(([name, value]) => [name, [value]]));
  const settings = chooseSettings(subject as RecordPredictor, fixed, [8192 * kilobytes]);
  return Math.min(...(await inTurn(settings, ({ parameters }) => meanMissRate(subject, parameters, traces))));
}

export const namesOf = (traces: readonly RecordTrace[], holds: (at: number) => boolean): string =>
  traces.flatMap(({ name }, at) => (holds(at) ? name : [])).join(", ") || "none";
