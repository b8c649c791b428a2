import type { ModelOf } from "latchwork";
import type Gcd from "./gcd.js";

/** By remainders, so that it shares no mistake with the circuit's subtractions. */
function gcd(a: bigint, b: bigint): bigint {
  return b === 0n ? a : gcd(b, a % b);
}

export const model: ModelOf<typeof Gcd> = () => {
  return ({ operands }) => ({ result: gcd(operands.a, operands.b) });
};
