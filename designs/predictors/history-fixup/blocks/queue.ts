import { type Bit, bitsFor, type Io, mux, type Ram, ram, register, type SpeculativePorts, type UInt } from "latchwork";

/** This cycle's events, and where they lie in the ring of branches in flight. `fetch` and `repair` are never both high. */
export interface Queue {
  readonly slots: number;
  readonly isEmpty: Bit;
  /** The slots of the oldest and the youngest branch, and the one that a fetch takes. */
  readonly head: UInt;
  readonly youngest: UInt;
  readonly tail: UInt;

  readonly fetch: Bit;
  readonly prediction: Bit;
  /** The branch in `repairSlot` was mispredicted, and really went the way of `taken`. */
  readonly repair: Bit;
  readonly repairSlot: UInt;
  readonly taken: Bit;
  /** Whichever of the two there is: its slot, and the direction that now stands for it. */
  readonly changes: Bit;
  readonly slot: UInt;
  readonly direction: Bit;
  readonly commit: Bit;
  readonly committedOutcome: Bit;
}

const wrapsByItself = (slot: UInt, slots: number): boolean => slots === 2 ** slot.width;

const slotAfter = (slot: UInt, slots: number): UInt =>
  wrapsByItself(slot, slots) ? slot.add(1) : mux(slot.eq(slots - 1), 0, slot.add(1));

export const slotBefore = (slot: UInt, slots: number): UInt =>
  wrapsByItself(slot, slots) ? slot.sub(1) : mux(slot.eq(0), slots - 1, slot.sub(1));

/** How many steps round the ring lead from `older` to `younger`. */
export function slotsBetween(older: UInt, younger: UInt, slots: number): UInt {
  const difference = younger.sub(older);
  return wrapsByItself(older, slots) ? difference : mux(younger.lt(older), difference.add(slots), difference);
}

/** A memory in which each branch saves `word` at fetch. */
export function perBranch(name: string, queue: Queue, word: UInt): Ram<UInt> {
  const words = ram(name, word.width, { depth: queue.slots, initial: 0 });
  words.write(queue.tail, word, { enable: queue.fetch });
  return words;
}

/** Drives `ready` and `tag`, and reads the outputs `prediction` and `recovering`. */
export function branchQueue(io: Io<SpeculativePorts>, slots: number): Queue {
  const [head, tail] = ["head", "tail"].map((name) => register(name, bitsFor(slots), { reset: 0 }));
  const isFull = register("isFull", 1, { reset: 0 });
  const directions = ram("directions", 1, { depth: slots, initial: 0 });

  const isAwake = io.recovering.not();
  const repair = io.resolve.and(isAwake, directions.read(io.resolveTag).ne(io.taken)).named("repair");
  io.ready.assign(isAwake.and(isFull.not(), repair.not()));
  io.tag.assign(tail);
  const fetch = io.fetch.and(io.ready).named("accepted");
  const commit = io.commit.and(isAwake);

  const changes = fetch.or(repair);
  const slot = mux(repair, io.resolveTag, tail);
  const direction = mux(repair, io.taken, io.prediction);
  directions.write(slot, direction, { enable: changes });
  const nextTail = slotAfter(slot, slots);
  tail.assign(mux(changes, nextTail, tail));
  head.assign(mux(commit, slotAfter(head, slots), head));
  isFull.assign(commit.not().and(mux(changes, nextTail.eq(head), isFull)));

  return {
    ...{ slots, head, tail, youngest: slotBefore(tail, slots), isEmpty: head.eq(tail).and(isFull.not()) },
    ...{ fetch, prediction: io.prediction, repair, repairSlot: io.resolveTag, taken: io.taken },
    ...{ changes, slot, direction, commit, committedOutcome: directions.read(head) },
  };
}
