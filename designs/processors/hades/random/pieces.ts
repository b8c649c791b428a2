import type { Random } from "latchwork";
import { randomValue, relatedWord } from "../../../shared/stimulus/random-words.js";
import { shuffled } from "../../../shared/stimulus/shuffled.js";
import { BOOLEANS, LONGEST_REGION, REGISTERS, WORD_BYTES } from "../isa.js";
import { ARITHMETIC, RandomInstructions, RELATIONS } from "./instructions.js";

/** Where a piece stands. Loops and subroutines each keep a register for their level. */
interface Nesting {
  readonly level: number;
  readonly inSubroutine: boolean;
}

const [DEEPEST_NESTING, CONSTANT_WORDS] = [2, 3];

/** Writes the pieces of a program. Control enters each at its top and leaves at its bottom. */
export class Pieces {
  readonly lines: string[] = [];
  /** At most, since the assembler may shorten constants. */
  instructions: number = 0;
  private gapWords: number = 0;
  private labels: number = 0;
  private readonly pick: RandomInstructions;
  private readonly counters: readonly string[];
  private readonly links: readonly string[];
  private readonly subroutines: { readonly label: string; readonly level: number }[] = [];
  private wantsGap: boolean;

  constructor(
    private readonly random: Random,
    private readonly limits: { readonly instructions: number; readonly words: number },
  ) {
    const registers = shuffled(
      random,
      Array.from({ length: REGISTERS - 1 }, (_, index) => `r${index + 1}`),
    );
    [this.counters, this.links] = [registers.splice(0, DEEPEST_NESTING), registers.splice(0, DEEPEST_NESTING)];
    this.pick = new RandomInstructions(random, registers);
    this.wantsGap = random.chance(0.3);
  }

  /** Adds a piece, unless the one that it draws is too long. */
  addPiece(): boolean {
    const { instructions, gapWords, limits } = this;
    const [lines, subroutines] = [this.lines.length, this.subroutines.length];
    if (instructions < 2 * CONSTANT_WORDS) this.constant();
    else this.piece({ level: 0, inSubroutine: false });
    if (this.instructions <= Math.min(limits.instructions, limits.words - this.gapWords)) return true;
    [this.instructions, this.gapWords, this.lines.length, this.subroutines.length] = [
      instructions,
      gapWords,
      lines,
      subroutines,
    ];
    return false;
  }

  private piece(nesting: Nesting): void {
    const { random, pick } = this;
    const some = (make: () => string): void => this.addSome(2 + random.below(5), make);
    const choices = [
      () => some(() => pick.any()),
      () => some(() => pick.any()),
      () => some(() => pick.any()),
      () => some(() => pick.link()),
      () => this.constant(),
      () => this.constant(),
      () => this.relatedPair(),
      () => this.behindMultiply(),
      () => this.jump(),
    ];
    if (nesting.level < DEEPEST_NESTING) {
      choices.push(
        () => this.conditional(nesting),
        () => this.conditional(nesting),
        () => this.call(nesting),
      );
      if (!nesting.inSubroutine) choices.push(() => this.loop(nesting));
    }
    random.pick(choices)();
  }

  private add(text: string, words: number = 1): void {
    this.lines.push(`    ${text}`);
    this.instructions += words;
  }

  private addSome(count: number, make: () => string): void {
    for (let index = 0; index < count; index++) this.add(make());
  }

  private newLabel(): string {
    return `L${this.labels++}`;
  }

  private place(label: string): void {
    this.lines.push(`${label}:`);
  }

  /** A branch without its count, and then its region, which may start with `first`. */
  private branch(text: string, first?: string): void {
    const { random } = this;
    const count = random.chance(0.8) ? 1 + random.below(3) : 1 + random.below(LONGEST_REGION);
    this.add(`${text}, ${count}`);
    this.add(first !== undefined && random.chance(0.5) ? first : this.pick.any());
    this.addSome(count - 1, () => this.pick.any());
  }

  private constant(
    value: number | string = randomValue(this.random),
    register: string = this.pick.freshRegister(),
  ): string {
    this.add(`li ${register}, ${value}`, CONSTANT_WORDS);
    return register;
  }

  /** Operands that make a carry or a comparison run far. */
  private relatedPair(): void {
    const { random, pick } = this;
    const word = randomValue(random);
    const [a, x] = [this.constant(word), this.constant(relatedWord(random, word))];
    this.addSome(2, () => pick.compute(random.pick([...RELATIONS, "add", "sub"]), a, x));
  }

  /** A slow multiply, and instructions that wait for it, overtake it or overwrite it. */
  private behindMultiply(): void {
    const { random, pick } = this;
    const [a, x, product] = [pick.source(), pick.source(), pick.freshRegister()];
    this.add(`mul ${product}, ${a}, ${x}`);
    const followers = [
      pick.link(["mul"]),
      pick.compute(random.pick([...ARITHMETIC, ...RELATIONS]), product),
      pick.compute("sll", a),
      `${random.pick(ARITHMETIC)} ${product}, ${a}, ${x}`,
    ];
    for (const each of shuffled(random, followers).slice(random.below(3))) this.add(each);
  }

  /** A jump over code that must not run, or over a gap. */
  private jump(): void {
    const { random, limits } = this;
    const label = this.newLabel();
    if (random.chance(0.5)) this.branch(`jmp ${label}`);
    else {
      const register = this.constant(random.chance(0.2) ? `${label} + ${random.below(WORD_BYTES)}` : label);
      this.branch(`jr ${register}`, `add ${register}, r0, ${randomValue(random, 12)}`);
    }
    this.addSome(random.below(3), () => this.pick.any());
    const spare = limits.words - this.gapWords - limits.instructions;
    if (this.wantsGap && spare > 0) {
      this.gapWords += random.below(Math.min(spare, 16 << random.below(10)));
      this.add(`.org ${WORD_BYTES * (this.instructions + this.gapWords)}`, 0);
      this.wantsGap = random.chance(0.3);
    }
    this.place(label);
  }

  private conditional(nesting: Nesting): void {
    const { random, pick } = this;
    const label = this.newLabel();
    if (random.chance(0.7)) this.add(pick.compute(random.pick(RELATIONS)));
    const condition = pick.condition();
    // The region may change the condition, which must then be too late.
    this.branch(
      `${random.pick(["bt", "bf"])} ${condition}, ${label}`,
      `${random.pick(["eq", "ne"])} ${condition}, r0, 0`,
    );
    // A target in the branch's own region runs part of it twice.
    if (random.chance(0.1)) return void this.lines.splice(-1, 0, `${label}:`);
    this.piece({ ...nesting, level: nesting.level + 1 });
    this.place(label);
  }

  private loop(nesting: Nesting): void {
    const { random } = this;
    const [counter, label, condition] = [
      this.counters[nesting.level],
      this.newLabel(),
      `b${1 + random.below(BOOLEANS - 1)}`,
    ];
    this.add(`mov ${counter}, ${2 + random.below(3)}`);
    this.place(label);
    this.piece({ ...nesting, level: nesting.level + 1 });
    this.add(`sub ${counter}, ${counter}, 1`);
    const [relation, branch] = random.pick([
      ["ne", "bt"],
      ["eq", "bf"],
      ["le", "bf"],
    ]);
    this.add(`${relation} ${condition}, ${counter}, ${random.pick(["0", "r0"])}`);
    this.branch(`${branch} ${condition}, ${label}`);
  }

  /** Calls an earlier subroutine, or a new one that follows at once. A subroutine calls only those of deeper levels. */
  private call({ level }: Nesting): void {
    const { random, pick, links } = this;
    const callable = this.subroutines.filter((each) => each.level >= level);
    const isNew = callable.length === 0 || random.chance(0.4);
    const callee = isNew ? { label: this.newLabel(), level } : random.pick(callable);
    const link = links[callee.level];
    this.branch(`bsr ${link}, ${callee.label}`, pick.compute("add", link));
    if (!isNew) return;
    const after = this.newLabel();
    this.branch(`jmp ${after}`);
    this.place(callee.label);
    this.piece({ level: level + 1, inSubroutine: true });
    this.branch(`jr ${link}`, `sub ${link}, r0, ${link}`);
    this.place(after);
    this.subroutines.push(callee);
  }
}
