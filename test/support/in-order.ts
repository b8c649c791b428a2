import { readdirSync } from "node:fs";
import { join } from "node:path";
import { simulate } from "latchwork";
import { ROOT } from "./helpers.js";

export function examplesIn(folder) {
  const path = join(ROOT, "designs/processors", folder, "programs");
  return Object.fromEntries(readdirSync(path).map((name) => [name.replace(".s", ""), join(path, name)]));
}

/** Every cycle's outputs up to the halt, from the gates alone. The program has no data. */
export function watchGates(processor, program, ports) {
  const sim = simulate(processor.circuit(program.parameters));
  sim.loadMemory("code", program.code);
  sim.set({ run: 1 });
  const cycles = [];
  while (!cycles.at(-1)?.halted) {
    if (cycles.length > 1000) throw new Error("the gates did not halt");
    cycles.push(Object.fromEntries(["halted", ...ports].map((port) => [port, Number(sim.get(port))])));
    sim.tick();
  }
  return cycles;
}

export const sumOf = (cycles, port) => cycles.reduce((sum, cycle) => sum + cycle[port], 0);

export function withoutPlaces({ code, data, dataItems }) {
  return { code, data, dataItems };
}
