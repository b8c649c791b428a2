import { type PartialRecord, type Random, syntheticBranches } from "latchwork";
import type { BaseParameters, GatingParameters } from "./parameters.js";

export function baseStorageBits({ base, baseBits }: BaseParameters): number {
  const counters = 2 ** baseBits;
  return 2 * (base === "combining" ? counters / 4 + 2 * counters : counters);
}

export function frontEnd({
  gateAt,
  fetchWidth,
  resolveCycles,
}: GatingParameters): Pick<GatingParameters, "fetchWidth" | "resolveCycles"> | undefined {
  return gateAt > 0 ? { fetchWidth, resolveCycles } : undefined;
}

const LONGEST_BLOCK = 8;

/** Conditional branches at uneven distances, so that doubted ones resolve both while the gate is open and while it is shut. */
export function* records(_: GatingParameters, random: Random, pcWidth: number): Generator<PartialRecord> {
  for (const branch of syntheticBranches(random, pcWidth))
    yield { ...branch, instructions: 1 + random.below(LONGEST_BLOCK) };
}
