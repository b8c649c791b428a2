import { LatchworkError, listSome, plural } from "../../netlist/errors.js";
import { type Logic, textToBits, UNKNOWN } from "../../netlist/logic.js";
import type { Netlist, Signal } from "../../netlist/netlist.js";
import { type DumpSignal, widthOf } from "../vcd/declarations.js";
import { Playback } from "../vcd/playback.js";
import { bestScope, signalsUnder } from "../vcd/scopes.js";
import { plainName } from "../vcd/write-header.js";
import { Vectors } from "./vectors.js";

/** VHDL's weak levels count as their strong ones, and its other values as X. */
const toLogic = (text: string): Logic[] =>
  textToBits(
    text
      .replace(/l/g, "0")
      .replace(/h/g, "1")
      .replace(/[^01z]/g, "x"),
  );

/** The dump's signal for each port that has one. */
function matchPorts(dump: Playback, netlist: Netlist, scope: string | undefined): Map<Signal, DumpSignal> {
  const spellings = (port: Signal): string[] => [port.name, plainName(port.name), port.name.replace(/\[\d+\]$/, "")];
  const place = { file: dump.file, line: 0 };
  const found = signalsUnder(dump, scope ?? bestScope(dump, new Set(netlist.portSignals.flatMap(spellings))).scope);
  const matches = new Map<Signal, DumpSignal>();
  for (const port of netlist.portSignals) {
    const [exact, plain, bus] = spellings(port).map((name) => found.get(name));
    // Scalar ports such as `a[3]` look like the bits of a bus in a dump.
    const bit = bus?.parts.at(-1 - Number(/\[(\d+)\]$/.exec(port.name)?.[1]));
    const signal = exact ?? plain ?? (bus && bit && { ...bus, parts: [bit] });
    if (signal && (widthOf(signal) !== port.nets.length || /real|string/.test(signal.parts[0].type))) {
      throw new LatchworkError(
        `"${port.name}" is a ${signal.parts[0].type} of ${plural(widthOf(signal), "bit")} here, but has ${port.nets.length} in ${netlist.name}`,
        undefined,
        place,
      );
    }
    if (signal) matches.set(port, signal);
  }
  const missing = netlist.portSignals.filter(
    (port) => port.role === "input" && !matches.has(port) && (!port.control || port.control === "clock"),
  );
  if (missing.length === 0) return matches;
  throw new LatchworkError(
    `this dump has no signal for ${listSome(missing.map(({ name }) => `"${name}"`))}`,
    "It needs the clock and every input in one scope; --scope or { scope } says which.",
    place,
  );
}

/**
 * A dump as vectors. With a clock, each rising edge makes a row of the values just before it. Without one, each setting
 * of the inputs makes a row, with the outputs as they were when it ended.
 */
export async function readDump(file: string, netlist: Netlist, scope: string | undefined): Promise<Vectors> {
  const dump = await Playback.open(file);
  try {
    const matches = matchPorts(dump, netlist, scope);
    const columns = [...matches.keys()].filter((port) => port.control !== "clock");
    const clocks = [...matches].filter(([port]) => port.control === "clock");
    const vectors = new Vectors(file, columns);
    const snapshot = (): string[] => columns.map((port) => dump.textOf(matches.get(port)!));
    const inputsOf = (values: readonly string[]): string =>
      values.filter((_, index) => columns[index].role === "input").join();
    let [before, clockBefore, rowLine] = [snapshot(), UNKNOWN, 0];
    for (let time; (time = await dump.nextTime()) !== undefined;) {
      await dump.play(time);
      const now = snapshot();
      const [clock, ...others] = clocks.map(([, signal]) => toLogic(dump.textOf(signal))[0]);
      if (others.some((other) => other !== clock)) {
        throw new LatchworkError(
          "the clocks in this dump differ, so it cannot be read as a row for each cycle",
          "Compare waveforms with wave diff instead.",
          { file, line: dump.line },
        );
      }
      if (clocks.length > 0 && clockBefore === 0 && clock === 1) vectors.addRow(before.map(toLogic), dump.line);
      if (clocks.length === 0 && inputsOf(now) !== inputsOf(before)) {
        if (rowLine > 0) vectors.addRow(before.map(toLogic), rowLine);
        rowLine = dump.line;
      }
      [before, clockBefore] = [now, clock];
    }
    if (rowLine > 0) vectors.addRow(before.map(toLogic), rowLine);
    if (vectors.cycles === 0)
      throw new LatchworkError(
        clocks.length > 0
          ? `"${clocks[0][0].name}" never rises in this dump`
          : "the inputs never get a value in this dump",
        undefined,
        { file, line: 0 },
      );
    // Until its reset has ended, the dump shows the other simulator's power-up state, which ours need not share.
    for (let row = vectors.firstRowAfterReset() - 1; row >= 0; row--)
      for (const port of columns) if (port.role !== "input") vectors.bitsOf(port.name, row).fill(UNKNOWN);
    return vectors;
  } finally {
    await dump.close();
  }
}
