import type { ParametersOf, ParameterSpecs } from "latchwork";

export const parameters = {
  stages: { summary: "the number of latches that the data goes through", default: 3, min: 2, max: 64 },
  width: { summary: "the bits in each", default: 4, min: 1, max: 256 },
  gateDelay: { summary: "t: the picoseconds that every gate takes", default: 2500, min: 1, max: 1_000_000 },
  logicLevels: { summary: "the gates on each path between two latches", default: 2, min: 1, max: 64 },
} as const satisfies ParameterSpecs;

export type EarlePipeParameters = ParametersOf<typeof parameters>;
