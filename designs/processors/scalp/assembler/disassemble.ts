import type { MemorySizes } from "../../../shared/memory-sizes.js";
import { decode, targetOf } from "../encoding.js";
import type { Instruction } from "../isa.js";
import { BYTE_SUFFIX, LONG_SUFFIX } from "./statements.js";

/** A long branch says so, for relaxing a listing afresh might choose otherwise. */
export function instructionText(instruction: Instruction, label?: string): string {
  const { operation, isByte, targets, immediate, register, jump } = instruction;
  const suffix = isByte ? BYTE_SUFFIX : jump?.isLong ? LONG_SUFFIX : "";
  const operand = label ?? immediate ?? register;
  const arrow = targets.length > 0 ? ` -> ${targets.join(", ")}` : "";
  return `${operation}${suffix}${operand === undefined ? "" : ` ${operand}`}${arrow}`;
}

export function disassemble(
  word: bigint,
  address: number,
  _sizes: MemorySizes,
  labelOf: (address: number) => string,
): string[] {
  const instruction = decode(word);
  return [instructionText(instruction, instruction.jump && labelOf(targetOf(instruction, address)))];
}
