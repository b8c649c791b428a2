import { LatchworkError, type SourceLocation } from "latchwork";
import { type Instruction, unitOf } from "../isa.js";

/** The words of one statement share its `at`. */
export interface SourceWord {
  readonly instruction: Instruction;
  readonly at: SourceLocation;
}

/** Refuses the delay region of the word at `index`, if it has one that the processor or the writer could not mean. */
export function checkRegion(words: readonly SourceWord[], index: number): void {
  const { instruction, at } = words[index];
  const { count = 0 } = instruction;
  const region = words.slice(index + 1, index + 1 + count);
  const intruder = region.find((each) => unitOf(each.instruction.operation) === "branch");
  const cure = "Lower that branch's count, or fill its region with nops.";
  if (intruder) {
    const what = intruder.instruction.operation === "trap" ? "a trap" : "a branch";
    throw new LatchworkError(
      `${what} cannot be in the delay region of the branch on line ${at.line}`,
      cure,
      intruder.at,
    );
  }
  if (region.length < count)
    throw new LatchworkError(
      "this branch's delay region runs past the end of the program",
      "Lower the count, or add nops.",
      at,
    );
  const last = region.at(-1);
  if (last && last.at === words[index + 1 + count]?.at) {
    const problem = `the delay region of the branch on line ${at.line} ends inside this constant, which takes 3 words`;
    throw new LatchworkError(problem, "A delay count counts words.", last.at);
  }
}
