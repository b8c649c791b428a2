// Local compaction: list scheduling of one block.
import type { SourceInstruction } from "../assembler/source-instruction.js";
import type { HarpMachine } from "../isa/pipelines.js";
import { arrange } from "../isa/rules.js";
import { type Dependence, dependencesOf, latencyOf } from "./dependences.js";

export interface Packing {
  readonly machine: HarpMachine;
  /** The most instructions in a word. */
  readonly issue: number;
  readonly keepsOrder: boolean;
}

/** Words whose instructions fit together, but have no slots yet. */
export type Packed = readonly (readonly SourceInstruction[])[];

/** The longest chain of dependences from each instruction to the end of the block, through the delay slot if there is one. */
function heightsOf(list: readonly SourceInstruction[], needs: readonly Dependence[][], bodyLength: number): number[] {
  const heights = list.map((each, index) => (index < bodyLength ? latencyOf(each) : 2));
  for (let index = list.length - 1; index > 0; index--)
    for (const { on, words } of needs[index]) heights[on] = Math.max(heights[on], heights[index] + words);
  return heights;
}

/** Packs `body`, with `branches` together in the last word but one. Gives nothing if those cannot share a word. */
export function pack(
  body: readonly SourceInstruction[],
  branches: readonly SourceInstruction[],
  { machine, issue, keepsOrder }: Packing,
): Packed | undefined {
  const fits = (word: readonly SourceInstruction[]): boolean =>
    word.length <= issue && arrange(word, machine) !== undefined;
  if (!fits(branches)) return undefined;
  const list = [...body, ...branches];
  const needs = dependencesOf(list, machine);
  if (keepsOrder) needs.slice(1).forEach((own, on) => own.push({ on, words: 1 }));
  const heights = heightsOf(list, needs, body.length);
  const byPriority = body.map((_, index) => index).sort((a, b) => heights[b] - heights[a] || a - b);

  /** Fills words from the first, round the branches if they have a word. */
  const fill = (branchWord: number): { words: SourceInstruction[][]; earliestBranch: number } => {
    const words: SourceInstruction[][] = [];
    const placed = list.map(() => Infinity);
    const earliest = (index: number): number =>
      needs[index].reduce(
        (most, each) => (each.on < body.length ? Math.max(most, placed[each.on] + each.words) : most),
        0,
      );
    const waiting = [...byPriority];
    let length = branchWord < 0 ? 0 : branchWord + 2;
    while (waiting.length > 0 || words.length < length) {
      const [word, now] = [words.length === branchWord ? [...branches] : [], words.length];
      const isNext = (index: number): boolean => earliest(index) <= now && fits([...word, list[index]]);
      for (let found; word.length < issue && (found = waiting.findIndex(isNext)) >= 0;) {
        const [index] = waiting.splice(found, 1);
        word.push(list[index]);
        placed[index] = now;
        length = Math.max(length, now + latencyOf(list[index]));
      }
      words.push(word);
    }
    return { words, earliestBranch: Math.max(0, ...branches.map((_, index) => earliest(body.length + index))) };
  };

  const free = fill(-1);
  if (branches.length === 0) return free.words;
  for (let branchWord = Math.max(free.earliestBranch, free.words.length - 2); ; branchWord++) {
    const { words, earliestBranch } = fill(branchWord);
    if (earliestBranch <= branchWord && words.length === branchWord + 2) return words;
  }
}
