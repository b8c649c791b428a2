import type { Module } from "latchwork";
import { BranchDifference } from "./circuits/difference.js";
import { PrecomputedBranches } from "./circuits/precomputed.js";
import { ResolvedLoops } from "./circuits/resolved.js";
import { SniffingLoops } from "./circuits/sniffing.js";
import type { BackwardBranchParameters } from "./parameters.js";

const SCHEMES = {
  sniffing: SniffingLoops,
  resolved: ResolvedLoops,
  precomputed: PrecomputedBranches,
  difference: BranchDifference,
};

export function BackwardBranch(parameters: BackwardBranchParameters): Module {
  return SCHEMES[parameters.scheme](parameters);
}
