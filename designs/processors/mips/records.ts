// How a trace describes the instructions that test or transfer.
import type { Condition, RecordKind } from "latchwork";
import { type Comparison, comparison, sourceIn, ZERO } from "../../shared/models/trace-records.js";
import { type Instruction, type Mnemonic, RA } from "./isa.js";

const TESTS: Partial<Record<Mnemonic, readonly [Condition, against: "rt" | "immediate" | "zero"]>> = {
  beq: ["eq", "rt"],
  bne: ["ne", "rt"],
  blez: ["le", "zero"],
  bgtz: ["gt", "zero"],
  bltz: ["lt", "zero"],
  bgez: ["ge", "zero"],
  bltzal: ["lt", "zero"],
  bgezal: ["ge", "zero"],
  slt: ["lt", "rt"],
  sltu: ["ltu", "rt"],
  slti: ["lt", "immediate"],
  sltiu: ["ltu", "immediate"],
};

/** What it is about to compare, if anything. */
export function comparisonOf({ name, rs, rt, immediate }: Instruction, registers: Int32Array): Comparison | undefined {
  const test = TESTS[name!];
  if (!test) return undefined;
  const [condition, against] = test;
  const second = against === "rt" ? sourceIn(rt, registers[rt]) : against === "zero" ? ZERO : { value: immediate };
  return comparison(condition, sourceIn(rs, registers[rs]), second);
}

export function kindOfJump({ name, rs, rd }: Instruction): RecordKind {
  if (name === "jal" || (name === "jalr" && rd !== 0)) return "call";
  return name !== "j" && rs === RA ? "return" : "jump";
}
