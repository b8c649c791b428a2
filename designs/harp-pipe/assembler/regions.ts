import { type Assembly, type CodeLine, LatchworkError, type Statement } from "latchwork";
import { formOf, HALT, isHalt, isUnguarded, NOP, SPECIALS, unitOf } from "../isa/instruction.js";
import type { HarpMachine } from "../isa/pipelines.js";
import { slotBreach } from "../isa/rules.js";
import type { OperandReader } from "./operands.js";
import type { LabelledWord, SourceInstruction } from "./source-instruction.js";
import { NO_WRITE_BACK, readInstruction } from "./statements.js";

/** Lines in a row that are all serial, with one instruction each, or all whole words. */
export interface Region {
  readonly isSerial: boolean;
  readonly lines: LabelledWord[];
}

/** The scheduler's work grows with the square of a region, so a long one is cut. */
const LONGEST_SERIAL_REGION = 600;

function checkSerial(slots: readonly SourceInstruction[], { at }: CodeLine, machine: HarpMachine): void {
  const [each, another] = slots;
  const refuse = (problem: string, place = each.at): never => {
    throw new LatchworkError(`serial code ${problem}`, "To write words yourself, put .parallel before them.", place);
  };
  if (another) refuse("has one instruction a line", another.at ?? at);
  if (!each.writeBack) refuse(`cannot use ${NO_WRITE_BACK}`);
  if (each.operation === "MOVFROM" && SPECIALS[each.first] === "PC")
    refuse("cannot read PC, since the scheduler moves it");
  if (unitOf(each) === "branch" && each.operation !== "JUMP" && each.label === undefined)
    refuse("can branch only to a plain label of code", each.late?.at);
  const breach = slotBreach(each, machine);
  if (breach) throw new LatchworkError(breach.problem, breach.cure, each.at);
}

const alwaysBranches = (each: SourceInstruction): boolean =>
  unitOf(each) === "branch" &&
  isUnguarded(each) &&
  (formOf(each) !== "branch" || (each.operation === "BF" && each.target === 0));

/** The branch in whose delay slot alone the last word runs. */
const branchBeforeEnd = (lines: readonly LabelledWord[]): SourceInstruction | undefined =>
  lines.at(-1)?.labels.length === 0 ? lines.at(-2)?.slots.find(alwaysBranches) : undefined;

/** The next word sees something other than what the one after it does. Serial code must not meet that. */
const isUnsettled = ({ slots }: LabelledWord): boolean =>
  slots.some((each) => !each.writeBack || formOf(each) === "loadBoolean");

/**
 * The last word of a region cannot be a branch, since whatever follows was not written as its delay slot. It can if it
 * runs only in the delay slot of a taken branch, as in a return from a trap: its own is then at that branch's target.
 */
function checkEnd({ isSerial, lines }: Region): void {
  const branch = lines.at(-1)?.slots.find((each) => unitOf(each) === "branch");
  if (branch && !isSerial && !branchBeforeEnd(lines))
    throw new LatchworkError(
      "this branch has no delay slot",
      "Put a word after it, if only a NOP. Serial code needs none: see .serial.",
      branch.at,
    );
}

/** Reads every instruction. A HALT is added if control could run off the end. */
export function readRegions(assembly: Assembly, read: OperandReader, machine: HarpMachine): Region[] {
  const regions: Region[] = [{ isSerial: false, lines: [] }];
  const start = (isSerial: boolean): number => regions.push({ isSerial, lines: [] });
  const instructionOf = (statement: Statement | undefined): SourceInstruction =>
    (statement && assembly.attempt(() => readInstruction(statement, assembly, read))) ?? { ...NOP, at: statement?.at };
  let labels: string[] = [];
  for (const line of assembly.lines) {
    const [first] = line.statements;
    labels.push(...line.labels);
    if (first?.mnemonic.startsWith(".")) {
      assembly.attempt(() => assembly.expect(first, 0, first.mnemonic.toLowerCase()));
      if ((first.mnemonic === ".SERIAL") !== regions.at(-1)!.isSerial) start(!regions.at(-1)!.isSerial);
    } else if (line.statements.length > 0) {
      if (regions.at(-1)!.isSerial && regions.at(-1)!.lines.length === LONGEST_SERIAL_REGION) start(true);
      const { isSerial, lines } = regions.at(-1)!;
      const slots = line.statements.map(instructionOf);
      if (isSerial) assembly.attempt(() => checkSerial(slots, line, machine));
      lines.push({ labels, slots });
      labels = [];
    }
  }
  const filled = regions.filter(({ lines }) => lines.length > 0);
  for (const region of filled) assembly.attempt(() => checkEnd(region));
  for (const { isSerial, lines } of filled.slice(0, -1))
    if (!isSerial && isUnsettled(lines.at(-1)!)) lines.push({ labels: [], slots: [NOP] });
  const { isSerial = false, lines = [] } = filled.at(-1) ?? {};
  const goesElsewhere =
    !isSerial && branchBeforeEnd(lines) && lines.at(-2)!.slots.every((each) => formOf(each) !== "call");
  const endsItself = goesElsewhere || lines.at(-1)?.slots.some((each) => isHalt(each) && isUnguarded(each));
  if (labels.length > 0 || !endsItself) lines.push({ labels, slots: [HALT] });
  return filled;
}
