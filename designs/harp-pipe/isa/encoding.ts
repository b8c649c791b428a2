import {
  type Form,
  formOf,
  type Instruction,
  instruction,
  type LongWord,
  NOP,
  OPERATION_NAMES,
  OPERATIONS,
  REGISTER_WRITERS,
  WITH_FIRST,
  WITH_SECOND,
} from "./instruction.js";

export const SLOT_BITS = 32;

/** The highest and lowest bit of each field of a slot. */
export const FIELDS = {
  sense: [31, 31],
  guard: [30, 28],
  code: [27, 23],
  writeBack: [22, 22],
  target: [21, 17],
  variant: [21, 20],
  booleanTarget: [19, 17],
  first: [16, 12],
  offset: [16, 0],
  isShort: [11, 11],
  short: [10, 0],
  /** Unless the literal is short, this tells a register from a long literal. */
  isRegister: [10, 10],
  shift: [9, 6],
  second: [4, 0],
  cause: [7, 0],
} as const;

export type Field = keyof typeof FIELDS;

/** The shift that each code stands for. */
export const SHIFTS: readonly number[] = [0, 1, 2, 3, 4, 8, -1, -2, -3, -4, -5, -6, -8];

const SHORT_LITERALS = { least: -1024, most: 1023 } as const;

/** A short literal takes the bits of the shift, so together they need a long one. */
export function hasLongLiteral(each: Instruction): boolean {
  const { literal, shift } = each;
  if (literal === undefined || !WITH_SECOND.includes(formOf(each))) return false;
  return shift !== 0 || literal < SHORT_LITERALS.least || literal > SHORT_LITERALS.most;
}

const RELATIVE: readonly Form[] = ["branch", "call"];

function fieldsOf(each: Instruction): Partial<Record<Field, number>> {
  const { guard, target, first, second, literal } = each;
  const { form, code, variant } = OPERATIONS[each.operation];
  const head = {
    sense: Number(guard.sense),
    guard: guard.boolean,
    code,
    writeBack: Number(each.writeBack && REGISTER_WRITERS.includes(form)),
    variant,
    target,
  };
  if (RELATIVE.includes(form)) return { ...head, offset: literal };
  if (form === "trap") return { ...head, cause: literal };
  if (!WITH_SECOND.includes(form)) return { ...head, first, second };
  const shift = SHIFTS.indexOf(each.shift);
  if (literal === undefined) return { ...head, first, isRegister: 1, shift, second };
  return hasLongLiteral(each) ? { ...head, first, shift } : { ...head, first, isShort: 1, short: literal };
}

const sizeOf = (field: Field): number => FIELDS[field][0] - FIELDS[field][1] + 1;

function encodeSlot(each: Instruction): number {
  if (each.operation === "NOP") return 0;
  let bits = 0;
  for (const [field, value = 0] of Object.entries(fieldsOf(each)) as [Field, number | undefined][])
    bits |= (value & (2 ** sizeOf(field) - 1)) << FIELDS[field][1];
  return bits;
}

/** Slot 0 takes the lowest bits. */
export function encode(word: LongWord): bigint {
  return word.reduce((bits, each, slot) => {
    const own = slot > 0 && hasLongLiteral(word[slot - 1]) ? word[slot - 1].literal! : encodeSlot(each);
    return bits | (BigInt(own >>> 0) << BigInt(SLOT_BITS * slot));
  }, 0n);
}

function decodeSlot(bits: number, next: number): [decoded: Instruction, usesNext: boolean] {
  const signed = (field: Field): number => (bits << (31 - FIELDS[field][0])) >> (32 - sizeOf(field));
  const read = (field: Field): number => signed(field) & (2 ** sizeOf(field) - 1);
  const operation = OPERATION_NAMES.find((name) => {
    const { code, variant = read("variant") } = OPERATIONS[name];
    return code === read("code") && variant === read("variant");
  });
  if (operation === undefined || operation === "NOP") return [NOP, false];
  const { form, variant } = OPERATIONS[operation];
  const head = instruction(operation, {
    guard: { boolean: read("guard"), sense: read("sense") === 1 },
    writeBack: read("writeBack") === 1 || !REGISTER_WRITERS.includes(form),
    target: read(variant === undefined ? "target" : "booleanTarget"),
  });
  if (RELATIVE.includes(form)) return [{ ...head, literal: signed("offset") }, false];
  if (form === "trap") return [{ ...head, literal: read("cause") }, false];
  if (!WITH_SECOND.includes(form)) return [{ ...head, first: read("first"), second: read("second") }, false];
  const first = WITH_FIRST.includes(form) ? read("first") : 0;
  if (read("isShort") === 1) return [{ ...head, first, literal: signed("short") }, false];
  const shifted = { ...head, first, shift: SHIFTS[read("shift")] ?? 0 };
  return read("isRegister") === 1
    ? [{ ...shifted, second: read("second") }, false]
    : [{ ...shifted, literal: next }, true];
}

export function decode(bits: bigint, slots: number): LongWord {
  const slotAt = (slot: number): number => Number(BigInt.asIntN(SLOT_BITS, bits >> BigInt(SLOT_BITS * slot)));
  const word: Instruction[] = [];
  while (word.length < slots) {
    const [decoded, usesNext] = decodeSlot(slotAt(word.length), slotAt(word.length + 1));
    word.push(decoded, ...(usesNext ? [NOP] : []));
  }
  return word.slice(0, slots);
}
