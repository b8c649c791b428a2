import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import type { Command } from "commander";
import { shellWord } from "../formats/shell.js";
import { isStandardOutput, writeWholeFile } from "../formats/write-file.js";
import { census } from "../netlist/census.js";
import { LatchworkError, plural } from "../netlist/errors.js";
import type { Netlist } from "../netlist/netlist.js";
import { formatTime } from "../netlist/time.js";
import { analyzeTiming } from "../testing/analyze-timing.js";
import { compareWithModel } from "../testing/compare.js";
import { Processor } from "../testing/processors/processor.js";
import { runStimulus } from "../testing/run-stimulus.js";
import { recordWaveform, simulateFromReset } from "../testing/simulate.js";
import { USUAL_STEPS } from "../testing/steps.js";
import type { Stimulus } from "../testing/stimulus.js";
import { runStreams } from "../testing/streams/run.js";
import { readStreamInputs, takesStreams } from "../testing/streams/stimulus.js";
import { CHECK_CYCLES, describeComparison, reportFailures } from "./check.js";
import { describeCensus } from "./elab.js";
import { failCheck } from "./failure.js";
import { claimOutputs } from "./files.js";
import { type LoadedDesign, loadDesign } from "./load-design.js";
import { print } from "./output.js";
import { writeReport } from "./report.js";
import { describeData, describeTotals } from "./run-text.js";
import { DEMONSTRATION_CYCLES, DEMONSTRATION_STEPS } from "./stimulus-options.js";
import { rate } from "./timing-text.js";

const FLAGSHIPS = ["bimode", "scalp-issuer", "harp-pipe"];

/** What a processor's waveform shows. */
const EXAMPLE_PROGRAM = "bubble-sort.s";

/** Clockless designs are checked with this percentage of spread in their delays. */
const SPREAD = 30;

function writeWaveform(netlist: Netlist, stimulus: Stimulus, file: string): void {
  if (takesStreams(netlist)) {
    const inputs = readStreamInputs(netlist, { stimulus, cycles: DEMONSTRATION_STEPS });
    runStreams(netlist, inputs, { stall: 0 }, { prepare: (sim) => recordWaveform(sim, { file }) });
    return;
  }
  const sim = simulateFromReset(netlist, { vcd: file });
  runStimulus(sim, { stimulus, cycles: DEMONSTRATION_CYCLES });
  sim.close();
}

function runExample(processor: Processor, vcd: string): void {
  const program = processor.assembleFile(
    new URL(`../../../designs/${processor.name}/programs/${EXAMPLE_PROGRAM}`, import.meta.url),
  );
  const result = processor.run(program, { vcd });
  print(
    [`${EXAMPLE_PROGRAM}: ${describeTotals(processor, result)}`, ...describeData(program, result)]
      .map((line) => `  ${line}\n`)
      .join(""),
  );
}

function showComparison(design: LoadedDesign, stimulus: Stimulus): void {
  const netlist = design.netlist();
  const hasStreams = takesStreams(netlist);
  const extent = hasStreams ? { cycles: USUAL_STEPS, spread: SPREAD } : { cycles: CHECK_CYCLES };
  const comparison = compareWithModel(netlist, design.model!, { stimulus, ...extent });
  print(`  ${describeComparison(netlist, comparison)}${hasStreams ? `, with delays spread by ${SPREAD}%` : ""}\n`);
  reportFailures(comparison);
}

function showTiming(netlist: Netlist): void {
  const { minPeriod, bundling, worstBundlingMargin, violations } = analyzeTiming(netlist);
  const figure =
    minPeriod === null
      ? `no clock; the worst of ${plural(bundling.length, "bundling margin")} is ${formatTime(worstBundlingMargin!)} with unit delays`
      : `the minimum period is ${rate(minPeriod)} with generic delays`;
  print(`  Timing: ${figure}\n`);
  for (const { message } of violations) failCheck(message);
}

async function demonstrate(name: string, folder: string): Promise<void> {
  const [dump, view, page] = ["vcd", "gtkw", "html"].map((extension) => join(folder, `${name}.${extension}`));
  claimOutputs([dump, page], [], {});
  const design = await loadDesign(name, {});
  const netlist = design.netlist();
  const stimulus = design.stimulus!(1);
  print(`${design.design!.summary}\n  ${describeCensus(name, census(netlist))}\n`);
  showComparison(design, stimulus);
  showTiming(netlist);

  if (design.design instanceof Processor) runExample(design.design as Processor, dump);
  else writeWaveform(netlist, stimulus, dump);
  // A view that is already there may hold the user's own changes.
  if (!existsSync(view))
    writeWholeFile(view, [readFileSync(new URL(`../../../waves/${name}.gtkw`, import.meta.url), "utf8")]);
  print(`  See its waveform with: gtkwave ${shellWord(dump)} ${shellWord(view)}\n`);
  await writeReport(name, design, { output: page, seed: 1 }, `npx latchwork sim ${name} --open`);
  print(`  Open its report in a browser: ${pathToFileURL(page).href}\n`);
}

export function define(command: Command): void {
  command
    .description("check and time the flagship designs, and write their waveforms and reports")
    .option("--waves <folder>", "where the waveforms, their GTKWave views and the reports go", "waves")
    .action(async ({ waves }: { waves: string }) => {
      if (isStandardOutput(waves)) throw new LatchworkError("--waves needs a folder");
      for (const name of FLAGSHIPS) await demonstrate(name, waves);
    });
}
