import { readdirSync, statSync } from "node:fs";
import { availableParallelism } from "node:os";
import { dirname, join } from "node:path";
import { type Command, InvalidArgumentError } from "commander";
import { LatchworkError, plural, withCommas } from "../netlist/errors.js";
import type { Findings } from "../sweep/findings.js";
import { Journal, readJournal } from "../sweep/journal.js";
import { mergeJournals } from "../sweep/merge.js";
import { OUTPUT_NAMES, writeOutputs } from "../sweep/outputs.js";
import { candidatesOf, type Plan, type Shard, workOf } from "../sweep/plan.js";
import { bestPoints, describeParameters, measureNames, type Point } from "../sweep/points.js";
import { Runner } from "../sweep/runner.js";
import { USUAL_SIZES } from "../sweep/settings.js";
import { formatSize, parseSizes } from "../sweep/sizes.js";
import { droppedBitsWarning } from "./load-predictor.js";
import { addJsonOption, addParameterOptions, addTraceOptions, asArgument, wholeNumber } from "./options.js";
import { printResult, ProgressBar, table, warn } from "./output.js";
import { refuseOverwrites } from "./protect-inputs.js";
import { type PlanFlags, planSweep } from "./sweep-plan.js";
import { startWorkers } from "./sweep-pool.js";

interface SweepFlags extends PlanFlags {
  readonly output?: string;
  readonly shard?: Shard;
  readonly jobs?: number;
  readonly json?: boolean;
}

const [USUAL_FOLDER, MOST_SHARDS] = ["sweep", 100_000];
const SCORED_ON = { target: "every transfer, with its target", value: "register writes" };
const SIGNAL_STATUSES = { SIGINT: 130, SIGTERM: 143 };

function parseShard(text: string): Shard {
  const [, index, count] = (/^(\d+)\/(\d+)$/.exec(text) ?? []).map(Number);
  if (index >= 1 && index <= count && count <= MOST_SHARDS) return { index, count };
  throw new InvalidArgumentError("Write it as I/N, with I from 1 to N, as in 3/8.");
}

function folderName(text: string): string {
  if (!/\.(csv|svg|jsonl?)$/i.test(text)) return text;
  throw new InvalidArgumentError(`Name a folder. It will hold ${OUTPUT_NAMES.join(", ")}.`);
}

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

async function conclude(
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

const describeRuns = (runs: number, resumed: number = 0): string =>
  `${plural(runs, "run")}${resumed > 0 ? ` (${withCommas(resumed)} from the journal)` : ""}`;

function explainInterruptions(progress: ProgressBar): void {
  for (const [signal, status] of Object.entries(SIGNAL_STATUSES))
    process.once(signal, () => {
      progress.clear();
      console.error("Interrupted. The finished runs are kept, and the same command resumes.");
      process.exit(status);
    });
}

async function sweep(texts: string[], flags: SweepFlags): Promise<void> {
  const plan = await planSweep(texts, flags);
  const { output: folder = USUAL_FOLDER, shard = { index: 1, count: 1 }, jobs = availableParallelism() } = flags;
  const file = join(folder, flags.shard ? `shard-${shard.index}-of-${shard.count}.jsonl` : "journal.jsonl");
  refuseOverwrites(plan.traces, [file, ...OUTPUT_NAMES.map((name) => join(folder, name))]);
  const [journal, candidates] = [new Journal(file, plan, shard), candidatesOf(plan)];
  const work = workOf(plan, candidates, shard);
  const runs = work.runs.reduce((total, run) => total + run.candidates.length, 0);

  const progress = new ProgressBar(plural(runs, "run"));
  explainInterruptions(progress);
  const runner: Runner = new Runner(plan, journal, await startWorkers(jobs), {
    onJob: () => progress.update((runner.made + runner.resumed) / runs),
    onWarning(message) {
      progress.clear();
      warn(message);
    },
    onDroppedBits: droppedBitsWarning(plan.pcShift, () => progress.clear()),
  });
  try {
    await runner.run(work.runs);
    // A shard cannot know which settings will win.
    await runner.time(shard.count > 1 ? work.timings : [...new Set(bestPoints(plan, candidates, journal).values())]);
  } finally {
    progress.clear();
    await runner.close();
  }
  const { resumed } = runner;
  if (!flags.shard) return conclude(folder, plan, journal, flags.json, resumed);
  printResult(flags.json, { runs, resumed, files: [file], shard }, () => [
    `Shard ${shard.index} of ${shard.count}: ${describeRuns(runs, resumed)}. Wrote ${file}.`,
  ]);
}

function shardsIn(path: string): string[] {
  if (!statSync(path, { throwIfNoEntry: false })?.isDirectory()) return [path];
  const names = readdirSync(path).filter((name) => /^shard-\d+-of-\d+\.jsonl$/.test(name));
  if (names.length > 0) return names.sort().map((name) => join(path, name));
  throw new LatchworkError("this folder holds no shards", "A sweep with --shard I/N writes one.", {
    file: path,
    line: 0,
  });
}

async function merge(paths: string[], _: unknown, command: Command): Promise<void> {
  const { parent } = command;
  const needless = parent!.options.find(
    (option) =>
      !["output", "json"].includes(option.attributeName()) &&
      parent!.getOptionValueSource(option.attributeName()) === "cli",
  );
  if (needless) throw new LatchworkError(`${needless.long} is not for merge: the shards say what was swept`);
  const files = paths.flatMap(shardsIn);
  const { output: folder = dirname(files[0]), json } = command.optsWithGlobals<SweepFlags>();
  const { plan, findings } = mergeJournals(files.map(readJournal));
  refuseOverwrites(
    files,
    OUTPUT_NAMES.map((name) => join(folder, name)),
  );
  await conclude(folder, plan, findings, json);
}

export function define(command: Command): void {
  const output = "-o, --output <folder>";
  addTraceOptions(addParameterOptions(command))
    .description("find each predictor's best setting for each size, on many traces; write tables and plots")
    .usage("<predictor>... --traces <file...> [options]")
    .argument("[predictor...]", "a built-in name or a file, with any parameters of its own: skewed:enhanced=true")
    .option("--traces <file...>", "the traces; - is standard input")
    .option(
      "--sizes <list>",
      `the budgets, such as 256B,1KB..8KB; a range doubles (${USUAL_SIZES})`,
      asArgument(parseSizes),
    )
    .option("--branches <number>", "use only so many from the start of each trace", wholeNumber(1))
    .option(output, `where the results go, and the journal that it resumes from (${USUAL_FOLDER})`, folderName)
    .option("--jobs <number>", "how many workers (one for each core)", wholeNumber(1, 1024))
    .option("--shard <i/n>", "do only this part, from 1/N to N/N, for sweep merge to join", parseShard)
    .addHelpText(
      "after",
      "\nA parameter may take several values, of which the best is kept: -p runBits=2..5 or -p scheme=GAs,PAs.",
    )
    .action(sweep);
  addJsonOption(command.command("merge"))
    .description("join the shards of a sweep into its tables and plots")
    .argument("<file...>", "every shard's .jsonl file, or their folder")
    .option(output, "where the results go (beside the first shard)")
    .action(merge);
}
