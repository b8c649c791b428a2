// What passes between the stages of a circuit.
import {
  type Bit,
  type Bundle,
  bundle,
  concat,
  constant,
  register,
  type Shape,
  shapeOf,
  type UInt,
  type Value,
} from "latchwork";
import { prefixAdder } from "latchwork/parts";

export type Word = UInt<32>;

/** An address of code, without its low two bits. */
export type WordAddress = UInt<30>;

export type WriteFields = { enable: Bit; index: UInt<5>; value: Word };

export const writeShape = (): Shape<Bundle<WriteFields>> => bundle({ enable: 1, index: 5, value: 32 });

/** What a stage holds: an instruction, the bubble of a stall, a squashed slot or, while the pipe fills, none of them. */
export interface Slot {
  readonly valid: Bit;
  readonly stalled: Bit;
  readonly squashed: Bit;
  readonly pc: WordAddress;
}

export const byteAddress = (pc: WordAddress): Word => concat(pc, constant(2, 0));

/** A word that holds `part`, with its sign while `isSigned` is high and otherwise with zeros. */
export const widened = (part: UInt, isSigned: Bit): Word =>
  concat(isSigned.and(part.msb()).repeat(32 - part.width), part).truncate(32);

/** The DSL's `add` ripples, which in a program counter would set the clock period. */
export const countUp = <W extends number>(value: UInt<W>, step: number = 1): UInt<W> =>
  prefixAdder(value, constant(value.width, step)).sum;

export function squashedIf(condition: Bit, { valid, stalled, squashed, pc }: Slot): Slot {
  const survives = condition.not();
  return { valid: valid.and(survives), stalled: stalled.and(survives), squashed: squashed.or(condition), pc };
}

/** A result in a stage, for the bypass. Register 0 takes none. */
export function pendingWrite({ valid }: Slot, index: UInt<5>, value: Word): WriteFields {
  return { enable: valid.and(index.any()), index, value };
}

/** Each number or bundle a cycle later, in a register called `STAGE_KEY`. It needs no reset, and is 0 at power-up. */
export function staged<Values extends Record<string, Value>>(stage: string, values: Values): Values {
  const entries = Object.entries(values).map(([key, value]) => {
    const stored = register(`${stage}_${key}`, shapeOf(value as UInt), { initial: 0 });
    stored.assign(value as UInt);
    return [key, stored];
  });
  return Object.fromEntries(entries) as Values;
}
