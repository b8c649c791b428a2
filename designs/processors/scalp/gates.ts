import type { Counts, FreeRun, Meter, Program, Simulator } from "latchwork";
import { loadAddressBits } from "../../shared/memory-sizes.js";
import { type Layout, readRegisters, runToTheHalt } from "../clockless/gates.js";
import { codeImage } from "./assembler/index.js";
import { REGISTERS } from "./isa.js";
import type { ScalpParameters } from "./parameters.js";

/** A unit is active from when it has an instruction and its operands until it has passed on the results. */
const WORK: Readonly<Record<string, readonly string[]>> = {
  alu: ["alu.work.out"],
  memory: ["loadStore.work.out"],
  move: ["move.work.out"],
  registers: ["registers.work.out", "registers.packet"],
  branch: ["branch.work.out"],
};

function activityOf(meter: Meter, time: number): Counts {
  const shareOf = (name: string): number => {
    const { tokens, latency } = meter.channel(name);
    return (tokens * (latency?.mean ?? 0)) / time;
  };
  const shares = Object.entries(WORK).map(
    ([unit, names]) => [`${unit}Active`, names.reduce((sum, name) => sum + shareOf(name), 0)] as const,
  );
  return { ...Object.fromEntries(shares), unitsActive: shares.reduce((sum, [, share]) => sum + share, 0) };
}

export function runScalpGates(program: Program, sizes: ScalpParameters, sim: Simulator, instructions: number): FreeRun {
  const layout: Layout = {
    code: ["memory.words", 0],
    data: ["memory.words", 2 ** loadAddressBits(sizes)],
    reports: ["writes", "stores"],
    progress: "fetcher.steps.out0",
    registers: () => readRegisters(sim, "registers.file", "R", 0, REGISTERS),
    counts: activityOf,
  };
  return runToTheHalt(sim, layout, sizes, { code: codeImage(program), data: program.data }, instructions);
}
