import { copyFileSync, existsSync } from "node:fs";
import { join } from "node:path";
import type { Command } from "commander";
import { withFile } from "../formats/file-errors.js";
import { census } from "../netlist/census.js";
import type { Netlist } from "../netlist/netlist.js";
import { compareWithModel } from "../testing/compare.js";
import { Processor } from "../testing/processors/processor.js";
import { runStimulus } from "../testing/run-stimulus.js";
import { recordWaveform, simulateFromReset } from "../testing/simulate.js";
import type { Stimulus } from "../testing/stimulus.js";
import { runStreams } from "../testing/streams/run.js";
import { readStreamInputs, takesStreams, USUAL_STEPS } from "../testing/streams/stimulus.js";
import { CHECK_CYCLES, describeComparison, reportFailures } from "./check.js";
import { describeCensus } from "./elab.js";
import { loadDesign } from "./load-design.js";
import { describeData, describeTotals } from "./run-text.js";
import { DEMONSTRATION_CYCLES, DEMONSTRATION_STEPS } from "./stimulus-options.js";
import { print } from "./output.js";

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

async function demonstrate(name: string, folder: string): Promise<void> {
  const design = await loadDesign(name, {});
  const netlist = design.netlist();
  const stimulus = design.stimulus!(1);
  print(`${design.design!.summary}\n  ${describeCensus(name, census(netlist))}\n`);
  const hasStreams = takesStreams(netlist);
  const extent = hasStreams ? { cycles: USUAL_STEPS, spread: SPREAD } : { cycles: CHECK_CYCLES };
  const comparison = compareWithModel(netlist, design.model!, { stimulus, ...extent });
  print(`  ${describeComparison(netlist, comparison)}${hasStreams ? `, with delays spread by ${SPREAD}%` : ""}\n`);
  reportFailures(comparison);

  const [dump, view] = [join(folder, `${name}.vcd`), join(folder, `${name}.gtkw`)];
  if (design.design instanceof Processor) runExample(design.design as Processor, dump);
  else writeWaveform(netlist, stimulus, dump);
  // A view that is already there may hold the user's own changes.
  if (!existsSync(view))
    withFile("write", view, () => copyFileSync(new URL(`../../../waves/${name}.gtkw`, import.meta.url), view));
  print(`  See its waveform with: gtkwave ${dump} ${view}\n`);
}

export function define(command: Command): void {
  command
    .description("check the flagship designs against their models, and write their waveforms")
    .option("--waves <folder>", "where the waveforms and their GTKWave views go", "waves")
    .action(async ({ waves }: { waves: string }) => {
      for (const name of FLAGSHIPS) await demonstrate(name, waves);
    });
}
