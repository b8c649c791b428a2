import type { Module } from "latchwork";
import { BranchDifference } from "./blocks/difference.js";
import { PrecomputedBranches } from "./blocks/precomputed.js";
import { ResolvedLoops } from "./blocks/resolved.js";
import { SniffingLoops } from "./blocks/sniffing.js";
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
