import type { ParametersOf, ParameterSpecs } from "latchwork";
import { tagWidth } from "../common-parameters.js";

const PER_ADDRESS = { scheme: ["PAg", "PAs"] };
const TAGGED = { tagged: [true] };

export const parameters = {
  scheme: {
    summary: "G is one global history and P one for each address; g is one table of counters and s several",
    default: "PAs",
    choices: ["GAg", "GAs", "PAg", "PAs"],
  },
  historyBits: {
    summary: "h: the length of a history",
    default: 8,
    min: { formula: "0 (1 for g)", value: ({ scheme }) => Number(scheme === "GAg" || scheme === "PAg") },
    max: 24,
  },
  addressBits: {
    summary: "a: the address bits that stand above the history in the counters' index",
    default: { formula: "4 (0 for g)", value: ({ scheme }) => (scheme === "GAs" || scheme === "PAs" ? 4 : 0) },
    min: { formula: "1 - historyBits", value: ({ historyBits }) => Math.max(0, 1 - historyBits) },
    max: { formula: "24 - historyBits", value: ({ historyBits }) => 24 - historyBits },
    needs: { scheme: ["GAs", "PAs"] },
  },
  historyTableBits: { summary: "b: there are 2^b histories", default: 10, min: 1, max: 20, needs: PER_ADDRESS },
  tagged: {
    summary: "whether a branch that takes over a history starts it afresh",
    default: false,
    choices: [false, true],
    needs: PER_ADDRESS,
  },
  tagBits: { summary: "the address bits in a tag", min: 1, ...tagWidth("historyTableBits"), needs: TAGGED },
  resetHistory: {
    summary: "R: the history that a branch starts with",
    default: 0,
    min: 0,
    max: { formula: "2^historyBits - 1", value: ({ historyBits }) => 2 ** historyBits - 1 },
    needs: TAGGED,
  },
} as const satisfies ParameterSpecs;

export type TwoLevelParameters = ParametersOf<typeof parameters>;
