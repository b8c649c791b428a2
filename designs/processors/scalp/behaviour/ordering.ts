import { type Layout, type QueueUse, recordOf } from "./queue-use.js";

/**
 * Happens-before, as far as races need it. Only the latest push to each queue matters, so a vector clock shrinks to a
 * bit a queue: "that push has surely arrived". A unit knows of what its operands knew, and of its own results, because
 * they leave in order through one result queue. A value knows what its unit did when it sent it.
 */
export class Ordering {
  private readonly bits: Record<string, number>;
  private readonly units: Record<string, number>;
  private readonly values: Record<string, number[]>;

  constructor(
    private readonly layout: Layout,
    from?: Ordering,
  ) {
    this.bits = from?.bits ?? recordOf(layout.queues, (_, index) => 1 << index);
    this.units = recordOf(layout.units, (unit) => from?.units[unit] ?? ~0);
    this.values = recordOf(layout.queues, (queue) => from?.values[queue].slice() ?? []);
  }

  /** The first queue in which this instruction's result could overtake an earlier one. Its operands must exist. */
  raceOf(use: QueueUse): string | undefined {
    const known = this.knownAtStart(use);
    return use.pushes.find((queue) => (known & this.bits[queue]) === 0);
  }

  run(use: QueueUse): void {
    const { units, values, layout } = this;
    const known = this.knownAtStart(use);
    for (const queue of use.pops) values[queue].shift();
    for (const queue of use.pushes) {
      // Nothing earlier knows of this push, not even the first of the same instruction's two results.
      const others = ~this.bits[queue];
      for (const unit of layout.units) units[unit] &= others;
      for (const each of layout.queues) for (let at = 0; at < values[each].length; at++) values[each][at] &= others;
      values[queue].push(known);
    }
    units[use.unit] = known;
    // Nothing after a branch is issued until it has its operand.
    if (use.unit === "branch") for (const unit of layout.units) units[unit] |= known;
  }

  /** Keeps only what is also known on another path to the same place, whose queues are as long. */
  meet(other: Ordering): void {
    for (const unit of this.layout.units) this.units[unit] &= other.units[unit];
    for (const queue of this.layout.queues)
      this.values[queue] = this.values[queue].map((known, at) => known & other.values[queue][at]);
  }

  private knownAtStart({ unit, pops }: QueueUse): number {
    return pops.reduce((known, queue) => known | this.values[queue][0], this.units[unit]);
  }
}
