import type { ParameterSpecs } from "latchwork";

export const memorySizes = {
  codeBits: { summary: "the instruction memory has 2^codeBits bytes", default: 12, min: 5, max: 18 },
  dataBits: { summary: "the data memory has 2^dataBits bytes", default: 14, min: 5, max: 18 },
} as const satisfies ParameterSpecs;
