// Runs a netlist through the public API, and prints each round's signature and seconds. Round r starts from seed r.

const { file, cycles, rounds, seconds = 0, lanes, options, library = "latchwork" } = JSON.parse(process.argv[2]);
const { loadNetlist, simulate, simulateLanes } = await import(library);
const netlist = loadNetlist(file);
const sim = lanes ? simulateLanes(netlist, { lanes }) : simulate(netlist, { init: 0, ...options });
const end = performance.now() + 1000 * seconds;
for (let round = 1; round <= rounds || performance.now() < end; round++) {
  const start = performance.now();
  const result = sim.runRandom(cycles, round);
  console.log(lanes ? result[0] : result, (performance.now() - start) / 1000);
}
if (!lanes) sim.close();
