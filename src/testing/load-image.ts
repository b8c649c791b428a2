import { readImageWords } from "../formats/memory-image.js";
import { LaneSimulator } from "../gatesim/lanes/lane-simulator.js";
import type { Simulator } from "../gatesim/simulator.js";
import { LatchworkError } from "../netlist/errors.js";
import { HIGH } from "../netlist/logic.js";
import { findMemory } from "../netlist/names.js";

/** Loads `$readmemh` text, or a raw `.bin` file, into a memory. Words that the image skips are left as they are. */
export function loadMemoryImage(sim: Simulator | LaneSimulator, path: string, file: string): void {
  const cell = findMemory(sim.netlist, path);
  const words = readImageWords(file, sim.netlist.memoryShapeOf(cell));
  const unknown = words.find(({ bits }) => bits.some((bit) => bit > HIGH));
  if (unknown && (sim instanceof LaneSimulator || !sim.core.allowUnknowns())) {
    throw new LatchworkError(
      "this word holds X or Z, and the compiled engine has only 0 and 1",
      "Use the event engine.",
      { file, line: unknown.line },
    );
  }
  if (sim instanceof LaneSimulator) return sim.writeWords(cell, words);
  sim.act(() =>
    sim.core.change((engine) => words.forEach(({ address, bits }) => engine.writeWord(cell, address, bits))),
  );
}
