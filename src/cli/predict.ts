import { basename } from "node:path";
import { type Command, Option } from "commander";
import type { PcShift } from "../formats/trace/decoder.js";
import { readTrace } from "../formats/trace/read.js";
import { writeWholeFile } from "../formats/write-file.js";
import type { EngineName } from "../gatesim/engine.js";
import { formatProblem, LatchworkError, plural, withCommas } from "../netlist/errors.js";
import { biasPlot } from "../report/plots/bias.js";
import { predictTrace } from "../testing/predictors/predict-trace.js";
import { type RecordScores, totalScores } from "../testing/predictors/records/scores.js";
import type { TraceResult } from "../testing/predictors/result.js";
import { describeAnalysis } from "./analysis-text.js";
import { failCheck } from "./failure.js";
import { claimOutputs, refuseRepeatedStdin, requireSvg } from "./files.js";
import { wholeNumber } from "./flag-values.js";
import { loadedFrom } from "./load-design.js";
import { droppedBitsWarning, loadPredictor } from "./load-predictor.js";
import { addDesignOptions, addTraceOptions, type DesignFlags, engineOption } from "./options.js";
import { printResult } from "./output.js";
import { ProgressBar } from "./progress-bar.js";
import { describeRegisters, describeScores, scoredNoun } from "./record-text.js";
import { percent, table, wrote } from "./text.js";

interface PredictFlags extends DesignFlags {
  readonly gates?: boolean;
  readonly engine?: EngineName;
  readonly pcShift: PcShift;
  readonly analyze?: boolean;
  readonly worst?: number;
  readonly window?: number;
  readonly plot?: string;
}

const CBP2_NOTE = "A CBP-2 file does not count its instructions: 100 million are assumed, as in a whole trace.";

type FileResult = TraceResult & { readonly file: string };
type Totals = Pick<
  TraceResult,
  "branches" | "mispredictions" | "mismatches" | "instructions" | "missesPer1000Instructions" | keyof RecordScores
>;

function totalOf(traces: readonly TraceResult[]): Totals {
  const sum = (key: Exclude<keyof Totals, keyof RecordScores>): number =>
    traces.reduce((total, trace) => total + (trace[key] ?? NaN), 0);
  const [mispredictions, instructions] = [sum("mispredictions"), sum("instructions") || undefined];
  const missesPer1000Instructions = instructions && (1000 * mispredictions) / instructions;
  return {
    branches: sum("branches"),
    mispredictions,
    mismatches: sum("mismatches"),
    instructions,
    missesPer1000Instructions,
    ...totalScores(traces),
  };
}

function describeTraces(traces: readonly FileResult[], totals: Totals): string[] {
  const hasInstructions = traces.some((trace) => trace.instructions !== undefined);
  const shown = [...traces, ...(traces.length > 1 ? [{ ...totals, file: "total" }] : [])];
  const rows = shown.map((trace) => [
    ...[trace.file, withCommas(trace.branches), withCommas(trace.mispredictions)],
    ...[percent(trace.mispredictions, trace.branches), trace.missesPer1000Instructions?.toFixed(3) ?? ""],
  ]);
  const heading = [
    "trace",
    scoredNoun(totals),
    "mispredictions",
    "rate",
    hasInstructions ? "per 1000 instructions" : "",
  ];
  return [...table([heading, ...rows]), ...describeScores(shown)];
}

function reportMismatch({ file, firstMismatch, mismatches, values }: FileResult): void {
  if (!firstMismatch) return;
  const { branch, pc, gates, model, output } = firstMismatch;
  const problem = `the gates differ from the model on ${values ? plural(mismatches, "write") : plural(mismatches, "branch", "branches")}, first on number ${branch + 1} (pc 0x${pc.toString(16)})`;
  const elsewhere = output === undefined ? "in the cycles before its fetch" : `in the output "${output}"`;
  const how = gates === model ? elsewhere : `which they predict ${gates ? "taken" : "not taken"}`;
  failCheck(formatProblem(`${problem}, ${how}`, undefined, { file, line: 0 }));
}

function savePlot(file: string, name: string, traces: readonly FileResult[]): void {
  const panels = traces.flatMap(({ file: trace, analysis }) =>
    analysis?.bias ? [{ title: `${name} on ${basename(trace)}`, bias: analysis.bias }] : [],
  );
  if (panels.length === 0)
    throw new LatchworkError(
      `there are no bias classes to plot, since no prediction of ${name} comes from one counter`,
      "A model names its counter in explain().",
    );
  writeWholeFile(file, [biasPlot(panels)]);
}

async function run(argument: string, files: string[], flags: PredictFlags): Promise<void> {
  const predictor = await loadPredictor(argument, flags.top);
  const loaded = loadedFrom(predictor, flags);
  const { parameters } = loaded;
  const { pcShift, worst, window, plot } = flags;
  requireSvg(plot, "a plot");
  claimOutputs([plot], [argument, ...files], flags);
  refuseRepeatedStdin(files);
  const storageBits = predictor.storageBits(parameters);
  const gates = flags.gates && loaded.netlist();
  const options = { parameters, gates, engine: flags.engine, analyze: flags.analyze && { worst, window } };

  let progress: ProgressBar | undefined;
  const onDroppedBits = droppedBitsWarning(pcShift, () => progress?.clear());
  const traces: FileResult[] = [];
  for (const file of files) {
    const bar = (progress = new ProgressBar(basename(file)));
    const trace = readTrace(file, { pcShift, onDroppedBits, onProgress: (done) => bar.update(done) });
    traces.push({ file, ...(await predictTrace(predictor, trace, options).finally(() => bar.clear())) });
  }

  const [totals, { engine }] = [totalOf(traces), traces[0]];
  const how = engine
    ? `gates on the ${engine} engine, ${plural(totals.mismatches, "mismatch", "mismatches")} with the model`
    : "model only";
  if (plot !== undefined) savePlot(plot, predictor.name, traces);
  printResult(flags.json, { ...totals, storageBits, engine, parameters, traces }, () => [
    `${predictor.name}: ${plural(storageBits, "bit")} of storage; ${how}`,
    ...describeTraces(traces, totals),
    ...(traces.some(({ format }) => format === "CBP-2") ? [CBP2_NOTE] : []),
    ...traces.flatMap((trace) =>
      trace.analysis ? ["", `${trace.file}:`, ...describeAnalysis(trace.analysis, trace)] : [],
    ),
    ...traces.flatMap(({ file, registers }) => (registers ? ["", `${file}:`, ...describeRegisters(registers)] : [])),
    ...wrote(plot),
  ]);
  traces.forEach(reportMismatch);
}

export function define(command: Command): void {
  const ofAnalysis = (flags: string, description: string): Option =>
    new Option(flags, description).implies({ analyze: true });
  addTraceOptions(addDesignOptions(command))
    .description("run a predictor on traces, starting afresh for each")
    .argument("<predictor>", "a built-in name, or a file that exports a definePredictor()")
    .argument(
      "<trace...>",
      "ours, NC State, UC San Diego, CBP-2, BT9 or CBP 2025; plain, gzip or bzip2; - is standard input",
    )
    .option("--gates", "run the netlist in step with the model")
    .addOption(engineOption("the simulator for the gates, which it implies").implies({ gates: true }))
    .option(
      "--analyze",
      "add the worst branches, bias classes, aliasing, transitional errors and coverage, or value locality",
    )
    .addOption(ofAnalysis("--worst <number>", "how many of the worst branches to list (16)").argParser(wholeNumber(0)))
    .addOption(
      ofAnalysis("--window <branches>", "the stretch in which misses are ranked (2,000,000)").argParser(wholeNumber(1)),
    )
    .addOption(ofAnalysis("--plot <file.svg>", "draw each counter's bias classes"))
    .action(run);
}
