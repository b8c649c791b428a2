import { resized } from "./int-list.js";

const [TIME, ORDER, PAYLOAD, FIELDS] = [0, 1, 2, 3];

/** A binary heap of events, by time and then by the order in which they came. */
export class EventHeap {
  private entries: Float64Array = new Float64Array(16 * FIELDS);
  private size: number = 0;
  private added: number = 0;

  get firstTime(): number {
    return this.size > 0 ? this.entries[TIME] : Infinity;
  }

  add(time: number, payload: number): void {
    if (this.size * FIELDS === this.entries.length) this.entries = resized(this.entries, 2 * this.entries.length);
    let index = this.size++;
    this.entries[index * FIELDS + TIME] = time;
    this.entries[index * FIELDS + ORDER] = this.added++;
    this.entries[index * FIELDS + PAYLOAD] = payload;
    for (; index > 0 && this.isEarlier(index, (index - 1) >> 1); index = (index - 1) >> 1)
      this.swap(index, (index - 1) >> 1);
  }

  /** Removes the first event, and gives its payload. */
  take(): number {
    const payload = this.entries[PAYLOAD];
    this.swap(0, --this.size);
    for (let index = 0, child = 1; child < this.size; index = child, child = 2 * index + 1) {
      if (child + 1 < this.size && this.isEarlier(child + 1, child)) child++;
      if (!this.isEarlier(child, index)) break;
      this.swap(index, child);
    }
    return payload;
  }

  private isEarlier(a: number, b: number): boolean {
    const { entries } = this;
    const ahead = entries[b * FIELDS + TIME] - entries[a * FIELDS + TIME];
    return ahead > 0 || (ahead === 0 && entries[a * FIELDS + ORDER] < entries[b * FIELDS + ORDER]);
  }

  private swap(a: number, b: number): void {
    const { entries } = this;
    for (let field = 0; field < FIELDS; field++) {
      const kept = entries[a * FIELDS + field];
      entries[a * FIELDS + field] = entries[b * FIELDS + field];
      entries[b * FIELDS + field] = kept;
    }
  }
}
