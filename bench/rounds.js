// Runs a netlist through the public API, and prints each round's signature and seconds. Round r starts from seed r.

/** Users cannot turn that off, so this reaches into the source. */
async function withoutSkippingIdleLogic() {
  const jiti = (await import("jiti")).createJiti(import.meta.url);
  (await jiti.import("../src/gatesim/compiled/cycle.ts")).TUNING.idle.cycles = Infinity;
  return jiti.import("../src/index.ts");
}

const { file, cycles, rounds, seconds = 0, lanes, options, keepsIdleLogic } = JSON.parse(process.argv[2]);
const { loadNetlist, simulate, simulateLanes } = await (keepsIdleLogic
  ? withoutSkippingIdleLogic()
  : import("latchwork"));
const netlist = loadNetlist(file);
const sim = lanes ? simulateLanes(netlist, { lanes }) : simulate(netlist, { init: 0, ...options });
const end = performance.now() + 1000 * seconds;
for (let round = 1; round <= rounds || performance.now() < end; round++) {
  const start = performance.now();
  const result = sim.runRandom(cycles, round);
  console.log(lanes ? result[0] : result, (performance.now() - start) / 1000);
}
if (!lanes) sim.close();
