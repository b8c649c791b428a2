import { hasLongLiteral } from "./encoding.js";
import {
  BOOLEAN_WRITERS,
  formOf,
  type Instruction,
  type LongWord,
  NOP,
  REGISTER_WRITERS,
  SPECIALS,
  type Unit,
  unitOf,
} from "./instruction.js";
import type { HarpMachine, SlotAbilities } from "./pipelines.js";

/** What is wrong with a word, and the instruction to blame. */
export interface Breach {
  readonly slot: number;
  readonly problem: string;
  readonly cure: string;
}

const UNIT_NOUNS: Readonly<Partial<Record<Unit, string>>> = {
  memory: "load or store",
  boolean: "run a Boolean operation",
  branch: "branch",
  special: "use a special register",
  trap: "trap or halt",
};

export const shiftText = (shift: number): string => (shift > 0 ? `ASL #${shift}` : `ASR #${-shift}`);

/** What an instruction needs of its pipeline, each with the words for lacking it. */
function needsOf(each: Instruction): [lack: string, isMet: (pipeline: SlotAbilities) => boolean][] {
  const [unit, { shift }] = [unitOf(each), each];
  return [
    [UNIT_NOUNS[unit]!, ({ units }) => units.includes(unit)],
    [`shift by ${shiftText(shift)}`, ({ shifts }) => shift === 0 || shifts.includes(shift)],
    ["take a long literal", ({ takesLongLiteral }) => takesLongLiteral || !hasLongLiteral(each)],
  ];
}

const slotsCache = new WeakMap<HarpMachine, WeakMap<Instruction, number[]>>();

/** The slots whose pipelines can run it. */
function slotsFor(each: Instruction, machine: HarpMachine): readonly number[] {
  if (!slotsCache.has(machine)) slotsCache.set(machine, new WeakMap());
  const known = slotsCache.get(machine)!;
  if (!known.has(each)) {
    const needs = needsOf(each);
    known.set(
      each,
      machine.pipelines.flatMap((pipeline, slot) => (needs.every(([, isMet]) => isMet(pipeline)) ? slot : [])),
    );
  }
  return known.get(each)!;
}

/** Why an instruction cannot go in `slot`, or in any slot if none is named. */
export function slotBreach(each: Instruction, machine: HarpMachine, slot?: number): Breach | undefined {
  const able = slotsFor(each, machine);
  if (slot === undefined ? able.length > 0 : able.includes(slot)) return undefined;
  const needs = needsOf(each);
  if (slot !== undefined && able.length > 0) {
    const [lack] = needs.find(([, isMet]) => !isMet(machine.pipelines[slot]))!;
    const cure = `Move it to slot ${able.join(" or ")}. Slots count from 0, and NOP fills one.`;
    return { slot, problem: `the pipeline of slot ${slot} cannot ${lack}`, cure };
  }
  const missing = needs.findIndex(([, isMet]) => !machine.pipelines.some(isMet));
  const shifts = [...new Set(machine.pipelines.flatMap((pipeline) => pipeline.shifts))];
  const places = (sign: number): string =>
    shifts
      .filter((shift) => shift * sign > 0)
      .map(Math.abs)
      .sort((a, b) => a - b)
      .join(", ");
  const [problem, cure] =
    missing === 1
      ? [needs[1][0], `The shifts are ASL by ${places(1)} and ASR by ${places(-1)}. Make others from two of them.`]
      : [
          missing === 2 ? needs[2][0] : `both ${needs[1][0]} and ${needs[2][0]}`,
          "A literal is long if it lies outside -1024 to 1023, or goes with a shift. Load it from a .word first.",
        ];
  return { slot: slot ?? 0, problem: `no pipeline can ${problem}`, cure };
}

/** The registers, Booleans and parts of the special registers that it may change. */
function writesOf(each: Instruction): string[] {
  const [form, { operation, target }] = [formOf(each), each];
  if (operation === "EI" || operation === "DI") return ["the trap enable"];
  if (form === "toSpecial") return SPECIALS[target] === "SR" ? ["the carry", "the trap enable"] : [SPECIALS[target]];
  const letter = REGISTER_WRITERS.includes(form) ? "R" : BOOLEAN_WRITERS.includes(form) ? "B" : undefined;
  return [
    ...(letter && target !== 0 ? [`${letter}${target}`] : []),
    ...(operation === "ADDC" || operation === "SUBC" ? ["the carry"] : []),
  ];
}

/** Whether their guards cannot both hold at one moment. */
export const areExclusive = ({ guard: a }: Instruction, { guard: b }: Instruction): boolean =>
  a.boolean === b.boolean && a.sense !== b.sense;

/** The first of the `users` with which more than `limit` of them could be live together, or -1. */
function firstTooMany(word: LongWord, uses: (each: Instruction) => boolean, limit: number): number {
  const counts = new Map<number, [whenFalse: number, whenTrue: number]>();
  return word.findIndex((each) => {
    const { boolean, sense } = each.guard;
    if (!uses(each) || (boolean === 0 && sense)) return false;
    if (!counts.has(boolean)) counts.set(boolean, [0, 0]);
    counts.get(boolean)![Number(sense)]++;
    return [...counts.values()].reduce((live, both) => live + Math.max(...both), 0) > limit;
  });
}

const takesWritePort = (each: Instruction): boolean =>
  each.writeBack && each.target !== 0 && REGISTER_WRITERS.includes(formOf(each));

const EXCLUSIVE = "guard two of them with opposite senses of one Boolean, or move one to another word.";

/** What these instructions would fight over, whichever slots they had. */
export function sharingBreach(word: LongWord, { writePorts, memoryPorts }: HarpMachine): Breach | undefined {
  const writes = word.map(writesOf);
  for (const [slot, each] of word.entries()) {
    const rivals = writes.slice(0, slot).flatMap((names, other) => (areExclusive(each, word[other]) ? [] : names));
    const shared = writes[slot].find((name) => rivals.includes(name));
    if (shared)
      return { slot, problem: `two instructions of this word may both write ${shared}`, cure: `Either ${EXCLUSIVE}` };
  }
  const writer = firstTooMany(word, takesWritePort, writePorts);
  if (writer >= 0) {
    return {
      slot: writer,
      problem: `this word may write ${writePorts + 1} registers at once, but the register file has ${writePorts === 1 ? "one write port" : `${writePorts} write ports`}`,
      cure: `Add .NW to a result that only the next word reads, ${EXCLUSIVE}`,
    };
  }
  const accessor = firstTooMany(word, (each) => unitOf(each) === "memory", memoryPorts);
  if (accessor < 0) return undefined;
  return {
    slot: accessor,
    problem: `this word may make ${memoryPorts + 1} memory references at once, but the data memory has ${memoryPorts === 1 ? "one port" : `${memoryPorts} ports`}`,
    cure: `Either ${EXCLUSIVE}`,
  };
}

/** The first rule that a word in slot order breaks, if any. */
export function findBreach(word: LongWord, machine: HarpMachine): Breach | undefined {
  for (const [slot, each] of word.entries()) {
    if (slot > 0 && hasLongLiteral(word[slot - 1]) && each.operation !== "NOP") {
      return {
        slot,
        problem: `slot ${slot} holds the long literal of slot ${slot - 1}, so it cannot hold this too`,
        cure: "Put a NOP there. A literal is long if it lies outside -1024 to 1023, or goes with a shift.",
      };
    }
    const breach = slotBreach(each, machine, slot);
    if (breach) return breach;
  }
  return sharingBreach(word, machine);
}

/** Finds slots for instructions that are to run together, if they can. */
export function arrange<T extends Instruction>(
  instructions: readonly T[],
  machine: HarpMachine,
): (T | Instruction)[] | undefined {
  const word = new Array<T | Instruction | undefined>(machine.slots).fill(undefined);
  const placeFrom = (index: number): boolean => {
    if (index === instructions.length) return true;
    const contents = hasLongLiteral(instructions[index]) ? [instructions[index], NOP] : [instructions[index]];
    return slotsFor(instructions[index], machine).some((slot) => {
      if (contents.some((_, offset) => word[slot + offset])) return false;
      word.splice(slot, contents.length, ...contents);
      if (placeFrom(index + 1)) return true;
      word.fill(undefined, slot, slot + contents.length);
      return false;
    });
  };
  if (instructions.length > machine.slots || !placeFrom(0) || sharingBreach(instructions, machine)) return undefined;
  return word.map((each) => each ?? NOP);
}
