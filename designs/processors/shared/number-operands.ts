import { type Assembly, LatchworkError, type Operand } from "latchwork";

export const fitsSigned = (value: number, bits: number): boolean =>
  value >= -(2 ** (bits - 1)) && value < 2 ** (bits - 1);

/** An operand as a signed word of 32 bits, so 0xffffffff is -1. */
export const signedWord = (assembly: Assembly, operand: Operand): number =>
  Number(BigInt.asIntN(32, assembly.value(operand, 32)));

/** An immediate that the processor sign-extends, which must leave it as it was written. */
export function signedImmediate(assembly: Assembly, operand: Operand, bits: number, cure: string): number {
  const value = signedWord(assembly, operand);
  if (fitsSigned(value, bits)) return value;
  const limit = 2 ** (bits - 1);
  throw new LatchworkError(
    `${assembly.value(operand, 32)} does not fit in a signed immediate of ${bits} bits`,
    `The range is ${-limit} to ${limit - 1}. ${cure}`,
    operand.at,
  );
}

/** A number from `least` to `most`. `what` names it in the error. */
export function numberWithin(assembly: Assembly, operand: Operand, least: number, most: number, what: string): number {
  const value = Number(assembly.value(operand, 32));
  if (value >= least && value <= most) return value;
  throw new LatchworkError(`${what} must be from ${least} to ${most}, not ${value}`, undefined, operand.at);
}

/** An address in a code memory of `codeBits`. */
export function codeAddress(assembly: Assembly, operand: Operand, codeBits: number): number {
  if (assembly.isData(operand.name))
    throw new LatchworkError(`"${operand.name}" is a label of data, not of code`, undefined, operand.at);
  return numberWithin(assembly, operand, 0, 2 ** codeBits - 1, "an address of code");
}
