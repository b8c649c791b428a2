import { join } from "node:path";
import { loadNetlist, saveNetlist, simulate } from "latchwork";
import { ROOT, scratch, scratchFile } from "./helpers.js";

export const fixture = (name) => join(ROOT, "test/fixtures", name);

export const loadText = (name, text, options) => loadNetlist(scratchFile(name, text), options);

export function saved(netlist, name) {
  const file = join(scratch(), name);
  saveNetlist(netlist, file);
  return file;
}

/** The standard signature, after a reset if there is one, with unset state at 0. */
export function signatureOf(netlist, cycles, options = {}) {
  const sim = simulate(netlist, { init: 0, ...options });
  sim.reset(netlist.portSignals.some(({ control }) => control?.startsWith("reset")) ? 1 : 0);
  return sim.runRandom(cycles);
}
