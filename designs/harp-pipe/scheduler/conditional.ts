// Conditional compaction: instructions move up from a block's successors, under the condition of the exit that they cross.
import type { SourceInstruction } from "../assembler/source-instruction.js";
import type { HarpMachine } from "../isa/pipelines.js";
import { type Block, type Exit, LONGEST_BLOCK, reachable, simplified } from "./blocks.js";
import { conjunctionOf, underCondition } from "./conditions.js";
import { booleansOf, dependencesOf, footprintOf, maskOf } from "./dependences.js";
import type { Packed } from "./local.js";
import type { WeighedBlock } from "./weights.js";

type Layout = readonly WeighedBlock[];

export interface Compaction {
  readonly machine: HarpMachine;
  /** Blocks that must stay, whether or not an exit leads to them. */
  readonly entries: ReadonlySet<string>;
  /** Booleans that are free for merging guards. None of them is ever live between blocks. */
  readonly spares: readonly number[];
  /** A block's words at its place in a layout, or nothing if its exits cannot be taken from there. */
  readonly wordsAt: (layout: readonly Block[], place: number) => Packed | undefined;
  readonly newLabel: () => string;
}

/** What a word of code costs beside a cycle. It keeps copies from being made for next to nothing. */
const COST_OF_SPACE = 0.05;
const [MOST_PASSES, MOST_MOVES_A_VISIT, LEAST_GAIN] = [6, 8, 1e-6];

/** One exit of a block that leads to another of the region. */
interface Edge {
  readonly from: WeighedBlock;
  readonly exit: Exit;
  readonly to: WeighedBlock;
  /** The part of `to`'s weight that comes this way. */
  readonly flow: number;
}

class Compactor {
  private cost: number;

  constructor(
    public layout: Layout,
    private readonly setting: Compaction,
  ) {
    this.cost = this.costOf(layout);
  }

  /** Makes the best move into this block, if any saves cycles. */
  improve(label: string): boolean {
    const before = this.layout;
    for (const edge of this.edgesFrom(label)) {
      for (const layout of [...this.absorbing(before, edge), ...this.pulling(before, edge)]) {
        const cost = this.costOf(layout);
        const isSimpler = layout.length < this.layout.length && cost < this.cost + LEAST_GAIN;
        if (cost < this.cost - LEAST_GAIN || isSimpler) [this.layout, this.cost] = [layout, cost];
      }
    }
    return this.layout !== before;
  }

  private costOf(layout: Layout): number {
    return layout.reduce((sum, { weight }, place) => sum + (weight + COST_OF_SPACE) * this.lengthAt(layout, place), 0);
  }

  private lengthAt(layout: Layout, place: number): number {
    return this.setting.wordsAt(layout, place)?.length ?? Infinity;
  }

  /** The one that falls through comes first, and wins a tie. */
  private edgesFrom(label: string): Edge[] {
    const place = this.layout.findIndex((block) => block.label === label);
    const from = this.layout[place];
    const edges = (from?.exits ?? []).flatMap((exit) => {
      const to = this.layout.find((block) => block.label === exit.to);
      if (!to) return [];
      const ways = (): number =>
        this.layout.flatMap(({ exits }) => exits.filter((each) => each.to === to.label)).length;
      return { from, exit, to, flow: Math.min(to.weight, exit.via ? to.weight / ways() : from.weight * exit.chance) };
    });
    return edges.sort((a, b) => Number(b.to === this.layout[place + 1]) - Number(a.to === this.layout[place + 1]));
  }

  private replacing(layout: Layout, ...changes: [old: WeighedBlock, ...replacements: WeighedBlock[]][]): Layout {
    const changed = layout.flatMap((block) => changes.find(([old]) => old === block)?.slice(1) ?? block);
    return reachable(changed, this.setting.entries);
  }

  /** The spares that moving code may use, with first those that would not make it wait for the block that it joins. */
  private sparesFor(moving: readonly SourceInstruction[], joined: readonly SourceInstruction[]): number[] {
    const uses = (list: readonly SourceInstruction[], spare: number): boolean =>
      list.some((each) => booleansOf(each) & maskOf(spare));
    return this.setting.spares
      .filter((spare) => !uses(moving, spare))
      .sort((a, b) => Number(uses(joined, a)) - Number(uses(joined, b)));
  }

  /** The whole successor moves up, with its branches. It stays where it was too, if anything else leads to it. */
  private *absorbing(layout: Layout, { from, exit, to, flow }: Edge): Generator<Layout> {
    if (exit.via || to === from || from.body.length + to.body.length > LONGEST_BLOCK) return;
    const moved = underCondition(to.body, exit.when, this.sparesFor(to.body, from.body));
    if (!moved) return;
    const further = to.exits.flatMap((each) => {
      const when = conjunctionOf(...exit.when, ...each.when);
      return when ? { ...each, when, chance: exit.chance * each.chance } : [];
    });
    const exits = simplified([...from.exits.filter((each) => each !== exit), ...further]);
    yield this.replacing(
      layout,
      [from, { ...from, body: [...from.body, ...moved], exits }],
      [to, { ...to, weight: to.weight - flow }],
    );
  }

  /** More and more of the successor's first instructions move into slots that are empty. */
  private *pulling(layout: Layout, edge: Edge): Generator<Layout> {
    const { from, exit, to } = edge;
    const { machine, spares, wordsAt } = this.setting;
    const length = this.lengthAt(layout, layout.indexOf(from));
    const needs = dependencesOf(to.body, machine);
    const pinned = {
      flags: spares.reduce((bits, spare) => bits | maskOf(spare), 0),
      registers: exit.via ? footprintOf(exit.via).writes.registers : 0,
    };
    const canLeave = (each: SourceInstruction): boolean => {
      const { reads, writes, mayTrap } = footprintOf(each);
      return (
        ((writes.flags & pinned.flags) | ((reads.registers | writes.registers) & pinned.registers)) === 0 &&
        !(mayTrap && exit.via)
      );
    };
    const label = this.setting.newLabel();
    const inOrder = wordsAt(layout, layout.indexOf(to))!
      .flat()
      .map((each) => to.body.indexOf(each))
      .filter((index) => index >= 0);
    let taken: number[] = [];
    for (const index of inOrder.slice(0, 4 * machine.slots)) {
      if (!canLeave(to.body[index]) || !needs[index].every(({ on }) => taken.includes(on))) continue;
      const moved = this.moving(layout, edge, [...taken, index], label);
      if (
        !moved ||
        this.lengthAt(
          moved,
          moved.findIndex((block) => block.label === (to === from ? label : from.label)),
        ) > length
      )
        continue;
      taken = [...taken, index];
      yield moved;
    }
  }

  /** The successor splits into a head, which keeps copies for other ways in, and the rest, to which the exit now leads. */
  private moving(
    layout: Layout,
    { from, exit, to, flow }: Edge,
    taken: readonly number[],
    label: string,
  ): Layout | undefined {
    const part = (isTaken: boolean): SourceInstruction[] =>
      to.body.filter((_, index) => taken.includes(index) === isTaken);
    const head = { ...to, body: part(true), exits: [{ when: [], to: label, chance: 1 }], weight: to.weight - flow };
    const rest = { ...to, label, names: [], body: part(false) };
    const source = to === from ? rest : from;
    const moved = underCondition(head.body, exit.when, this.sparesFor(head.body, source.body));
    if (!moved) return undefined;
    const exits = source.exits.map((each) => (each === exit ? { ...exit, to: label } : each));
    const filled = { ...source, body: [...source.body, ...moved], exits };
    return to === from
      ? this.replacing(layout, [to, head, filled])
      : this.replacing(layout, [from, filled], [to, head, rest]);
  }
}

/** Visits the blocks in program order, again and again until no move saves anything. */
export function compactConditionally(layout: Layout, setting: Compaction): Layout {
  const compactor = new Compactor(layout, setting);
  for (let pass = 0, before; pass < MOST_PASSES && before !== compactor.layout; pass++) {
    before = compactor.layout;
    for (const { label } of before)
      for (let moves = 0; moves < MOST_MOVES_A_VISIT && compactor.improve(label);) moves++;
  }
  return compactor.layout;
}
