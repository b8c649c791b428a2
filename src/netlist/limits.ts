import { LatchworkError, plural, type SourceLocation } from "./errors.js";

/** Far above any real circuit, and low enough that a damaged or hostile file is refused before memory runs out. */
export const LIMITS = {
  width: { most: 2 ** 20, noun: "bit", of: "a bus" },
  memoryBits: { most: 2 ** 28, noun: "bit", of: "a memory" },
  cells: { most: 16_000_000, noun: "cell", of: "a design" },
  pins: { most: 64_000_000, noun: "pin", of: "a design" },
  nets: { most: 32_000_000, noun: "net", of: "a design" },
  instances: { most: 4_000_000, noun: "instance", of: "a design" },
  hierarchy: { most: 400, noun: "level", of: "a hierarchy" },
  nesting: { most: 1000, noun: "level", of: "the nesting of brackets and statements" },
  fileBytes: { most: 500_000_000, noun: "byte", of: "a file, after unzipping," },
  expansion: { most: 10_000_000, noun: "token", of: "what macros and repeated includes expand to" },
  work: { most: 400_000_000, noun: "step", of: "the work of flattening a file" },
} as const;

export function limitError(limit: keyof typeof LIMITS, location?: SourceLocation): LatchworkError {
  const { most, noun, of } = LIMITS[limit];
  return new LatchworkError(`too large: ${of} is limited to ${plural(most, noun)}`, undefined, location);
}

export function checkLimit(limit: keyof typeof LIMITS, amount: number, location?: SourceLocation): number {
  if (amount <= LIMITS[limit].most) return amount;
  throw limitError(limit, location);
}
