import type { TraceField } from "./records.js";

/** What each public format holds beyond addresses and outcomes. */
export const FORMAT_FIELDS: Readonly<Record<"seven-column" | "CBP-2" | "BT9" | "CBP 2025", readonly TraceField[]>> = {
  "seven-column": ["jumps", "targets", "untakenTargets"],
  "CBP-2": ["jumps", "targets"],
  BT9: ["jumps", "targets", "untakenTargets", "counts"],
  // It names the registers that a branch reads, but not what the branch asks of them.
  "CBP 2025": ["jumps", "targets", "counts", "writes"],
};
