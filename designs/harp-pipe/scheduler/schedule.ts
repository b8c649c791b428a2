import type { LabelledWord, SourceInstruction } from "../assembler/source-instruction.js";
import { BOOLEANS, SPECIALS } from "../isa/instruction.js";
import type { HarpMachine } from "../isa/pipelines.js";
import { arrange } from "../isa/rules.js";
import { type Block, blocksOf, branchesOf, reachable } from "./blocks.js";
import { compactConditionally } from "./conditional.js";
import { booleansOf, maskOf } from "./dependences.js";
import { pack, type Packed } from "./local.js";
import { weighed } from "./weights.js";

export const SCHEDULES = ["none", "single", "local", "conditional"] as const;
export type Schedule = (typeof SCHEDULES)[number];

export interface ScheduleOptions {
  readonly machine: HarpMachine;
  readonly schedule?: Schedule;
  /** The program's labels to which control may come from elsewhere. */
  readonly entries: ReadonlySet<string>;
  readonly spares: readonly number[];
  /** What starts each label that the scheduler makes up. */
  readonly prefix: string;
}

/** The Booleans that a program never names. A handler could spoil one between any two words, so with traps there are none. */
export function spareBooleans(program: readonly SourceInstruction[]): number[] {
  if (
    program.some(({ operation, target }) => operation === "EI" || (operation === "MOVTO" && SPECIALS[target] === "SR"))
  )
    return [];
  const named = program.reduce((bits, each) => bits | booleansOf(each), 0);
  return Array.from({ length: BOOLEANS - 1 }, (_, index) => index + 1).filter((boolean) => !(named & maskOf(boolean)));
}

/** Turns serial lines into words. A label may come on an entry without slots, and then names the next word. */
export function scheduleRegion(lines: readonly LabelledWord[], options: ScheduleOptions): LabelledWord[] {
  const { machine, schedule = "conditional", spares, prefix } = options;
  const isSingle = schedule === "none" || schedule === "single";
  const packing = { machine, issue: isSingle ? 1 : machine.slots, keepsOrder: schedule === "none" };
  const end = `${prefix}${lines.length}`;
  // A block's words change only with its own body and exits, and with what it falls into.
  const packed = new WeakMap<Block["body"], Map<Block["exits"], Map<string, Packed | undefined>>>();
  const wordsAt = (layout: readonly Block[], place: number): Packed | undefined => {
    const [block, next] = [layout[place], layout[place + 1]?.label ?? end];
    const byExits = packed.get(block.body) ?? new Map<Block["exits"], Map<string, Packed | undefined>>();
    const byNext = byExits.get(block.exits) ?? new Map<string, Packed | undefined>();
    if (!byNext.has(next)) {
      const branches = branchesOf(block, next);
      packed.set(
        block.body,
        byExits.set(block.exits, byNext.set(next, branches && pack(block.body, branches, packing))),
      );
    }
    return byNext.get(next);
  };

  const blocks = blocksOf(lines, (line) => `${prefix}${line}`);
  const entries = new Set(
    blocks
      .filter(({ names }, place) => place === 0 || names.some((name) => options.entries.has(name)))
      .map(({ label }) => label),
  );
  let layout: readonly Block[] = reachable(blocks, entries);
  if (schedule === "single" || schedule === "conditional") {
    let made = lines.length;
    layout = compactConditionally(weighed(layout, entries), {
      machine,
      entries,
      spares,
      wordsAt,
      newLabel: () => `${prefix}${++made}`,
    });
  }
  const words = layout.flatMap(({ label, names }, place): LabelledWord[] => [
    { labels: [...names, label], slots: [] },
    ...wordsAt(layout, place)!.map((word) => ({ labels: [], slots: arrange(word, machine)! })),
  ]);
  return [...words, { labels: [end], slots: [] }];
}
