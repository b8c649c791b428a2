import { Cell, CELL_NAMES, CellFlag, type CellName, REDUCTIONS } from "../../netlist/cells.js";
import { withCommas } from "../../netlist/errors.js";
import { LOW, type Net } from "../../netlist/logic.js";
import type { Netlist, Operand, Scope } from "../../netlist/netlist.js";
import { formatTime } from "../../netlist/time.js";
import type { CellType } from "../data.js";

/** A cell's type, with nets in place of the widths of its pins. */
export interface Pinout extends Omit<CellType, "inputs" | "outputs"> {
  readonly inputs: readonly Operand[];
  readonly outputs: readonly Operand[];
}

const PIN_NAMES: Readonly<Partial<Record<CellName, readonly string[]>>> = {
  mux: ["s", "1", "0"],
  triState: ["enable", ""],
  flipFlop: ["R", "S", "clock", "D"],
  latch: ["R", "S", "G", "D"],
  assertion: ["clock", "holds"],
};

function memoryPinout(netlist: Netlist, cell: number): Pinout {
  const { depth, width } = netlist.memoryShapeOf(cell);
  const { reads, writes } = netlist.memoryPortsOf(cell);
  const numbered = (name: string, port: number, all: readonly unknown[]): string =>
    all.length > 1 ? `${name} ${port}` : name;
  return {
    kind: "memory",
    title: `${writes.length > 0 ? "RAM" : "ROM"} ${withCommas(depth)} × ${width}`,
    inputs: [
      ...reads.map(({ address }, port): Operand => [numbered("read at", port, reads), address]),
      ...writes.flatMap(({ address, data, enable, clock }, port): Operand[] => [
        [numbered("write at", port, writes), address],
        ["data", data],
        ["enable", [enable]],
        ["clock", [clock]],
      ]),
    ],
    outputs: reads.map(({ data }, port): Operand => [numbered("data", port, reads), data]),
    invertedClock: writes.at(0)?.falling,
  };
}

function inputNames(netlist: Netlist, cell: number): readonly string[] {
  const shape = netlist.cells.details[cell]?.cElement;
  if (!shape) return PIN_NAMES[CELL_NAMES[netlist.kindOf(cell)]] ?? [];
  const repeated = (name: string, count: number): string[] => new Array<string>(count).fill(name);
  return ["R", "S", ...repeated("", shape.both), ...repeated("+", shape.rise), ...repeated("−", shape.fall)];
}

export function pinoutOfCell(netlist: Netlist, cell: number): Pinout {
  if (netlist.kindOf(cell) === Cell.memory) return memoryPinout(netlist, cell);
  const kind = CELL_NAMES[netlist.kindOf(cell)];
  const names = inputNames(netlist, cell);
  const pins = Array.from(netlist.inputsOf(cell), (net, pin): Operand => [names[pin] ?? "", [net]]);
  const delay = netlist.cells.details[cell]?.delay;
  const isStorage = kind === "flipFlop" || kind === "latch";
  // Storage is drawn with its data on top and its clear at the bottom.
  const ordered = isStorage ? pins.toReversed() : kind === "cElement" ? [...pins.slice(2), pins[1], pins[0]] : pins;
  return {
    kind,
    title: kind,
    caption: kind === "delayLine" && delay ? formatTime(Math.max(delay.riseMax, delay.fallMax)) : undefined,
    inputs: ordered.filter(([name, [net]]) => !(net === LOW && ["R", "S", "clock"].includes(name))),
    outputs: Array.from(netlist.outputsOf(cell), (net): Operand => [isStorage ? "Q" : "", [net]]),
    invertedClock: netlist.hasFlag(cell, CellFlag.invertedClock) || undefined,
  };
}

/** `inner` are the cells that make up its function. */
export function pinoutOfLibraryCell(netlist: Netlist, { libraryCell, pins }: Scope, inner: readonly number[]): Pinout {
  const ports = [...libraryCell!.ports];
  const [inputs, outputs] = [false, true].map((isOutput) =>
    ports
      .filter(([, port]) => libraryCell!.pins[port.pins[0]].isOutput === isOutput)
      .map(([name, port]): [string, Net[]] => [name, port.pins.map((pin) => pins![pin])]),
  );
  const isOneGate =
    inner.length === 1 &&
    outputs.length === 1 &&
    netlist.kindOf(inner[0]) in REDUCTIONS &&
    netlist.inputsOf(inner[0]).length === inputs.length;
  return {
    kind: isOneGate ? CELL_NAMES[netlist.kindOf(inner[0])] : "box",
    title: libraryCell!.name,
    caption: isOneGate ? libraryCell!.name : undefined,
    inputs,
    outputs,
  };
}
