/** Numbers pairs of 32-bit integers from 0, in the order in which they are met. A `Map` holds too few, and is slower. */
export class PairNumbers {
  readonly firsts: number[] = [];
  readonly seconds: number[] = [];
  /** Open addressing: a pair's number plus one, or 0. */
  private slots: Int32Array = new Int32Array(1024);

  get size(): number {
    return this.firsts.length;
  }

  numberOf(first: number, second: number): number {
    const slot = this.slotFor(first, second);
    if (this.slots[slot] > 0) return this.slots[slot] - 1;
    this.seconds.push(second);
    this.slots[slot] = this.firsts.push(first);
    if (2 * this.size > this.slots.length) this.grow();
    return this.size - 1;
  }

  private slotFor(first: number, second: number): number {
    const { slots, firsts, seconds } = this;
    const hash = Math.imul(first ^ Math.imul(second, 0x85ebca6b), 0x9e3779b1);
    for (let slot = hash >>> (1 + Math.clz32(slots.length)); ; slot = (slot + 1) & (slots.length - 1)) {
      const found = slots[slot] - 1;
      if (found < 0 || (firsts[found] === first && seconds[found] === second)) return slot;
    }
  }

  private grow(): void {
    this.slots = new Int32Array(2 * this.slots.length);
    this.firsts.forEach((first, number) => (this.slots[this.slotFor(first, this.seconds[number])] = number + 1));
  }
}
