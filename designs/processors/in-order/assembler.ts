// Lays out code whose instructions are words of four bytes.
import { type Assembly, LatchworkError, type Operand, type Program, type Statement } from "latchwork";
import { signedWord } from "../shared/number-operands.js";
import type { MemorySizes } from "./parameters.js";

/** A word whose bits may have to wait until the labels have their places. */
export type PendingWord = (address: number) => number;

/** The words of one statement, or some that the assembler adds. */
export interface Fragment {
  readonly labels: readonly string[];
  readonly statement?: Statement;
  readonly words: readonly PendingWord[];
}

/** Expands each statement. One with an error still gets a word, so that the errors of the rest are their own. */
export function fragmentsOf(assembly: Assembly, expand: (statement: Statement) => PendingWord[]): Fragment[] {
  return assembly.lines.flatMap(({ labels, statements }) => [
    { labels, words: [] },
    ...statements.map((statement): Fragment => {
      const words = statement && assembly.attempt(() => expand(statement));
      return words ? { labels: [], statement, words } : { labels: [], words: [() => 0] };
    }),
  ]);
}

/** An operand's 32 bits as a signed number, unless it waits for a label of code. */
export function earlyValue(assembly: Assembly, operand: Operand): number | undefined {
  let isKnown = true;
  const value = assembly.value(operand, 32, () => ((isKnown = false), 1n));
  return isKnown ? Number(BigInt.asIntN(32, value)) : undefined;
}

export function valueInRange(assembly: Assembly, operand: Operand, least: number, most: number, cure = ""): number {
  const value = signedWord(assembly, operand);
  if (value >= least && value <= most) return value;
  throw new LatchworkError(
    `${value} is out of range here`,
    `The range is ${least} to ${most}. ${cure}`.trim(),
    operand.at,
  );
}

/** The address that a branch or jump names. */
export function codeAddress(assembly: Assembly, operand: Operand): number {
  if (assembly.isData(operand.name))
    throw new LatchworkError(`"${operand.name}" is a label of data`, "Name a label in .text.", operand.at);
  const address = signedWord(assembly, operand);
  if (address % 4 === 0) return address;
  throw new LatchworkError(`no instruction starts at ${address}`, "Addresses of code are multiples of 4.", operand.at);
}

/** Places the labels and finishes the words. It adds `halt` unless the last statement is one, with no label after it. */
export function link(
  assembly: Assembly,
  given: readonly Fragment[],
  { codeBits }: MemorySizes,
  halt: { readonly word: number; readonly is: (statement: Statement) => boolean },
): Program {
  const last = given.findLast(({ labels, words }) => labels.length + words.length > 0)?.statement;
  const fragments = last && halt.is(last) ? given : [...given, { labels: [], words: [() => halt.word] }];
  const placed: { word: PendingWord; statement?: Statement }[] = [];
  for (const { labels, statement, words } of fragments) {
    for (const label of labels) assembly.place(label, 4 * placed.length);
    placed.push(...words.map((word) => ({ word, statement })));
  }
  const room = 2 ** (codeBits - 2);
  if (placed.length > room) {
    const problem = `the program has ${placed.length} words, but the instruction memory holds ${room}`;
    const at = placed[room].statement?.at ?? { file: assembly.file, line: 0 };
    throw new LatchworkError(problem, "Raise the parameter codeBits.", at);
  }
  const code = placed.map(({ word }, index) => BigInt((assembly.attempt(() => word(4 * index)) ?? 0) >>> 0));
  return {
    ...assembly.finish(),
    code,
    addresses: placed.map((_, index) => 4 * index),
    sources: placed.map(({ statement }) => [statement?.at]),
  };
}
