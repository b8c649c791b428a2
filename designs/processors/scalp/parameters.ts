import type { ParametersOf, ParameterSpecs } from "latchwork";

export const parameters = {
  codeBits: { summary: "the bits that address a byte of code", default: 12, min: 8, max: 16 },
  dataBits: { summary: "the bits that address a byte of data", default: 12, min: 6, max: 16 },
} as const satisfies ParameterSpecs;

export type ScalpParameters = ParametersOf<typeof parameters>;
