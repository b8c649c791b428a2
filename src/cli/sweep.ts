import { availableParallelism } from "node:os";
import { join } from "node:path";
import { type Command, InvalidArgumentError } from "commander";
import { plural } from "../netlist/errors.js";
import { Journal, RESUMES } from "../sweep/journal.js";
import { OUTPUT_NAMES, outputsIn } from "../sweep/outputs.js";
import { candidatesOf, type Shard, workOf } from "../sweep/plan.js";
import { bestPoints } from "../sweep/points.js";
import { startWorkers } from "../sweep/pool.js";
import { Runner } from "../sweep/runner.js";
import { USUAL_SIZES } from "../sweep/settings.js";
import { parseSizes } from "../sweep/sizes.js";
import { claimOutputs } from "./files.js";
import { asArgument, wholeNumber } from "./flag-values.js";
import { droppedBitsWarning } from "./load-predictor.js";
import { addJsonOption, addParameterOptions, addTraceOptions } from "./options.js";
import { printResult, warn } from "./output.js";
import { ProgressBar } from "./progress-bar.js";
import { merge } from "./sweep-merge.js";
import { type PlanFlags, planSweep } from "./sweep-plan.js";
import { conclude, describeRuns } from "./sweep-results.js";
import { work } from "./sweep-worker.js";

interface SweepFlags extends PlanFlags {
  readonly output?: string;
  readonly shard?: Shard;
  readonly jobs?: number;
  readonly json?: boolean;
}

const [USUAL_FOLDER, MOST_SHARDS] = ["sweep", 100_000];

function parseShard(text: string): Shard {
  const [, index, count] = (/^(\d+)\/(\d+)$/.exec(text) ?? []).map(Number);
  if (index >= 1 && index <= count && count <= MOST_SHARDS) return { index, count };
  throw new InvalidArgumentError("Write it as I/N, with I from 1 to N, as in 3/8.");
}

function folderName(text: string): string {
  if (text !== "-" && !/\.(csv|svg|jsonl?)$/i.test(text)) return text;
  throw new InvalidArgumentError(`Name a folder. It will hold ${OUTPUT_NAMES.join(", ")}.`);
}

/** The process still ends by the signal, so that a shell's loop stops too. */
function explainInterruptions(progress: ProgressBar): void {
  for (const signal of ["SIGINT", "SIGTERM"] as const)
    process.once(signal, () => {
      progress.clear();
      console.error(`Interrupted. ${RESUMES}`);
      process.kill(process.pid, signal);
    });
}

async function sweep(texts: string[], flags: SweepFlags): Promise<void> {
  const plan = await planSweep(texts, flags);
  const { output: folder = USUAL_FOLDER, shard = { index: 1, count: 1 }, jobs = availableParallelism() } = flags;
  const file = join(folder, flags.shard ? `shard-${shard.index}-of-${shard.count}.jsonl` : "journal.jsonl");
  claimOutputs([file, ...outputsIn(folder)], plan.traces, flags);
  const [journal, candidates] = [new Journal(file, plan, shard), candidatesOf(plan)];
  const share = workOf(plan, candidates, shard);
  const runs = share.runs.reduce((total, run) => total + run.candidates.length, 0);

  const progress = new ProgressBar(plural(runs, "run"));
  explainInterruptions(progress);
  const workers = await startWorkers(jobs, { script: new URL("../cli/sweep-worker.cjs", import.meta.url), work });
  const runner: Runner = new Runner(plan, journal, workers, {
    onJob: () => progress.update((runner.made + runner.resumed) / runs),
    onWarning(message) {
      progress.clear();
      warn(message);
    },
    onDroppedBits: droppedBitsWarning(plan.pcShift, () => progress.clear()),
  });
  try {
    await runner.run(share.runs);
    // A shard cannot know which settings will win.
    await runner.time(shard.count > 1 ? share.timings : [...new Set(bestPoints(plan, candidates, journal).values())]);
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
    .option(output, "where the results go (beside the first shard)", folderName)
    .action(merge);
}
