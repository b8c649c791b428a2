import { type Assembly, LatchworkError, type Operand } from "latchwork";

export const fitsSigned = (value: number, bits: number): boolean =>
  value >= -(2 ** (bits - 1)) && value < 2 ** (bits - 1);

/** An operand as a signed word of 32 bits, so 0xffffffff is -1. */
export const signedWord = (assembly: Assembly, operand: Operand): number =>
  Number(BigInt.asIntN(32, assembly.value(operand, 32)));

/** An operand's 32 bits as a signed number, unless it waits for a label of code. */
export function earlyValue(assembly: Assembly, operand: Operand): number | undefined {
  let isKnown = true;
  const value = assembly.value(operand, 32, () => ((isKnown = false), 1n));
  return isKnown ? Number(BigInt.asIntN(32, value)) : undefined;
}

/** A signed word from `least` to `most`. `what` names it in the error. */
export function numberWithin(
  assembly: Assembly,
  operand: Operand,
  [least, most]: readonly [number, number],
  what: string,
  cure?: string,
): number {
  const value = signedWord(assembly, operand);
  if (value >= least && value <= most) return value;
  throw new LatchworkError(
    `${what} must be from ${least} to ${most}, not ${assembly.value(operand, 32)}`,
    cure,
    operand.at,
  );
}

/** An immediate that the processor sign-extends, which must leave it as it was written. */
export const signedImmediate = (assembly: Assembly, operand: Operand, bits: number, cure: string): number =>
  numberWithin(assembly, operand, [-(2 ** (bits - 1)), 2 ** (bits - 1) - 1], "a signed immediate", cure);

/** An operand's name in capitals, if that is all there is to it. */
export const bareName = ({ name, isImmediate, inner }: Operand): string =>
  isImmediate || inner ? "" : (name?.toUpperCase() ?? "");

/** The error for an operand that is not what is `wanted`. */
export const refusal = ({ text, at }: Operand, wanted: string, cure?: string): LatchworkError =>
  new LatchworkError(`${wanted} is needed here, not ${text.trim()}`, cure, at);
