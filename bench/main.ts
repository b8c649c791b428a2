import { cpus } from "node:os";
import { loadVerilog } from "./load.js";
import type { Target } from "./measure.js";
import { predictOnGates } from "./predict.js";

const BENCHMARKS: Readonly<Record<string, () => Target[]>> = { predict: predictOnGates, load: loadVerilog };

const wanted = process.argv.length > 2 ? process.argv.slice(2) : Object.keys(BENCHMARKS);
const unknown = wanted.find((name) => !(name in BENCHMARKS));
if (unknown !== undefined)
  throw new Error(`there is no benchmark "${unknown}"; choose from ${Object.keys(BENCHMARKS).join(", ")}`);

console.log(`${cpus()[0].model}, Node ${process.version}`);
for (const { name, value, most, detail } of wanted.flatMap((each) => BENCHMARKS[each]())) {
  console.log(`${value <= most ? "met   " : "MISSED"}  ${name}: ${value.toFixed(2)} (at most ${most}; ${detail})`);
  if (!(value <= most)) process.exitCode = 1;
}
