import type { Counts, FreeRun, Meter, Program, Simulator } from "latchwork";
import { type Layout, readRegisters, runToTheHalt } from "../clockless/gates.js";
import { codeImage } from "./assembler/index.js";
import { EXECUTORS, PRODUCERS } from "./blocks/signals.js";
import { BOOLEANS, REGISTERS } from "./isa.js";
import type { HadesParameters } from "./parameters.js";

function trafficOf(meter: Meter, { forwarding }: HadesParameters): Counts {
  const tokensOn = (...names: string[]): number => names.reduce((sum, name) => sum + meter.channel(name).tokens, 0);
  return {
    fetches: tokensOn("front.read"),
    fileReads: tokensOn("registers.read0", "registers.read1"),
    forwards: forwarding ? tokensOn(...PRODUCERS.flatMap((name) => EXECUTORS.map((unit) => `${name}Last.${unit}`))) : 0,
  };
}

export function runHadesGates(
  program: Program,
  parameters: HadesParameters,
  sim: Simulator,
  instructions: number,
): FreeRun {
  const layout: Layout = {
    code: ["front.code", 0],
    data: ["memory.data", 0],
    reports: ["writes", "booleans", "stores"],
    progress: "front.read",
    registers: () => ({
      ...readRegisters(sim, "registers.integerFile", "R", 1, REGISTERS),
      ...readRegisters(sim, "registers.booleanFile", "B", 1, BOOLEANS),
    }),
    counts: (meter) => trafficOf(meter, parameters),
  };
  return runToTheHalt(sim, layout, parameters, { code: codeImage(program), data: program.data }, instructions);
}
