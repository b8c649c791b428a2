import { type Assembly, LatchworkError, type Operand, type SourceLocation } from "latchwork";
import { numberWithin, signedWord } from "./operands.js";

/** The address that a branch or a jump names. With `codeBits`, it must lie in a memory of that size. */
export function codeAddress(assembly: Assembly, operand: Operand, codeBits?: number): number {
  if (assembly.isData(operand.name))
    throw new LatchworkError(`"${operand.name}" is a label of data, not of code`, "Name a label in .text.", operand.at);
  if (codeBits === undefined) return signedWord(assembly, operand);
  return numberWithin(assembly, operand, [0, 2 ** codeBits - 1], "an address of code");
}

/** The same, where every instruction has four bytes. */
export function alignedCodeAddress(assembly: Assembly, operand: Operand, codeBits?: number): number {
  const address = codeAddress(assembly, operand, codeBits);
  if (address % 4 === 0) return address;
  throw new LatchworkError(`no instruction starts at ${address}`, "Addresses of code are multiples of 4.", operand.at);
}

/** The error for a program that is too long. `at` is its first statement that does not fit. */
export const tooLong = (size: number, room: number, unit: "words" | "bytes", at: SourceLocation): LatchworkError =>
  new LatchworkError(
    `the program has ${size} ${unit}, but the code memory holds ${room}`,
    "Raise the parameter codeBits.",
    at,
  );
