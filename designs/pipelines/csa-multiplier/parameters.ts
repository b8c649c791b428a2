import type { ParametersOf, ParameterSpecs } from "latchwork";

export const parameters = {
  width: { summary: "N: the bits in each factor", default: 16, min: 2, max: 256 },
  bitsPerCycle: { summary: "how much of the multiplier each clock decodes", default: 4, choices: [4, 8] },
} as const satisfies ParameterSpecs;

export type CsaMultiplierParameters = ParametersOf<typeof parameters>;
