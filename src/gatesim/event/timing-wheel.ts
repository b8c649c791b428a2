import { IntList } from "../../netlist/int-list.js";

/** One slot a picosecond: 16 ns, which is beyond nearly every cell's delay. */
const SLOTS = 1 << 14;
const END = -1;

interface FarEvent {
  readonly time: number;
  readonly order: number;
  readonly payload: number;
}

const isEarlier = (a: FarEvent, b: FarEvent): boolean => a.time < b.time || (a.time === b.time && a.order < b.order);

/** Future events, each an integer. Those for one time come back in the order in which they were added. */
export class TimingWheel {
  private now: number = 0;
  private nowSlot: number = 0;
  private inWheel: number = 0;
  private readonly head: Int32Array = new Int32Array(SLOTS).fill(END);
  private readonly tail: Int32Array = new Int32Array(SLOTS);
  private readonly occupied: Int32Array = new Int32Array(SLOTS / 32);
  /** Pairs of payload and next entry; entries are reused through `free`. */
  private readonly entries: IntList = new IntList();
  private free: number = END;
  /** A binary heap of the events beyond the wheel's reach. */
  private readonly far: FarEvent[] = [];
  private farCount: number = 0;

  add(delay: number, payload: number): void {
    if (delay >= SLOTS) return this.addFar({ time: this.now + delay, order: this.farCount++, payload });
    let entry = this.free;
    if (entry === END) {
      entry = this.entries.length;
      this.entries.push(0);
      this.entries.push(END);
    }
    const { items } = this.entries;
    this.free = items[entry + 1];
    items[entry] = payload;
    items[entry + 1] = END;
    const slot = (this.nowSlot + (delay | 0)) & (SLOTS - 1);
    if (this.head[slot] === END) {
      this.head[slot] = entry;
      this.occupied[slot >> 5] |= 1 << (slot & 31);
    } else items[this.tail[slot] + 1] = entry;
    this.tail[slot] = entry;
    this.inWheel++;
  }

  /** The time of the earliest event; `Infinity` if there is none. */
  nextTime(): number {
    if (this.inWheel === 0) return this.far.length > 0 ? this.far[0].time : Infinity;
    let word = this.nowSlot >> 5;
    let bits = this.occupied[word] & (-1 << (this.nowSlot & 31));
    while (bits === 0) bits = this.occupied[(word = (word + 1) & (SLOTS / 32 - 1))];
    const slot = (word << 5) + 31 - Math.clz32(bits & -bits);
    return this.now + ((slot - this.nowSlot) & (SLOTS - 1));
  }

  /** Moves to `time`, which must not pass any event, and appends the events of that time to `due`. */
  moveTo(time: number, due: IntList): void {
    this.now = time;
    const slot = (this.nowSlot = time % SLOTS);
    while (this.far.length > 0 && this.far[0].time - time < SLOTS) {
      const event = this.takeFar();
      this.add(event.time - time, event.payload);
    }
    if (this.head[slot] === END) return;
    const { items } = this.entries;
    for (let entry = this.head[slot]; entry !== END; entry = items[entry + 1]) {
      due.push(items[entry]);
      this.inWheel--;
    }
    items[this.tail[slot] + 1] = this.free;
    this.free = this.head[slot];
    this.head[slot] = END;
    this.occupied[slot >> 5] &= ~(1 << (slot & 31));
  }

  private addFar(event: FarEvent): void {
    let index = this.far.length;
    for (; index > 0 && isEarlier(event, this.far[(index - 1) >> 1]); index = (index - 1) >> 1)
      this.far[index] = this.far[(index - 1) >> 1];
    this.far[index] = event;
  }

  private takeFar(): FarEvent {
    const { far } = this;
    const first = far[0];
    const last = far.pop()!;
    let index = 0;
    for (let child = 1; child < far.length; child = 2 * index + 1) {
      if (child + 1 < far.length && isEarlier(far[child + 1], far[child])) child++;
      if (!isEarlier(far[child], last)) break;
      far[index] = far[child];
      index = child;
    }
    if (far.length > 0) far[index] = last;
    return first;
  }
}
