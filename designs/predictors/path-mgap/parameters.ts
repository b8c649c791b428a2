import type { ParametersOf, ParameterSpecs } from "latchwork";
import { derived } from "../common-parameters.js";

export const parameters = {
  entries: { summary: "E: the size of the fully associative table", default: 100, min: 2, max: 512 },
  history: {
    summary: "each branch's address and outcome, its outcome alone (GAp), or the address that ran after it",
    default: "path",
    choices: ["path", "outcomes", "successors"],
  },
  pathLength: {
    summary: "how many branches the history holds: k, or h of outcomes",
    default: derived<{ history: string }>("2, or 18 outcomes", ({ history }) => (history === "outcomes" ? 18 : 2)),
    min: 1,
    max: derived<{ history: string }>("5, or 45 outcomes", ({ history }) => (history === "outcomes" ? 45 : 5)),
  },
  replacement: {
    summary: "evict the least product of recency and counter, or the least recently used",
    default: "mpp",
    choices: ["mpp", "lru"],
  },
  allocate: { summary: "which misses get an entry", default: "all", choices: ["all", "taken"] },
  targets: {
    summary: "whether it predicts every transfer with its target, or only conditional branches' directions",
    default: true,
    choices: [true, false],
  },
} as const satisfies ParameterSpecs;

export type PathParameters = ParametersOf<typeof parameters>;
