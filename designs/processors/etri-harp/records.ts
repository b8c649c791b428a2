// How a trace describes the conditional branches.
import type { Condition } from "latchwork";
import {
  type Comparison,
  comparison,
  FIRST_OTHER_REGISTER,
  flagTest,
  sourceIn,
} from "../../shared/models/trace-records.js";
import { Special } from "./isa.js";
import type { Known } from "./semantics.js";

/** By the low four bits of the field C. */
const CONDITION_NAMES: readonly Condition[] = [
  ...(["never", "gt", "eq", "ge", "lt", "ne", "le", "always"] as const),
  ...(["never", "gtu", "eq", "geu", "ltu", "ne", "leu", "always"] as const),
];

/** What it compares, if it is a conditional branch. */
export function comparisonOf({ name, ra, rb, c }: Known, registers: Int32Array, carry: number): Comparison | undefined {
  if (name === "JMPC") return flagTest({ register: FIRST_OTHER_REGISTER + Special.carry, value: carry }, true);
  if (name !== "BR" && name !== "BRR") return undefined;
  return comparison(CONDITION_NAMES[c & 15], sourceIn(ra, registers[ra]), sourceIn(rb, registers[rb]));
}
