import { copyFileSync, existsSync } from "node:fs";
import { join } from "node:path";
import type { Command } from "commander";
import { withFile } from "../formats/file-errors.js";
import { census } from "../netlist/census.js";
import { compareWithModel } from "../testing/compare.js";
import { runStimulus } from "../testing/run-stimulus.js";
import { simulateFromReset } from "../testing/simulate.js";
import { CHECK_CYCLES, describeComparison, reportFailures } from "./check.js";
import { describeCensus } from "./elab.js";
import { loadDesign } from "./load-design.js";
import { DEMONSTRATION_CYCLES } from "./sim.js";
import { print } from "./output.js";

const FLAGSHIPS = ["bimode"];

async function demonstrate(name: string, folder: string): Promise<void> {
  const design = await loadDesign(name, {});
  const netlist = design.netlist();
  const stimulus = design.stimulus!(1);
  print(`${design.design!.summary}\n  ${describeCensus(name, census(netlist))}\n`);
  const comparison = compareWithModel(netlist, design.model!, { stimulus, cycles: CHECK_CYCLES });
  print(`  ${describeComparison(comparison)}\n`);
  reportFailures(comparison);

  const [dump, view] = [join(folder, `${name}.vcd`), join(folder, `${name}.gtkw`)];
  const sim = simulateFromReset(netlist, { vcd: dump });
  runStimulus(sim, { stimulus, cycles: DEMONSTRATION_CYCLES });
  sim.close();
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
