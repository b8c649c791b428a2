import type { Operand, SourceLocation } from "latchwork";
import type { Instruction } from "../isa/instruction.js";

/** An instruction between the text and its place in a word. */
export interface SourceInstruction extends Instruction {
  readonly at?: SourceLocation;
  /** A literal or a branch's target that depends on addresses of code. Until they are known, `literal` is a guess. */
  readonly late?: Operand;
  /** A branch's target, if it is a plain label. */
  readonly label?: string;
  /** Its base is written SP or GP, which promises that the offset has no bit in common with it. */
  readonly isAligned?: boolean;
}

/** Instructions by slot, and the labels that name their address. */
export interface LabelledWord {
  readonly labels: readonly string[];
  readonly slots: readonly SourceInstruction[];
}
