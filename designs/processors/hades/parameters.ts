import type { ParametersOf, ParameterSpecs } from "latchwork";

export const parameters = {
  forwarding: {
    summary: "whether units keep their last results and forward them",
    default: true,
    choices: [true, false],
  },
  multiplyDelay: {
    summary: "picoseconds that a multiplication waits beyond what its gates need",
    default: 0,
    min: 0,
    max: 1_000_000,
  },
  codeBits: { summary: "the bits that address a byte of code", default: 12, min: 8, max: 16 },
  dataBits: { summary: "the bits that address a byte of data", default: 12, min: 6, max: 16 },
} as const satisfies ParameterSpecs;

export type HadesParameters = ParametersOf<typeof parameters>;
