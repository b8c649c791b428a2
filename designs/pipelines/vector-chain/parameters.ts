import type { ParametersOf, ParameterSpecs } from "latchwork";

export const parameters = {
  width: { summary: "the bits in an element", default: 64, min: 12, max: 64 },
  elements: { summary: "the elements in a V register", default: 64, choices: [2, 4, 8, 16, 32, 64, 128] },
  registers: { summary: "how many V, S and A registers there are", default: 8, choices: [2, 4, 8, 16] },
  addressBits: { summary: "the memory has 2 to this power words", default: 10, min: 1, max: 20 },
  chaining: {
    summary: "an operand may be read once its first element has arrived",
    default: true,
    choices: [true, false],
  },
} as const satisfies ParameterSpecs;

export type VectorChainParameters = ParametersOf<typeof parameters>;

/** In the order of their codes on the port `operation`. */
// prettier-ignore
export const OPERATIONS = [
  "SetLength", "SetA", "SetS", "Load", "Store", "StoreWhere", "Add", "Subtract",
  "ShiftLeft", "ShiftRight", "And", "Or", "Xor", "FloatAdd", "FloatSubtract", "Multiply",
] as const;
export type Operation = (typeof OPERATIONS)[number];

/** The functional units, in the order of their bits on the ports, with the clocks that each takes. */
export const LATENCIES = { memory: 7, add: 3, shift: 4, logical: 2, floatAdd: 6, multiply: 7 } as const;
export type UnitName = keyof typeof LATENCIES;

/** A floating-point word is a sign, an exponent and a coefficient: 1, 15 and 48 bits in a word of 64. */
export const exponentBitsOf = (width: number): number => Math.floor(width / 4) - 1;

/** The bits in an A register. */
export const aBitsOf = (width: number): number => Math.min(24, width);
