import type { ParametersOf, ParameterSpecs } from "latchwork";
import { shortHistory } from "../common-parameters.js";

export const parameters = {
  indexBits: { summary: "n: the main table has 2^n counters", default: 10, min: 1, max: 24 },
  historyBits: {
    ...shortHistory,
    summary: "the global history in the low bits of its index; the rest are address bits",
  },
  backupBits: { summary: "the backup table has 2^backupBits counters", default: 7, min: 1, max: 24 },
  watched: { summary: "how many contested counters can be listed", default: 32, min: 1, max: 64 },
  counterInit: { summary: "what the counters of both tables hold at power-up", default: 2, min: 1, max: 2 },
} as const satisfies ParameterSpecs;

export type AliasDetectorParameters = ParametersOf<typeof parameters>;
