import type { SourceLocation } from "latchwork";
import type { LabelledWord, SourceInstruction } from "../assembler/source-instruction.js";
import { ALWAYS, formOf, instruction, isHalt, isUnguarded, unitOf } from "../isa/instruction.js";
import { type Conjunction, conjunctionOf, eitherOf, opposite } from "./conditions.js";

/** A way out of a block. Its condition is tested after the whole body, and no two exits of a block hold together. */
export interface Exit {
  readonly when: Conjunction;
  /** A block's label or one outside the region. A jump through a register has none. */
  readonly to?: string;
  /** The call or the jump that it takes, and the block that a call comes back to, which must be the next. */
  readonly via?: SourceInstruction;
  readonly returnTo?: string;
  /** A guess at how often it is taken, from 0 to 1. */
  readonly chance: number;
  readonly at?: SourceLocation;
}

export interface Block {
  readonly label: string;
  /** The program's own labels for it. */
  readonly names: readonly string[];
  /** In serial order, without the branches. */
  readonly body: readonly SourceInstruction[];
  /** A block that halts has none. */
  readonly exits: readonly Exit[];
}

/** Dependences are found between all pairs of a block. */
export const LONGEST_BLOCK = 64;

/** Joins exits that go the same way. */
export function simplified(exits: readonly Exit[]): readonly Exit[] {
  if (exits.length === 1) return [{ ...exits[0], when: [] }];
  for (const [index, a] of exits.entries()) {
    for (const b of exits.slice(index + 1)) {
      const when = !a.via && !b.via && a.to === b.to ? eitherOf(a.when, b.when) : undefined;
      if (when)
        return simplified([
          { ...a, when, chance: a.chance + b.chance },
          ...exits.filter((each) => each !== a && each !== b),
        ]);
    }
  }
  return exits;
}

function exitsOf(last: SourceInstruction, to: string | undefined, next: string): readonly Exit[] {
  const { guard, at } = last;
  if (isHalt(last) && isUnguarded(last)) return [];
  if (unitOf(last) !== "branch") return [{ when: [], to: next, chance: 1 }];
  const isPlain = formOf(last) === "branch";
  const test = isPlain ? { boolean: last.target, sense: last.operation === "BT" } : ALWAYS;
  const taken = isPlain ? { to } : { to, via: last, returnTo: last.operation === "BSR" ? next : undefined };
  const ways = [
    { when: conjunctionOf(guard, test), ...taken },
    { when: conjunctionOf(guard, opposite(test)), to: next },
    { when: conjunctionOf(opposite(guard)), to: next },
  ].flatMap(({ when, ...way }) => (when ? { ...way, when, at, chance: 0.5 ** when.length } : []));
  return simplified(ways);
}

/** Cuts serial lines into basic blocks. `labelAt` names the block that starts at a line, or what follows the last. */
export function blocksOf(lines: readonly LabelledWord[], labelAt: (line: number) => string): Block[] {
  const starts = new Map(lines.flatMap(({ labels }, line) => labels.map((name) => [name, labelAt(line)] as const)));
  const blocks: Block[] = [];
  let start = 0;
  lines.forEach(({ slots: [last] }, line) => {
    const endsFlow = unitOf(last) === "branch" || (isHalt(last) && isUnguarded(last));
    if (!endsFlow && lines[line + 1]?.labels.length === 0 && line + 1 - start < LONGEST_BLOCK) return;
    const body = lines
      .slice(start, line + 1)
      .map(({ slots }) => slots[0])
      .filter((each) => !["none", "branch"].includes(unitOf(each)) && conjunctionOf(each.guard));
    const exits = exitsOf(last, last.label && (starts.get(last.label) ?? last.label), labelAt(line + 1));
    blocks.push({ label: labelAt(start), names: lines[start].labels, body, exits });
    start = line + 1;
  });
  return blocks;
}

/** The instructions that take a block's exits when `next` follows it, or nothing if there are none that can. */
export function branchesOf({ exits }: Block, next: string): SourceInstruction[] | undefined {
  const branches: SourceInstruction[] = [];
  for (const { when, to, via, returnTo, at } of exits) {
    if (!via && to === next) continue;
    if (when.length > (via ? 1 : 2) || (returnTo ?? next) !== next) return undefined;
    const [test = ALWAYS, guard = ALWAYS] = when.toReversed();
    const branch = via
      ? { ...via, guard: test }
      : instruction(test.sense ? "BT" : "BF", { target: test.boolean, guard });
    branches.push({ ...branch, label: to, at });
  }
  return branches;
}

/** The blocks that control can reach from the entries, in their order. */
export function reachable<B extends Block>(blocks: readonly B[], entries: ReadonlySet<string>): B[] {
  const byLabel = new Map(blocks.map((block) => [block.label, block]));
  const reached = new Set<string | undefined>(entries);
  for (const label of reached)
    for (const { to, returnTo } of byLabel.get(label!)?.exits ?? []) reached.add(to).add(returnTo);
  return blocks.filter(({ label }) => reached.has(label));
}
