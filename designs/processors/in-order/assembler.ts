// Lays out code whose instructions are words of four bytes.
import type { Assembly, Program, Statement } from "latchwork";
import { tooLong } from "../../shared/assemblers/code-addresses.js";
import type { MemorySizes } from "../../shared/memory-sizes.js";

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
  if (placed.length > room)
    throw tooLong(placed.length, room, "words", placed[room].statement?.at ?? { file: assembly.file, line: 0 });
  const code = placed.map(({ word }, index) => BigInt((assembly.attempt(() => word(4 * index)) ?? 0) >>> 0));
  return {
    ...assembly.finish(),
    code,
    addresses: placed.map((_, index) => 4 * index),
    sources: placed.map(({ statement }) => [statement?.at]),
  };
}
