import type { SourceInstruction } from "../assembler/source-instruction.js";
import {
  BOOLEAN_WRITERS,
  type Form,
  formOf,
  REGISTER_WRITERS,
  SPECIALS,
  unitOf,
  WITH_FIRST,
  WITH_SECOND,
} from "../isa/instruction.js";
import type { HarpMachine } from "../isa/pipelines.js";
import { areExclusive } from "../isa/rules.js";

/** Sets of registers and of flags, a bit each. The flags are the Booleans, the carry, and the rest of the special registers. */
interface Places {
  readonly registers: number;
  readonly flags: number;
}

export interface Footprint {
  /** Apart from its guard. */
  readonly reads: Places;
  readonly writes: Places;
  /** A handler may look at anything and change anything. */
  readonly mayTrap: boolean;
}

const [CARRY, CONTROL] = [1 << 8, 1 << 9];
const TESTING: readonly Form[] = ["branch", "trap", "storeBoolean"];

/** R0 and B0 are constants, so nothing depends through them. */
export const maskOf = (index: number): number => (index === 0 ? 0 : 1 << index);

function findFootprint(each: SourceInstruction): Footprint {
  const [form, { operation, target, first, second, literal }] = [formOf(each), each];
  const given = (isSo: boolean, bits: number): number => (isSo ? bits : 0);
  const carry = given(operation === "ADDC" || operation === "SUBC", CARRY);
  const special = (index: number): number => CONTROL | given(SPECIALS[index] === "SR", CARRY);
  return {
    reads: {
      registers:
        given(WITH_FIRST.includes(form), maskOf(first)) |
        given(WITH_SECOND.includes(form) && literal === undefined, maskOf(second)) |
        given(form === "store", maskOf(target)),
      flags:
        carry |
        given(form === "boolean", maskOf(first) | maskOf(second)) |
        given(TESTING.includes(form), maskOf(target)) |
        given(form === "fromSpecial", special(first)),
    },
    writes: {
      registers: given(REGISTER_WRITERS.includes(form), maskOf(target)),
      flags:
        carry |
        given(BOOLEAN_WRITERS.includes(form), maskOf(target)) |
        given(form === "toSpecial", special(target)) |
        given(operation === "EI" || operation === "DI", CONTROL),
    },
    mayTrap: form === "trap" || operation === "ADDV" || operation === "SUBV",
  };
}

const knownFootprints = new WeakMap<SourceInstruction, Footprint>();

export function footprintOf(each: SourceInstruction): Footprint {
  if (!knownFootprints.has(each)) knownFootprints.set(each, findFootprint(each));
  return knownFootprints.get(each)!;
}

/** The Booleans that it tests, reads or writes, a bit each. */
export function booleansOf(each: SourceInstruction): number {
  const { reads, writes } = footprintOf(each);
  return (reads.flags | writes.flags | maskOf(each.guard.boolean)) & ~(CARRY | CONTROL);
}

/** In how many words its result can be used. */
export const latencyOf = ({ operation }: SourceInstruction): number => (operation === "LDBOOL" ? 2 : 1);

const overlap = (a: Places, b: Places): boolean => ((a.registers & b.registers) | (a.flags & b.flags)) !== 0;
const isStore = (each: SourceInstruction): boolean => formOf(each).startsWith("store");

/** Offsets can be compared only from a base that cannot hide their difference. If the base changes, that orders them anyway. */
function mayMeetInMemory(a: SourceInstruction, b: SourceInstruction, { dataBits, width }: HarpMachine): boolean {
  if (unitOf(a) !== "memory" || unitOf(b) !== "memory") return false;
  const isComparable = ({ first, isAligned, literal, late }: SourceInstruction): boolean =>
    (first === 0 || isAligned === true) && literal !== undefined && !late;
  if (a.first !== b.first || !isComparable(a) || !isComparable(b)) return true;
  return ((a.literal! ^ b.literal!) & (2 ** dataBits - width / 8)) === 0;
}

/** How many words after `earlier` the `later` must come, or -1 if they can go in any order. */
function distance(
  earlier: SourceInstruction,
  later: SourceInstruction,
  neverBoth: boolean,
  machine: HarpMachine,
): number {
  const [before, after] = [footprintOf(earlier), footprintOf(later)];
  const setsGuard = (before.writes.flags & maskOf(later.guard.boolean)) !== 0;
  if (setsGuard || (!neverBoth && overlap(before.writes, after.reads))) return latencyOf(earlier);
  const sharesMemory = !neverBoth && mayMeetInMemory(earlier, later, machine);
  if (before.mayTrap || (!neverBoth && overlap(before.writes, after.writes)) || (sharesMemory && isStore(earlier)))
    return 1;
  const spoilsGuard = (after.writes.flags & maskOf(earlier.guard.boolean)) !== 0;
  const spoilsSource = !neverBoth && overlap(before.reads, after.writes);
  return after.mayTrap || spoilsGuard || spoilsSource || (sharesMemory && isStore(later)) ? 0 : -1;
}

export interface Dependence {
  readonly on: number;
  readonly words: number;
}

/** For each instruction of a serial list, the earlier ones that it must wait for. */
export function dependencesOf(list: readonly SourceInstruction[], machine: HarpMachine): Dependence[][] {
  return list.map((later, index) => {
    const found: Dependence[] = [];
    let isSameGuard = true;
    for (let on = index - 1; on >= 0; on--) {
      const { writes, mayTrap } = footprintOf(list[on]);
      if (mayTrap || writes.flags & maskOf(later.guard.boolean)) isSameGuard = false;
      const words = distance(list[on], later, isSameGuard && areExclusive(list[on], later), machine);
      if (words >= 0) found.push({ on, words });
    }
    return found;
  });
}
