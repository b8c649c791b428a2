import type { Model } from "latchwork";

/** By remainders, so that it shares no mistake with the circuit's subtractions. */
function gcd(a: bigint, b: bigint): bigint {
  return b === 0n ? a : gcd(b, a % b);
}

export const model: Model<{ operands: { a: bigint; b: bigint } }> = () => {
  return ({ operands }) => ({ result: gcd(operands.a, operands.b) });
};
