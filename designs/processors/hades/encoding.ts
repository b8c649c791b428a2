import { FIELDS, type Instruction, OPCODES, type Operation, unitOf } from "./isa.js";

type Field = keyof typeof FIELDS;

export function encode({ operation, d, a, x, immediate, distance, count }: Instruction): bigint {
  const values: Partial<Record<Field, number>> = {
    opcode: OPCODES[operation],
    d,
    a,
    x,
    hasImmediate: Number(immediate !== undefined),
    immediate: immediate ?? distance,
    [operation === "jr" ? "countOfJr" : "count"]: count,
  };
  let word = 0;
  for (const [field, [low, width]] of Object.entries(FIELDS))
    word |= ((values[field as Field] ?? 0) & (2 ** width - 1)) << low;
  return BigInt(word >>> 0);
}

/** The inverse of `encode`. */
export function decode(word: bigint): Instruction {
  const field = (name: Field): number => (Number(word) >>> FIELDS[name][0]) & (2 ** FIELDS[name][1] - 1);
  const operation = (Object.keys(OPCODES) as Operation[]).find((each) => OPCODES[each] === field("opcode"))!;
  const [d, a, signed] = [field("d"), field("a"), (field("immediate") << 16) >> 16];
  if (operation === "trap") return { operation };
  if (operation === "jr") return { operation, a, count: field("countOfJr") };
  if (unitOf(operation) === "branch") return { operation, d, distance: signed, count: field("count") };
  return field("hasImmediate") ? { operation, d, a, immediate: signed } : { operation, d, a, x: field("x") };
}
