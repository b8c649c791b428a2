import { cpus } from "node:os";
import { hadesFigures, scalpFigures } from "./clockless-processors.js";
import { loadVerilog } from "./load.js";
import type { Target } from "./measure.js";
import { mipsPipes } from "./mips-pipes.js";
import { againstPeers } from "./peers.js";
import { predictors } from "./predict.js";
import { reportPages } from "./report.js";
import { millionGates } from "./scale.js";
import { startUp } from "./start-up.js";
import { timeIbex } from "./timing.js";

const BENCHMARKS: Readonly<Record<string, () => Target[]>> = {
  tuned: () => againstPeers("tuned"),
  untuned: () => againstPeers("untuned"),
  scale: millionGates,
  start: startUp,
  predict: predictors,
  load: loadVerilog,
  timing: timeIbex,
  report: reportPages,
  mips: mipsPipes,
  scalp: scalpFigures,
  hades: hadesFigures,
};

const wanted = process.argv.length > 2 ? process.argv.slice(2) : Object.keys(BENCHMARKS);
const unknown = wanted.find((name) => !(name in BENCHMARKS));
if (unknown !== undefined)
  throw new Error(`there is no benchmark "${unknown}"; choose from ${Object.keys(BENCHMARKS).join(", ")}`);

console.log(`${cpus()[0].model}, Node ${process.version}`);
for (const benchmark of wanted) {
  for (const { name, value, least = -Infinity, most = Infinity, detail } of BENCHMARKS[benchmark]()) {
    const isMet = value >= least && value <= most;
    const target = least > -Infinity ? `at least ${least}` : most < Infinity ? `at most ${most}` : undefined;
    const verdict = target === undefined ? "" : isMet ? "met" : "MISSED";
    console.log(
      `${verdict.padEnd(6)}  ${name}: ${value.toFixed(2)}${target ? ` (${target})` : ""}\n          ${detail}`,
    );
    if (!isMet) process.exitCode = 1;
  }
}
