import type { ParametersOf, ParameterSpecs } from "latchwork";

export const parameters = {
  storage: { summary: "what holds each stage", default: "twoPhase", choices: ["twoPhase", "flipFlop"] },
  phaseGap: {
    summary: "the buffers by which one phase of the latches opens after the other shuts",
    default: 3,
    min: 1,
    max: 32,
  },
  width: { summary: "the bits in a word", default: 32, choices: [16, 32, 64] },
  slots: { summary: "the instructions in a long instruction word, each with a pipeline", default: 4, min: 1, max: 5 },
  writePorts: { summary: "the registers that a cycle can write, at most one a slot", default: 2, min: 1, max: 5 },
  memoryPorts: { summary: "the loads and stores that a cycle can make", default: 1, min: 1, max: 2 },
  codeBits: { summary: "the bits that address a long instruction word", default: 10, min: 4, max: 15 },
  dataBits: { summary: "the bits that address a byte of data", default: 14, min: 5, max: 16 },
} as const satisfies ParameterSpecs;

export type HarpParameters = ParametersOf<typeof parameters>;
