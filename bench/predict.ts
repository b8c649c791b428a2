import { dataFile, latchwork, measure, ratioOf, type Target } from "./measure.js";

export function predictOnGates(): Target[] {
  const command = latchwork("predict", "bimode", dataFile("traces/ncsu/gcc_trace.txt.gz"), "--json");
  const [model, gates] = measure(command, [...command, "--gates"]);
  const [expected, found] = [model, gates].map(
    ({ stdout }) => (JSON.parse(stdout) as { mispredictions: number }).mispredictions,
  );
  if (expected !== found) throw new Error(`the gates missed ${found} times and the model ${expected}`);
  return [
    ratioOf("predict bimode on gcc: gates / model", gates, model, 4),
    { name: "predict bimode on gcc: peak MB with gates", value: gates.megabytes, most: 200, detail: `${found} misses` },
  ];
}
