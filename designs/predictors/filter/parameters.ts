import type { ParametersOf, ParameterSpecs } from "latchwork";
import { btbSizes, gshareSizes } from "../common-parameters.js";

export const parameters = {
  ...gshareSizes,
  ...btbSizes,
  runBits: { summary: "k: a branch is filtered after 2^k equal outcomes in a row", default: 3, min: 1, max: 7 },
  filteredHistory: {
    summary: "whether filtered branches enter the global history",
    default: true,
    choices: [true, false],
  },
} as const satisfies ParameterSpecs;

export type FilterParameters = ParametersOf<typeof parameters>;
