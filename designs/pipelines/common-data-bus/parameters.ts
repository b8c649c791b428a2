import type { ParametersOf, ParameterSpecs } from "latchwork";

export const parameters = {
  width: { summary: "the bits in a value, and the cycles that a division takes", default: 16, min: 2, max: 64 },
  registers: { summary: "the registers F0, F1 and so on", default: 4, min: 1, max: 32 },
  buffers: { summary: "the buffers for operands from storage", default: 6, min: 1, max: 32 },
  addStations: { summary: "the adder's reservation stations", default: 3, min: 1, max: 8 },
  multiplyStations: { summary: "those of the unit that multiplies and divides", default: 2, min: 1, max: 8 },
  addCycles: { summary: "the adder's latency; it takes one operation a cycle", default: 2, min: 1, max: 16 },
  multiplyCycles: { summary: "the latency of a multiplication", default: 3, min: 1, max: 16 },
} as const satisfies ParameterSpecs;

export type CommonDataBusParameters = ParametersOf<typeof parameters>;

/** In the order of their codes on the port `operation`. */
export const OPERATIONS = ["Load", "Add", "Subtract", "Multiply", "Divide"] as const;
export type Operation = (typeof OPERATIONS)[number];

export interface StationName {
  readonly name: string;
  readonly unit: "add" | "multiply";
  readonly tag: number;
}

/** The stations in the order of their tags. These go to each unit two at a time, so A1 is 1000 and M1 is 1010. */
export function stationsOf({ addStations, multiplyStations }: CommonDataBusParameters): StationName[] {
  const ofUnit = (
    unit: StationName["unit"],
    letter: string,
    count: number,
  ): (Omit<StationName, "tag"> & { turn: number })[] =>
    Array.from({ length: count }, (_, at) => ({ name: `${letter}${at + 1}`, unit, turn: at >> 1 }));
  const all = [...ofUnit("add", "A", addStations), ...ofUnit("multiply", "M", multiplyStations)];
  // Every tag has its top bit set, and so that bit is a register's busy bit.
  const first = all.length > 8 ? 16 : 8;
  return all.sort((a, b) => a.turn - b.turn).map(({ name, unit }, at) => ({ name, unit, tag: first + at }));
}
