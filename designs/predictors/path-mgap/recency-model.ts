/** Slots in their order of use. Unlike `LruOrderModel` it can be walked from the oldest, and so gives ranks. */
export class RecencyModel {
  /** One more place than there are slots closes the ring, between the newest and the oldest. */
  private readonly end: number;
  private readonly newer: Int32Array;
  private readonly older: Int32Array;

  constructor(slots: number) {
    this.end = slots;
    // A slot that was never used is a ring of its own, so taking it out does nothing.
    this.newer = Int32Array.from({ length: slots + 1 }, (_, slot) => slot);
    this.older = this.newer.slice();
  }

  /** Of the slots that have been used. */
  oldest(): number {
    return this.newer[this.end];
  }

  /** The slot that was used next after this one, which must not be the newest. */
  after(slot: number): number {
    return this.newer[slot];
  }

  /** Makes the slot the newest. */
  touch(slot: number): void {
    const { newer, older, end } = this;
    newer[older[slot]] = newer[slot];
    older[newer[slot]] = older[slot];
    older[slot] = older[end];
    newer[slot] = end;
    newer[older[end]] = slot;
    older[end] = slot;
  }
}
