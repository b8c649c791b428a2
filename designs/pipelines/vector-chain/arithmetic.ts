// What the model's operations do to one pair of elements.
import { exponentBitsOf, type Operation } from "./parameters.js";

/** The smaller operand loses the bits that alignment drops. Too small a sum is 0, and too large a one is the largest. */
function floatSum(width: number, a: bigint, b: bigint, secondSign: bigint): bigint {
  const exponents = 2n ** BigInt(exponentBitsOf(width));
  const sign = 2n ** BigInt(width - 1);
  const coefficients = sign / exponents;
  const exponentOf = (word: bigint): bigint => (word % sign) / coefficients;
  let exponent = exponentOf(a) > exponentOf(b) ? exponentOf(a) : exponentOf(b);
  const aligned = (word: bigint): bigint =>
    (word >= sign ? -1n : 1n) * ((word % coefficients) >> (exponent - exponentOf(word)));
  const sum = aligned(a) + secondSign * aligned(b);
  if (sum === 0n) return 0n;
  let magnitude = sum < 0n ? -sum : sum;
  if (magnitude >= coefficients) [magnitude, exponent] = [magnitude / 2n, exponent + 1n];
  for (; 2n * magnitude < coefficients; exponent--) magnitude *= 2n;
  if (exponent < 0n) return 0n;
  return (sum < 0n ? sign : 0n) + (exponent < exponents ? exponent * coefficients + magnitude : sign - 1n);
}

/** `count` is the A register that a shift names. The result may need cutting down to the width. */
export function evaluate(operation: Operation, width: number, a: bigint, b: bigint, count: bigint): bigint {
  switch (operation) {
    case "Add":
      return a + b;
    case "Subtract":
      return a - b;
    case "ShiftLeft":
      return count < width ? a << count : 0n;
    case "ShiftRight":
      return a >> count;
    case "And":
      return a & b;
    case "Or":
      return a | b;
    case "Xor":
      return a ^ b;
    case "Multiply":
      return a * b;
    default:
      return floatSum(width, a, b, operation === "FloatAdd" ? 1n : -1n);
  }
}
