import type { Random } from "latchwork";
import type { HarpCore } from "../behaviour/core.js";
import type { WordEffects } from "../behaviour/effects.js";
import {
  ALWAYS,
  BOOLEAN_WRITERS,
  BOOLEANS,
  type BooleanTest,
  formOf,
  type LongWord,
  REGISTERS,
} from "../isa/instruction.js";
import { countOnes, isDull } from "./values.js";

/** Two registers whose values are nearly equal, or nearly each other's inverse. */
interface Twins {
  readonly registers: readonly [number, number];
  readonly difference: bigint;
}

const MOST_TWINS = 8;

/** Chooses registers and Booleans for the next word, from what the words before it did. */
export class OperandChooser {
  /** Where the last call put its return address. */
  link = 0;
  /** The address of the last store. */
  stored = 0n;
  /** The destination fields of the last word and the one before, written or not, since a bypass must tell which. */
  private targets: [number[], number[]] = [[], []];
  private booleanTargets: [number[], number[]] = [[], []];
  private bypassOnly: number[] = [];
  private twins: Twins[] = [];

  constructor(
    private readonly core: HarpCore,
    private readonly random: Random,
  ) {}

  remember(word: LongWord, effects: WordEffects): void {
    const used = word.filter(({ operation }) => operation !== "NOP");
    const booleanWriters = used.filter((each) => BOOLEAN_WRITERS.includes(formOf(each)));
    this.targets = [used.map(({ target }) => target), this.targets[0]];
    this.booleanTargets = [booleanWriters.map(({ target }) => target), this.booleanTargets[0]];
    this.bypassOnly = effects.bypassOnly.map(({ index }) => index);
    this.link = used.find(({ operation }) => operation === "BSR")?.target ?? this.link;
    this.stored = effects.accesses.find(({ stored }) => stored !== undefined)?.address ?? this.stored;
  }

  addTwins(a: number, b: number, difference: bigint): void {
    this.twins = [{ registers: [a, b], difference }, ...this.twins.slice(0, MOST_TWINS - 1)];
  }

  /** Twins that have not been overwritten, in either order. */
  pickTwins(areInverse: boolean): readonly [number, number] | undefined {
    const { core, random } = this;
    const suited = this.twins.filter(
      ({ registers: [a, b], difference }) =>
        (core.register(a) ^ core.register(b)) === difference &&
        countOnes(difference) > core.machine.width / 2 === areInverse,
    );
    if (suited.length === 0) return undefined;
    const [a, b] = random.pick(suited).registers;
    return random.chance(0.5) ? [a, b] : [b, a];
  }

  source(): number {
    const { random } = this;
    // Only a reader in the next word can show that such a result was right.
    if (this.bypassOnly.length > 0 && random.chance(0.2)) return random.pick(this.bypassOnly);
    const recent = random.chance(0.4) ? this.recent(this.targets) : undefined;
    if (recent === undefined) return this.anyRegister(false, 2);
    return random.chance(0.35) ? recent ^ (1 << random.below(Math.log2(REGISTERS))) : recent;
  }

  /** Writing a recent one again sets the bypasses against each other, and writing a dull one keeps the data random. */
  target(): number {
    return (this.random.chance(0.12) ? this.recent(this.targets) : undefined) ?? this.anyRegister(true, 3);
  }

  boolean(): number {
    return (this.random.chance(0.45) ? this.recent(this.booleanTargets) : undefined) ?? this.random.below(BOOLEANS);
  }

  guard(): BooleanTest {
    if (this.random.chance(0.65)) return ALWAYS;
    const boolean = this.boolean();
    return { boolean, sense: this.core.boolean(boolean) === this.random.chance(0.6) };
  }

  private recent([last, beforeLast]: [number[], number[]]): number | undefined {
    const choices = this.random.chance(0.6) ? last : beforeLast;
    return choices.length > 0 ? this.random.pick(choices) : undefined;
  }

  private anyRegister(wantsDull: boolean, tries: number): number {
    const index = this.random.below(REGISTERS);
    const suits = index !== 0 && isDull(this.core.register(index), this.core.machine.width) === wantsDull;
    return suits || tries === 1 ? index : this.anyRegister(wantsDull, tries - 1);
  }
}
