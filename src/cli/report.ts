import { statSync } from "node:fs";
import { type Command, Option } from "commander";
import { shellWord } from "../formats/shell.js";
import { LatchworkError, plural } from "../netlist/errors.js";
import { formatTime } from "../netlist/time.js";
import { present, type ReportData } from "../report/data.js";
import { gatherReport } from "../report/gather/report.js";
import type { RunPlan } from "../report/gather/trials.js";
import { savePage } from "../report/save-page.js";
import { readVectors } from "../testing/run-vectors.js";
import { atMost } from "../testing/stimulus.js";
import { refuseStreamOptions } from "../testing/streams/compare.js";
import { takesStreams } from "../testing/streams/stimulus.js";
import { checkTimingOptions } from "../timing/options.js";
import { refuseClockFlags } from "./clock-flags.js";
import { failCheck } from "./failure.js";
import { claimOutputs } from "./files.js";
import { type LoadedDesign, loadDesign, startingOptions, withModelFrom } from "./load-design.js";
import {
  addConstraintOptions,
  addEngineOptions,
  addModelOption,
  addNetlistOptions,
  addStreamOptions,
  clockOptions,
  type DesignFlags,
  type EngineFlags,
  simulatorOptions,
} from "./options.js";
import { printResult, warn } from "./output.js";
import {
  addStimulusOptions,
  DEMONSTRATION_CYCLES,
  DEMONSTRATION_STEPS,
  loadImages,
  stimulusFiles,
  type StimulusFlags,
} from "./stimulus-options.js";
import { watching, type WatchFlags } from "./watch.js";

interface ReportFlags extends DesignFlags, EngineFlags, StimulusFlags, WatchFlags {
  readonly output: string;
  readonly model?: string;
  readonly sdc?: string;
  readonly asynchronous?: boolean;
}

/** The flags that a `sim` of the same run does without. All the others are its flags too. */
const REPORT_ONLY = ["--output", "--model", "--sdc", "--asynchronous", "--json", "--watch", "--cycles"];

async function planRun(design: LoadedDesign, flags: ReportFlags): Promise<RunPlan> {
  const netlist = design.netlist();
  const hasStreams = takesStreams(netlist);
  refuseStreamOptions(netlist, flags);
  if (hasStreams) refuseClockFlags(netlist, flags);
  if (hasStreams && flags.vectors !== undefined)
    throw new LatchworkError(`${design.name} has channels, and --vectors works in cycles`);
  const { seed, random, stall = 0, timeout, cycles = hasStreams ? DEMONSTRATION_STEPS : DEMONSTRATION_CYCLES } = flags;
  const own = random === undefined || hasStreams ? design.stimulus?.(seed) : undefined;
  return {
    options: startingOptions(design, simulatorOptions(flags)),
    streamOptions: { stall, timeout, orderWithin: design.orderWithin },
    stimulus: { ...atMost(own, random ?? cycles), seed },
    // A model knows nothing of a loaded memory, and may refuse inputs that its own stimulus never gives.
    model: !flags.load && (own !== undefined || !design.stimulus) ? design.model : undefined,
    vectors:
      flags.vectors === undefined ? undefined : await readVectors(flags.vectors, netlist, { scope: flags.scope }),
    prepare: (sim) => loadImages(sim, flags),
  };
}

/** The `sim` command for the same run, in the user's own words. */
function suggestedCommand(argument: string, design: LoadedDesign, flags: ReportFlags, command: Command): string {
  const words = process.argv.slice(3).flatMap((word, at, all) => {
    const option = command.options.find(
      ({ long, short }) => word.split("=")[0] === long || (short && word.startsWith(short)),
    );
    if (!option || REPORT_ONLY.includes(option.long!)) return [];
    return option.required && (word === option.long || word === option.short) ? [word, all[at + 1]] : [word];
  });
  const { random, vectors, cycles } = flags;
  const count =
    design.stimulus || takesStreams(design.netlist())
      ? cycles && `--cycles ${cycles}`
      : `--random ${cycles ?? DEMONSTRATION_CYCLES}`;
  const stimulus = (random ?? vectors) === undefined && count ? [count] : [];
  return ["npx latchwork sim", ...[argument, ...words].map(shellWord), ...stimulus, "--open"].join(" ");
}

function printOutcome(name: string, data: ReportData, { output, json }: ReportFlags): void {
  const [run, timing] = [present(data.run), present(data.timing)];
  const {
    engine = null,
    cycles = 0,
    compared = 0,
    mismatches = 0,
    violations = 0,
    hazards = 0,
    warnings = [],
  } = run ?? {};
  const { minPeriod = null, passed: meetsTiming = null } = timing ?? {};
  const { size: bytes } = statSync(output);
  printResult(
    json,
    { file: output, bytes, engine, cycles, compared, mismatches, violations, hazards, minPeriod, meetsTiming },
    () => [
      ...(run
        ? [
            `${name}: ${run.summary}, ${compared > 0 ? `${plural(mismatches, "mismatch", "mismatches")}, ` : ""}${plural(violations, "violation")}`,
          ]
        : []),
      ...(timing
        ? [
            `Timing is ${meetsTiming ? "met" : "not met"}${minPeriod === null ? "" : `; the minimum period is ${formatTime(minPeriod)}`}`,
          ]
        : []),
      `Wrote ${output} (${(bytes / 1e6).toFixed(1)} MB); open it in a browser`,
    ],
  );
  for (const [part, what] of [
    [data.run, "waveforms"],
    [data.timing, "timing"],
  ] as const)
    if ("absent" in part) warn(`the page has no ${what}: ${part.absent}`);
  for (const warning of warnings) warn(warning);
  if (hazards > 0)
    warn(`${plural(hazards, "hazard")}, the first a ${run!.marks.find(({ kind }) => kind === "hazard")!.message}`);
  for (const failure of [run?.marks.find(({ kind }) => kind !== "hazard")?.message, timing?.violations.at(0)])
    if (failure) failCheck(failure);
}

/** Runs and times a design, and saves the page. `gtkwaveCommand` is what the page suggests for the whole waveform. */
export async function writeReport(
  argument: string,
  design: LoadedDesign,
  flags: ReportFlags,
  gtkwaveCommand: string,
): Promise<ReportData> {
  const { output, delays, sdc, asynchronous } = flags;
  const run = await planRun(design, flags);
  claimOutputs([output], [argument, flags.model, sdc, ...stimulusFiles(flags)], flags);
  const timing = { ...clockOptions(flags), delays: delays === "zero" ? undefined : delays, sdc, asynchronous };
  checkTimingOptions(timing);
  const settings = Object.entries(flags.param ?? {}).map(([key, value]) => `${key}=${value}`);
  const data = gatherReport(design.netlist(), {
    title: [design.name, ...settings].join(" "),
    gtkwaveCommand,
    run,
    timing,
  });
  savePage(data, output);
  return data;
}

async function run(argument: string, flags: ReportFlags, command: Command): Promise<void> {
  const { output } = flags;
  if (!/\.html?$/i.test(output))
    throw new LatchworkError(
      "a report is a web page",
      "End the name with .html. For a picture, use elab -o FILE.svg.",
      { file: output, line: 0 },
    );
  const design = await withModelFrom(flags.model, await loadDesign(argument, flags));
  const data = await writeReport(argument, design, flags, suggestedCommand(argument, design, flags, command));
  printOutcome(design.name, data, flags);
}

export function define(command: Command): void {
  addConstraintOptions(
    addModelOption(addStimulusOptions(addStreamOptions(addEngineOptions(addNetlistOptions(command))))),
  )
    .description("write one web page with a design's schematics, waveforms, timing and cost")
    .addOption(new Option("-o, --output <file>", "the page").default("report.html"));
  watching(command, run);
}
