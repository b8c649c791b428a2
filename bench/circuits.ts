// The benchmark circuits, read here without Latchwork, so that the peers get a translation that owes nothing to it.
import { readFileSync } from "node:fs";
import { basename } from "node:path";
import { dataFile } from "./measure.js";

export interface Gate {
  readonly type: string;
  readonly output: string;
  readonly inputs: readonly string[];
}

export interface BenchCircuit {
  readonly name: string;
  readonly file: string;
  readonly inputs: readonly string[];
  readonly outputs: readonly string[];
  readonly gates: readonly Gate[];
  readonly flipFlops: readonly Gate[];
}

/** The engines were tuned on the first set alone. */
export const CIRCUIT_SETS = {
  tuned: ["iscas85/c6288", "iscas89/s38584", "itc99/b17"],
  untuned: ["iscas85/c2670", "iscas85/c7552", "iscas89/s13207", "itc99/b14"],
} as const;
export type SetName = keyof typeof CIRCUIT_SETS;

export function readCircuit(path: string): BenchCircuit {
  const file = dataFile(`netlists/${path}.bench`);
  const text = readFileSync(file, "utf8").replace(/#.*/g, "");
  const ports = (keyword: string): string[] => [
    ...new Set(Array.from(text.matchAll(new RegExp(`^${keyword}\\((\\w+)\\)`, "gm")), ([, name]) => `n${name}`)),
  ];
  const cells = Array.from(text.matchAll(/^(\w+) *= *(\w+)\((.*)\)/gm), ([, output, type, inputs]) => ({
    type: type.toLowerCase().replace("buff", "buf"),
    output: `n${output}`,
    inputs: inputs.split(",").map((name) => `n${name.trim()}`),
  }));
  return {
    name: basename(path),
    file,
    inputs: ports("INPUT"),
    outputs: ports("OUTPUT"),
    gates: cells.filter(({ type }) => type !== "dff"),
    flipFlops: cells.filter(({ type }) => type === "dff"),
  };
}

export function inWords(bits: readonly string[]): string[][] {
  return Array.from({ length: Math.ceil(bits.length / 32) }, (_, word) => bits.slice(32 * word, 32 * word + 32));
}

/** The gates and flip-flops as Verilog, with all state starting at 0. `delay` is empty, or such as `#1`. */
export function verilogBody({ gates, flipFlops }: BenchCircuit, delay: string): string {
  const updates = flipFlops.map(({ output, inputs }) => `${output} <= ${delay} ${inputs[0]};`);
  return [
    ...flipFlops.map(({ output }) => `reg ${output} = 0;`),
    ...gates.map(({ output }) => `wire ${output};`),
    ...gates.map(({ type, output, inputs }) => `${type} ${delay} (${output}, ${inputs.join(", ")});`),
    ...(updates.length > 0 ? ["always @(posedge clk) begin", ...updates, "end"] : []),
  ].join("\n");
}
