import type { ParametersOf, ParameterSpecs } from "latchwork";

export const parameters = {
  variant: {
    summary: "one instruction at a time; in parallel; or in parallel with branches and immediates",
    default: "full",
    choices: ["sequential", "simplified", "full"],
  },
  columns: { summary: "the chunks in each instruction group", default: 5, min: 3, max: 8 },
  chunkBits: { summary: "the bits in a chunk, of which the top three name its unit", default: 12, min: 4, max: 32 },
  depth: { summary: "the stages of the FIFO", default: 3, min: 2, max: 8 },
  addressBits: { summary: "the bits of a group's address, which goes with each branch", default: 8, min: 1, max: 32 },
} as const satisfies ParameterSpecs;

export type IssuerParameters = ParametersOf<typeof parameters>;

/** The output channels, in the order of their unit codes. Every code from 4 up is for the registers. */
export const UNITS = ["alu", "memory", "move", "branch", "registers"] as const;
export type Unit = (typeof UNITS)[number];
