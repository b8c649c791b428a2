// Decodes a trace, then runs the gshare model over it through the public API, and prints each round's misses and seconds.
import { predictTrace, readTrace } from "latchwork";
import { gshare } from "latchwork/designs";

const [file, indexBits, historyBits, rounds] = process.argv.slice(2);
const batches = [];
for await (const { count, pc, taken } of readTrace(file))
  batches.push({ count, pc: pc.slice(0, count), taken: taken.slice(0, count) });

const parameters = { indexBits: Number(indexBits), historyBits: Number(historyBits) };
for (let round = 0; round < rounds; round++) {
  const start = performance.now();
  const { mispredictions } = await predictTrace(gshare, batches, { parameters });
  console.log(mispredictions, (performance.now() - start) / 1000);
}
