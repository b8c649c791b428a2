import { LatchworkError, listSome, plural } from "../../netlist/errors.js";
import { HIGH, type Logic, textToBits, UNKNOWN } from "../../netlist/logic.js";
import type { Netlist, Signal } from "../../netlist/netlist.js";
import { type DumpSignal, isRealOrString, isSplit, reversed, widthOf } from "../vcd/declarations.js";
import { Playback } from "../vcd/playback.js";
import { bestScope, signalsUnder } from "../vcd/scopes.js";
import { dumpName } from "../vcd/write-header.js";
import { Vectors } from "./vectors.js";

/** VHDL's weak levels count as their strong ones, and its other values as X. */
const toLogic = (text: string): Logic[] =>
  textToBits(
    text
      .replace(/l/g, "0")
      .replace(/h/g, "1")
      .replace(/[^01z]/g, "x"),
  );

/** Gives a port's present value in the dump, the most significant bit first. */
type Probe = () => string;

/** A one-bit port such as `a[3]` may be a bit of a bus in the dump. */
function probeOfBit(dump: Playback, bus: DumpSignal | undefined, name: string): Probe | undefined {
  const [first, last] = bus?.range ?? [bus ? widthOf(bus) - 1 : 0, 0];
  const position = (first < last ? 1 : -1) * (Number(/\[(\d+)\]$/.exec(name)?.[1]) - first);
  return bus && position >= 0 && position < widthOf(bus) ? (): string => dump.textOf(bus).charAt(position) : undefined;
}

/** A probe for each port that the dump has. */
function matchPorts(dump: Playback, netlist: Netlist, scope: string | undefined): Map<Signal, Probe> {
  const spellings = (port: Signal): string[] => [port.name, dumpName(port.name), port.name.replace(/\[\d+\]$/, "")];
  const place = { file: dump.file, line: 0 };
  const found = signalsUnder(dump, scope ?? bestScope(dump, new Set(netlist.portSignals.flatMap(spellings))).scope);
  const matches = new Map<Signal, Probe>();
  for (const port of netlist.portSignals) {
    const [exact, plain, bus] = spellings(port).map((name) => found.get(name));
    const signal = exact ?? plain;
    if (signal && (widthOf(signal) !== port.nets.length || isRealOrString(signal))) {
      throw new LatchworkError(
        `"${port.name}" is a ${signal.parts[0].type} of ${plural(widthOf(signal), "bit")} here, but has ${port.nets.length} in ${netlist.name}`,
        undefined,
        place,
      );
    }
    const whole =
      signal &&
      ((): string => (isSplit(signal) && port.ascending ? reversed(dump.textOf(signal)) : dump.textOf(signal)));
    const probe = whole ?? (port.nets.length === 1 ? probeOfBit(dump, bus, port.name) : undefined);
    if (probe) matches.set(port, probe);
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
    const snapshot = (): string[] => columns.map((port) => matches.get(port)!());
    const inputsOf = (values: readonly string[]): string =>
      values.filter((_, index) => columns[index].role === "input").join();
    let [before, clockBefore, rowLine] = [snapshot(), UNKNOWN, 0];
    for (let time; (time = await dump.nextTime()) !== undefined;) {
      await dump.play(time);
      const now = snapshot();
      const [clock, ...others] = clocks.map(([, probe]) => toLogic(probe())[0]);
      if (others.some((other) => other !== clock)) {
        throw new LatchworkError(
          "the clocks in this dump differ, so it cannot be read as a row for each cycle",
          "Compare waveforms with wave diff instead.",
          { file, line: dump.line },
        );
      }
      if (clockBefore > HIGH && clock <= HIGH && vectors.cycles > 0) {
        throw new LatchworkError(
          "the clock was X until here, as it is after $dumpoff, so cycles may be missing",
          "Use a dump without a gap.",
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
