import { EventHeap } from "../../netlist/event-heap.js";
import type { Logic, Net } from "../../netlist/logic.js";
import type { Nets } from "./nets.js";

/** An event is `8 * net`, plus this and its value if it carries its own. */
const CARRIES_VALUE = 4;

/** The changes that the kernel's wheel cannot hold: those beyond its reach, and the several in one delay line or transport gate. */
export class LongDelays {
  pendingCount: number = 0;
  private readonly heap: EventHeap = new EventHeap();
  /** For each net that has come here: the value of its last change, and when that is due if it has yet to happen. */
  private readonly last: Map<Net, { value: Logic; dueAt: number }> = new Map();

  constructor(private readonly nets: Nets) {}

  get firstTime(): number {
    return this.heap.firstTime;
  }

  /** As the kernel does it, with inertia. Gives the value of a pulse that is swallowed, if one is. */
  schedule(net: Net, value: Logic, now: number): Logic | undefined {
    const last = this.lastChangeOf(net);
    const dropped = last.value;
    if (last.dueAt !== -Infinity) this.pendingCount--;
    last.value = value;
    last.dueAt = -Infinity;
    if (value === this.nets.driven(net)) return dropped;
    this.heap.add((last.dueAt = now + this.nets.delayOf(net, value)), 8 * net);
    this.pendingCount++;
    return undefined;
  }

  /** A delay line keeps every change, in order, even where its rise and fall delays differ. */
  transport(net: Net, value: Logic, now: number): void {
    const last = this.lastChangeOf(net);
    if (value === last.value) return;
    last.value = value;
    last.dueAt = Math.max(last.dueAt, now + this.nets.delayOf(net, value));
    this.heap.add(last.dueAt, 8 * net + CARRIES_VALUE + value);
    this.pendingCount++;
  }

  /** Makes the changes that are due, and says whether there were any. */
  applyDue(now: number): boolean {
    if (this.heap.firstTime > now) return false;
    while (this.heap.firstTime <= now) {
      const event = this.heap.take();
      const last = this.lastChangeOf(event >> 3);
      if (event & CARRIES_VALUE) this.nets.apply(event >> 3, event & 3);
      else if (last.dueAt === now) {
        last.dueAt = -Infinity;
        this.nets.apply(event >> 3, last.value);
      } else continue;
      this.pendingCount--;
    }
    return true;
  }

  private lastChangeOf(net: Net): { value: Logic; dueAt: number } {
    let last = this.last.get(net);
    if (!last) this.last.set(net, (last = { value: this.nets.driven(net), dueAt: -Infinity }));
    return last;
  }
}
