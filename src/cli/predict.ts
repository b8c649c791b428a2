import { basename } from "node:path";
import { type Command, Option } from "commander";
import type { EngineName } from "../gatesim/engine.js";
import { formatProblem, LatchworkError, plural, withCommas } from "../netlist/errors.js";
import { predictTrace, type TraceResult } from "../testing/predict-trace.js";
import { Predictor } from "../testing/predictor.js";
import { simulateFromReset } from "../testing/simulate.js";
import { ExitStatus } from "./failure.js";
import { loadDesign } from "./load-design.js";
import { addDesignOptions, type DesignFlags, wholeNumber } from "./options.js";
import { percent, printResult, ProgressBar, table, warn } from "./output.js";

interface PredictFlags extends DesignFlags {
  readonly gates?: boolean;
  readonly engine?: EngineName;
  readonly pcShift: number;
}

type Totals = Pick<TraceResult, "branches" | "mispredictions" | "mismatches">;

function row(title: string, { branches, mispredictions }: Totals): string[] {
  return [title, withCommas(branches), withCommas(mispredictions), percent(mispredictions, branches)];
}

function reportMismatch(file: string, { firstMismatch, mismatches }: TraceResult): void {
  if (!firstMismatch) return;
  const { branch, pc, gates } = firstMismatch;
  const problem = `the gates differ from the model on ${plural(mismatches, "branch", "branches")}, first on number ${branch + 1} (pc 0x${pc.toString(16)})`;
  console.error(
    `error: ${formatProblem(`${problem}, which they predict ${gates ? "taken" : "not taken"}`, undefined, { file, line: 0 })}`,
  );
  process.exitCode = ExitStatus.circuitFailed;
}

async function run(argument: string, files: string[], flags: PredictFlags): Promise<void> {
  const loaded = await loadDesign(argument, flags);
  const { design, parameters } = loaded;
  if (!(design instanceof Predictor))
    throw new LatchworkError(`${loaded.name} is not a branch predictor`, "Make one with definePredictor().");
  const { pcShift } = flags;
  let engine: EngineName | undefined;
  let hasWarned = false;
  const traces: (TraceResult & { file: string })[] = [];
  for (const file of files) {
    const sim = flags.gates ? simulateFromReset(loaded.netlist(), { engine: flags.engine }) : undefined;
    const progress = new ProgressBar(basename(file));
    const onDroppedBits = (line: number): void => {
      if (hasWarned) return;
      hasWarned = true;
      progress.clear();
      warn(
        formatProblem(
          `--pc-shift ${pcShift} drops address bits that are not zero`,
          "If the instructions are not aligned, use --pc-shift 0.",
          { file, line },
        ),
      );
    };
    try {
      traces.push({
        file,
        ...(await predictTrace(file, design.start(parameters), sim, {
          pcShift,
          onDroppedBits,
          onProgress: (done) => progress.update(done),
        })),
      });
    } finally {
      progress.clear();
    }
    engine = sim?.engine;
  }
  const sum = (key: keyof Totals): number => traces.reduce((total, trace) => total + trace[key], 0);
  const totals = { branches: sum("branches"), mispredictions: sum("mispredictions"), mismatches: sum("mismatches") };
  const storageBits = design.storageBits(parameters);
  const how = engine
    ? `gates on the ${engine} engine, ${plural(totals.mismatches, "mismatch", "mismatches")} with the model`
    : "model only";
  printResult(flags.json, { ...totals, storageBits, engine, parameters, traces }, () => [
    `${design.name}: ${plural(storageBits, "bit")} of storage; ${how}`,
    ...table([
      ["trace", "branches", "mispredictions", "rate"],
      ...traces.map((trace) => row(trace.file, trace)),
      ...(traces.length > 1 ? [row("total", totals)] : []),
    ]),
  ]);
  for (const trace of traces) reportMismatch(trace.file, trace);
}

export function define(command: Command): void {
  addDesignOptions(command)
    .description("run a branch predictor on traces, starting afresh for each")
    .argument("<predictor>", "a built-in name, or a file that exports a definePredictor()")
    .argument("<trace...>", "text traces, plain or gzipped; - is standard input")
    .option("--gates", "run the netlist in step with the model")
    .addOption(
      new Option("--engine <name>", "the engine for the gates").choices(["event", "compiled"]).implies({ gates: true }),
    )
    .option("--pc-shift <bits>", "how many low address bits to drop", wholeNumber(0, 31), 2)
    .action(run);
}
