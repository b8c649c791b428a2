import { type Assembly, LatchworkError, type Program } from "latchwork";
import { tooLong } from "../../shared/assemblers/code-addresses.js";
import { encode } from "../isa/encoding.js";
import { formOf, NOP } from "../isa/instruction.js";
import { type HarpMachine, machineOf } from "../isa/pipelines.js";
import { arrange, findBreach, slotBreach } from "../isa/rules.js";
import type { HarpParameters } from "../parameters.js";
import { type Schedule, scheduleRegion, spareBooleans } from "../scheduler/schedule.js";
import { OperandReader } from "./operands.js";
import { readRegions, type Region } from "./regions.js";
import type { LabelledWord, SourceInstruction } from "./source-instruction.js";

const instructionsOf = ({ lines }: Region): SourceInstruction[] => lines.flatMap(({ slots }) => slots);

/** The labels to which control may come from outside their own region, or through a register. */
function entryLabels(regions: readonly Region[], asValues: Iterable<string>): Set<string> {
  const entries = new Set(asValues);
  for (const region of regions) {
    const own = new Set(region.lines.flatMap(({ labels }) => labels));
    for (const { label } of instructionsOf(region)) if (label !== undefined && !own.has(label)) entries.add(label);
  }
  return entries;
}

/** Puts a word in slot order, or says which rule it breaks. */
function inSlotOrder(slots: readonly SourceInstruction[], machine: HarpMachine): readonly SourceInstruction[] {
  const extra = slots.find((each, slot) => slot >= machine.slots && each.operation !== "NOP");
  if (extra) {
    const problem = `this is slot ${slots.indexOf(extra)}, but a word has only ${machine.slots === 1 ? "one" : `slots 0 to ${machine.slots - 1}`}`;
    throw new LatchworkError(problem, "Start a new line for the next word.", extra.at);
  }
  const padded = machine.pipelines.map((_, slot) => slots[slot] ?? NOP);
  const breach = slots.length === 1 ? slotBreach(slots[0], machine) : findBreach(padded, machine);
  if (breach) throw new LatchworkError(breach.problem, breach.cure, slots[breach.slot].at);
  return slots.length === 1 ? arrange(slots, machine)! : padded;
}

function link(words: readonly LabelledWord[], assembly: Assembly, read: OperandReader, machine: HarpMachine): Program {
  const size = 2 ** machine.codeBits;
  if (words.length > size) {
    const at = words.slice(size).flatMap(({ slots }) => slots.flatMap((each) => each.at ?? []))[0];
    throw tooLong(words.length, size, "words", at ?? { file: assembly.file, line: 0 });
  }
  const addresses = new Map(words.flatMap(({ labels }, address) => labels.map((label) => [label, address] as const)));
  for (const [label, address] of addresses) if (!label.startsWith("@")) assembly.place(label, address);

  const resolved = (each: SourceInstruction, address: number): SourceInstruction => {
    const { label, late } = each;
    // The scheduler may leave a label after the last word, on a path that has halted.
    if (label !== undefined) return { ...each, literal: (addresses.get(label) ?? words.length) - address };
    if (!late) return each;
    const value = read.literal(late);
    if (formOf(each) !== "branch" && formOf(each) !== "call") return { ...each, literal: value };
    if (value >= 0 && value < size) return { ...each, literal: value - address };
    throw new LatchworkError(
      `there is no word ${value} to branch to`,
      `Addresses of code run from 0 to ${size - 1}.`,
      late.at,
    );
  };
  const placed = words.map(
    ({ slots }, address) =>
      assembly.attempt(() =>
        inSlotOrder(
          slots.map((each) => resolved(each, address)),
          machine,
        ),
      ) ?? [],
  );
  return { ...assembly.finish(), code: placed.map(encode), sources: placed.map((word) => word.map(({ at }) => at)) };
}

export function assembleHarp(assembly: Assembly, parameters: HarpParameters, schedule?: string): Program {
  const machine = machineOf(parameters);
  const read = new OperandReader(assembly, machine);
  const regions = readRegions(assembly, read, machine);
  const entries = entryLabels(regions, [...read.labelsUsed, ...assembly.labelsInData()]);
  const hasSerialCode = regions.some(({ isSerial }) => isSerial);
  // Words that are written out can be checked whatever else is wrong, but the scheduler needs sound instructions.
  if (hasSerialCode) assembly.stopOnErrors();
  else if (schedule !== undefined) {
    assembly.stopOnErrors();
    const cure = "If its branches have no delay slots, put .serial at its top.";
    throw new LatchworkError("this program has no serial code to schedule", cure, { file: assembly.file, line: 0 });
  }
  const spares = spareBooleans(regions.flatMap(instructionsOf));
  const words: LabelledWord[] = [];
  let carried: readonly string[] = [];
  regions.forEach(({ isSerial, lines }, index) => {
    const options = { machine, entries, spares, prefix: `@${index}.`, schedule: schedule as Schedule | undefined };
    for (const { labels, slots } of isSerial ? scheduleRegion(lines, options) : lines) {
      carried = [...carried, ...labels];
      if (slots.length === 0) continue;
      words.push({ labels: carried, slots });
      carried = [];
    }
  });
  return link(words, assembly, read, machine);
}
