import { type Condition, type PartialRecord, type Random, syntheticRecords } from "latchwork";
import { conditionHolds } from "latchwork/models";
import type { BackwardBranchParameters } from "./parameters.js";

const CONDITIONS: readonly Condition[] = ["eq", "ne", "lt", "ge", "gt", "le", "ltu", "geu", "gtu", "leu"];
const MOST_SITES = 70;

/** A static branch. Each list has operand A, then B. */
interface Site {
  readonly pc: number;
  readonly target: number;
  readonly condition: Condition;
  readonly registers: readonly (number | undefined)[];
  readonly producers: readonly number[];
  readonly constant: number;
}

type Episode = Generator<PartialRecord>;

/** Addresses and values that are equal or one bit apart, since only those need every gate of a comparator. */
class CloseCalls {
  private readonly sites: Site[] = [];

  constructor(
    private readonly sizes: BackwardBranchParameters,
    private readonly random: Random,
  ) {
    // One more than the table holds, so that there are evictions.
    while (this.sites.length < Math.min(2 ** sizes.entryBits + 1, MOST_SITES)) this.sites.push(this.newSite());
  }

  /** Both operands move by fixed steps and meet, or just fail to. Sometimes a stranger takes the entry on the way. */
  *loop(): Episode {
    const { random, sizes } = this;
    const [site, trips] = [this.pickSite(), 2 + random.below(4)];
    const ends = this.closePair(site);
    const steps = site.registers.map((register) => {
      const bits = random.pick([2, sizes.stepBits, sizes.stepBits, sizes.stepBits, sizes.valueBits]);
      return register === undefined ? 0 : random.word() >> (32 - bits);
    });
    const order = random.pick([[0, 1] as const, [1, 0] as const]);
    for (let left = trips; left >= 0; left--) {
      const values = ends.map((end, at) => (end - Math.imul(left, steps[at])) >>> 0);
      for (const at of order) yield this.write(site, at, values[at]);
      if (random.chance(0.1)) yield this.bystander(site);
      yield this.visit(site, values);
      if (random.chance(0.05)) yield this.visit({ ...site, pc: this.flip(site.pc, 32) }, values);
    }
  }

  /** New operands and a visit, with writes at every distance, and some from the wrong address or to the wrong register. */
  *freshOperands(): Episode {
    const { random, sizes } = this;
    const site = this.pickSite();
    const values = this.closePair(site);
    for (const at of random.pick([[0, 1] as const, [1, 0] as const])) yield this.write(site, at, values[at]);
    if (random.chance(0.3)) yield this.bystander(site);
    for (let gap = random.chance(0.8) ? sizes.distance : random.below(sizes.distance + 2); gap > 0; gap--)
      yield { pc: random.word() };
    yield this.visit(site, values);
    // Another branch then shares the producers.
    if (random.chance(0.1)) yield this.visit(this.replaceSite({ ...site, pc: this.flip(site.pc, 32) }), values);
  }

  /** Ever new operands with two differences, of which the last decides the next outcome. */
  *recurringDifferences(): Episode {
    const { random } = this;
    const [site, usual] = [this.pickSite(), random.word()];
    const rare = this.flip(usual, this.sizes.valueBits);
    for (let visit = 0, wasRare = false; visit < 100; visit++) {
      const [valueB, isRare] = [random.word(), random.chance(0.15)];
      const valueA = (valueB + (isRare ? rare : usual)) >>> 0;
      yield { ...this.visit(site, [valueA, valueB]), taken: wasRare !== random.chance(0.05) };
      wasRare = isRare;
    }
  }

  private flip(value: number, width: number): number {
    return (value ^ (1 << this.random.below(width))) >>> 0;
  }

  private newSite(): Site {
    const { random, sites } = this;
    const pc = sites.length > 0 && random.chance(0.7) ? this.flip(random.pick(sites).pc, 32) : random.word();
    const near = (pc ^ (random.word() >>> random.below(32))) >>> 0;
    const register = (): number | undefined =>
      random.chance(0.85) ? random.below(2 ** this.sizes.registerBits) : undefined;
    return {
      pc,
      target: random.pick([pc, near, Math.min(pc, near), Math.min(pc, near)]),
      condition: random.pick(CONDITIONS),
      registers: [register(), register()],
      producers: [random.word(), random.word()],
      constant: random.word(),
    };
  }

  private replaceSite(site: Site): Site {
    return (this.sites[this.random.below(this.sites.length)] = site);
  }

  private pickSite(): Site {
    return this.random.chance(0.1) ? this.replaceSite(this.newSite()) : this.random.pick(this.sites);
  }

  /** Values that are equal, differ in one bit, or differ only below some bit. */
  private closePair({ registers: [a, b], constant }: Site): number[] {
    const { random, sizes } = this;
    const fixed = a === undefined ? 0 : b === undefined ? constant : random.word();
    const lowBits = random.word() >>> (31 - random.below(sizes.valueBits));
    const other = random.pick([fixed, this.flip(fixed, sizes.valueBits), (fixed ^ lowBits) >>> 0]);
    return b === undefined ? [a === undefined ? 0 : other, constant] : [fixed, other];
  }

  private write({ producers, registers }: Site, at: number, result: number): PartialRecord {
    return { pc: producers[at], destination: registers[at], result };
  }

  /** A write that is one bit away from feeding the branch. */
  private bystander({ producers, registers }: Site): PartialRecord {
    const { random, sizes } = this;
    const at = random.below(2);
    const [pc, destination, result] = [producers[at], registers[at] ?? 0, random.word()];
    return random.chance(0.7)
      ? { pc: this.flip(pc, 32), destination, result }
      : { pc, destination: this.flip(destination, sizes.registerBits), result };
  }

  private visit({ pc, target, condition, registers }: Site, [valueA, valueB]: readonly number[]): PartialRecord {
    const [registerA, registerB] = registers;
    const taken = conditionHolds(condition, valueA, valueB, this.sizes.valueBits);
    // Some branches write too, as one that counts down does.
    const write = this.random.chance(0.03) && { destination: registerA, result: this.random.word() };
    return { pc, kind: "conditional", target, condition, registerA, registerB, valueA, valueB, taken, ...write };
  }
}

const EPISODES = {
  sniffing: "loop",
  resolved: "loop",
  precomputed: "freshOperands",
  difference: "recurringDifferences",
} as const;

/** What the scheme exists for, between stretches of the usual program, whose loops all end on `ne`. */
export function* loopRecords(sizes: BackwardBranchParameters, random: Random, pcWidth: number): Episode {
  const [closeCalls, program] = [new CloseCalls(sizes, random), syntheticRecords(random, pcWidth)];
  for (;;) {
    yield* closeCalls[EPISODES[sizes.scheme]]();
    if (random.chance(0.005)) for (let left = 100; left > 0; left--) yield program.next().value as PartialRecord;
  }
}
