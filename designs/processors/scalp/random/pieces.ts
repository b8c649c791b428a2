import type { Random } from "latchwork";
import { randomValue, relatedWord } from "../../../shared/stimulus/random-words.js";
import { shuffled } from "../../../shared/stimulus/shuffled.js";
import { type Operation, type Queue, REGISTERS } from "../isa.js";
import { addBarrier } from "./barrier.js";
import { type Draft, instruction, type Trace } from "./draft.js";
import { ARITHMETIC, COMPARES, Walk } from "./walk.js";

interface Subroutine {
  readonly label: string;
  readonly trace: Trace;
  readonly isLeaf: boolean;
}

/** Where a piece stands. */
interface Nesting {
  readonly level: number;
  readonly loops: number;
  readonly inSubroutine: boolean;
}

const [DEEPEST_NESTING, SEEDING_INSTRUCTIONS] = [2, 10];

/** Writes the pieces of a program. Each finds the queues empty and leaves them so, with a barrier still possible. */
export class Pieces {
  private readonly walk: Walk;
  private readonly counters: readonly number[];
  private readonly linkRegister: number;
  private readonly scratch: number;
  private readonly subroutines: Subroutine[] = [];
  private wantsGap: boolean;

  constructor(
    private readonly draft: Draft,
    private readonly random: Random,
  ) {
    const [outer, inner, link, ...free] = shuffled(random, [...Array(REGISTERS).keys()]);
    [this.counters, this.linkRegister, this.scratch] = [[outer, inner], link, free[0]];
    this.walk = new Walk(draft, random, free);
    this.wantsGap = random.chance(0.3);
  }

  /** Adds a piece if one of a few tries gives a legal one. */
  addPiece(nesting: Nesting = { level: 0, loops: 0, inSubroutine: false }): boolean {
    const { draft } = this;
    for (let tries = 0; tries < 4; tries++) {
      const known = this.subroutines.length;
      const write = (): void => {
        if (tries === 2) this.addBarrier();
        this.choose(nesting)();
        draft.require(draft.couldAdd(() => this.addBarrier()));
      };
      if (draft.attempt(write)) return true;
      this.subroutines.length = known;
    }
    return false;
  }

  addBarrier(): void {
    addBarrier(this.draft, this.random, this.scratch);
  }

  private choose(nesting: Nesting): () => void {
    const { random, walk } = this;
    if (this.draft.instructions < SEEDING_INSTRUCTIONS) return () => walk.seed();
    const inner = { ...nesting, level: nesting.level + 1 };
    const wander = (): void => walk.wander(1 + random.below(inner.level === 1 ? 9 : 3));
    const choices = [wander, wander, wander, wander, () => this.relatedPair(), () => this.flood()];
    if (random.chance(0.5)) choices.push(() => walk.seed());
    if (this.wantsGap) choices.push(() => this.gap());
    if (!walk.keepsLink) choices.push(() => this.computedJumps());
    if (nesting.level < DEEPEST_NESTING) {
      choices.push(() => this.conditional(inner));
      if (!walk.keepsLink) choices.push(() => this.call(inner));
      if (!nesting.inSubroutine) choices.push(() => this.loop(inner));
    }
    return random.pick(choices);
  }

  private addAfterBarrierIfNeeded(write: () => void): void {
    if (this.draft.attempt(write)) return;
    this.addBarrier();
    write();
  }

  /** Operands that make a carry or a comparison run far. */
  private relatedPair(): void {
    const { draft, random, walk } = this;
    const word = randomValue(random);
    draft.addConstant(word, "alub");
    draft.addConstant(relatedWord(random, word), "alua");
    walk.perform(random.pick([...COMPARES, ...ARITHMETIC, "ADD", "SUB"]), undefined, 0, "alub");
    walk.drain();
  }

  /** More values for one queue than it holds, so that they back up into their unit while the others go on. */
  private flood(): void {
    const { random, walk } = this;
    const [source, queue] = [
      random.pick<Operation>(["READ", "MOV", "LOAD", "DUP"]),
      random.pick<Queue>(["regd", "regd", "memd", "alub", "moveb"]),
    ];
    for (let count = 3 + random.below(queue === "regd" ? 4 : 2); count > 0; count--) walk.perform(source, queue, 1);
    walk.drain();
  }

  private gap(): void {
    const { draft, random } = this;
    const label = draft.newLabel();
    const spare = draft.limits.chunks - draft.chunks - 2 * (draft.limits.instructions - draft.instructions);
    draft.require(spare > 0);
    this.walk.branchTo("BR", label);
    draft.addGap(random.below(Math.min(spare, 64 << random.below(10))));
    draft.place(label);
    this.wantsGap = random.chance(0.3);
  }

  /** One or two jumps through brc, whose addresses come from any unit. */
  private computedJumps(): void {
    const { draft, random, walk } = this;
    const labels = Array.from({ length: random.pick([1, 1, 2]) }, () => draft.newLabel());
    const route = random.pick(["alu", "move", "memory"]);
    for (const label of labels) {
      draft.addConstant(label, route === "alu" ? "brc" : route === "move" ? "movea" : "memd");
      if (route === "move") draft.add(instruction("DUP", shuffled(random, ["brc", "regd"])));
      if (route !== "memory") continue;
      const address = instruction("MOV", ["mema"], { immediate: 4 * random.below(512) });
      for (const each of [address, address, instruction("STORE"), instruction("LOAD", ["brc"])]) draft.add(each);
    }
    for (const label of labels) {
      draft.add(instruction("BRC"));
      walk.addDeadCode();
      draft.place(label);
    }
    walk.drain();
  }

  private conditional(nesting: Nesting): void {
    this.walk.feed("CBRAN", 1);
    this.walk.skip(this.random.pick(["BRT", "BRF"]), () => this.draft.require(this.addPiece(nesting)));
    this.walk.drain();
  }

  private loop(nesting: Nesting): void {
    const { draft, random, walk } = this;
    const [register, passes, label] = [this.counters[nesting.loops], 2 + random.below(3), draft.newLabel()];
    draft.add(instruction("MOV", ["regd"], { immediate: passes }));
    draft.add(instruction("WRITE", [], { register }));
    draft.place(label);
    const body = draft.record(() => {
      for (let count = 1 + random.below(2); count > 0; count--) this.addPiece({ ...nesting, loops: nesting.loops + 1 });
    });
    const countDown = (): void => {
      const isTestForEnd = random.chance(0.5);
      draft.add(instruction("READ", ["alua"], { register }));
      draft.add(instruction("SUB", ["movea"], { immediate: 1 }));
      draft.add(instruction("DUP", ["regd", isTestForEnd ? "alua" : "alub"]));
      draft.add(instruction("WRITE", [], { register }));
      if (!isTestForEnd) draft.add(instruction("MOV", ["alua"], { immediate: 0 }));
      draft.add(isTestForEnd ? instruction("CMPEQ", ["CBRAN"], { immediate: 0 }) : instruction("CMPLT", ["CBRAN"]));
      walk.branchTo(isTestForEnd ? "BRF" : "BRT", label);
    };
    const close = (needsBarrier: boolean): void => {
      const tail = draft.record(() => (needsBarrier && this.addBarrier(), countDown()));
      for (let pass = 1; pass < passes; pass++) draft.replay([...body, ...tail]);
    };
    if (!draft.attempt(() => close(false))) close(true);
  }

  /** Calls an earlier subroutine, or a new one that follows at once. */
  private call(nesting: Nesting): void {
    const { draft, random, walk } = this;
    const callable = this.subroutines.filter(({ isLeaf }) => isLeaf || !nesting.inSubroutine);
    if (callable.length > 0 && random.chance(0.7)) {
      const { label, trace } = random.pick(callable);
      return this.addAfterBarrierIfNeeded(() => (walk.branchTo("BRL", label), draft.replay(trace)));
    }
    const [label, after, isLeaf] = [draft.newLabel(), draft.newLabel(), nesting.inSubroutine || random.chance(0.6)];
    walk.branchTo("BRL", label);
    draft.addText(`BR ${after}`, 1, 2);
    draft.place(label);
    const trace = draft.record(() => this.subroutine({ ...nesting, inSubroutine: true }, isLeaf));
    this.subroutines.push({ label, trace, isLeaf });
    walk.addDeadCode();
    draft.place(after);
  }

  /** A leaf keeps its return address in LINK or brc, and any other in a register. */
  private subroutine(nesting: Nesting, isLeaf: boolean): void {
    const { draft, walk, linkRegister: register } = this;
    const way = isLeaf
      ? [instruction("MVLINK", ["brc"])]
      : [
          instruction("MVLINK", ["regd"]),
          instruction("WRITE", [], { register }),
          instruction("READ", ["brc"], { register }),
        ];
    const beforeBody = isLeaf ? this.random.below(2) : 2;
    for (const each of way.slice(0, beforeBody)) draft.add(each);
    walk.keepsLink = isLeaf;
    this.addPiece(nesting);
    walk.keepsLink = false;
    for (const each of [...way.slice(beforeBody), instruction("BRC")]) draft.add(each);
  }
}
