import type { Vec } from "../../dsl/aggregates.js";
import type { Bit, UInt } from "../../dsl/bits.js";
import { checkOptions } from "../../dsl/caller.js";
import { concat, constant, mux } from "../../dsl/combine.js";
import { when } from "../../dsl/control.js";
import { currentReset } from "../../dsl/domains.js";
import { defineModule, input, type ModuleOf, output } from "../../dsl/module.js";
import { register } from "../../dsl/registers.js";
import { bitsFor } from "../../netlist/integers.js";
import { encodeOneHot, firstHigh, selectOneHot } from "../one-hot.js";
import { type LruOrder, lruOrder } from "./lru.js";
import { checkSize } from "./sizes.js";

/** The size of a fully associative table. */
export interface AssociativeTableOptions {
  /** How many keys it holds. */
  readonly entries: number;
  /** The width of a key. */
  readonly keyBits: number;
}

function checked(part: string, options: AssociativeTableOptions): AssociativeTableOptions {
  checkOptions(options, ["entries", "keyBits"]);
  checkSize(part, "entries", options.entries, 1);
  return options;
}

interface Requests {
  readonly key: UInt;
  readonly touch: Bit;
  readonly remove: Bit;
  readonly install: Bit;
}

interface Slot {
  readonly key: UInt;
  readonly valid: Bit;
  readonly hit: Bit;
  readonly stays: Bit;
}

/** The keys and their order of use, placed in the current module. */
class Slots {
  readonly all: readonly Slot[];
  readonly hit: Bit;
  readonly slot: UInt;
  readonly isFull: Bit;
  readonly lru: LruOrder;
  readonly ages: Vec<UInt>;

  constructor(
    entries: number,
    private readonly requests: Requests,
  ) {
    this.all = Array.from({ length: entries }, (_, slot) => {
      const key = register(`key${slot}`, requests.key.width, { initial: 0 });
      const valid = register(`valid${slot}`, 1, { reset: 0 });
      const hit = valid.and(key.eq(requests.key));
      return { key, valid, hit, stays: valid.and(hit.and(requests.remove).not()) };
    });
    this.hit = concat(...this.all.map(({ hit }) => hit)).any();
    this.slot = encodeOneHot(this.all.map(({ hit }) => hit));
    this.isFull = concat(...this.all.map(({ stays }) => stays)).all();
    this.lru = lruOrder(entries);
    this.ages = register("ages", this.lru.shape, { reset: this.lru.initial });
  }

  /** One-hot: the lowest slot that is free, or else the victim. */
  freeOr(victim: readonly Bit[]): Bit[] {
    const firstFree = firstHigh(this.all.map(({ stays }) => stays.not()));
    return firstFree.map((isFree, slot) => isFree.or(this.isFull.and(victim[slot])));
  }

  /** Carries out the requests, installing in the `chosen` slot. */
  update(chosen: readonly Bit[]): void {
    const { ages, lru, requests } = this;
    const used = this.all.map(({ hit }, slot) => mux(requests.install, chosen[slot], hit));
    when(requests.install.or(requests.touch.and(this.hit)), () => ages.assign(lru.afterUse(ages, used)));
    // The keys have no reset, so an unknown request during one must not reach them.
    const install = requests.install.and(currentReset().not());
    this.all.forEach(({ key, valid, stays }, slot) => {
      const isInstalled = install.and(chosen[slot]);
      valid.assign(stays.or(isInstalled));
      when(isInstalled, () => key.assign(requests.key));
    });
  }
}

/**
 * A fully associative set of keys, which reset empties. If `hit` is high, `key` is in `slot`; `touch` then makes it the most
 * recently used, and `remove` frees it. `install`, for a key that is absent or being removed, puts it in `newSlot`: the lowest
 * that is free or else, with `isFull` high, the least recently used, which holds `oldestKey`.
 */
export function AssociativeTable(
  options: AssociativeTableOptions,
): ModuleOf<
  { key: UInt; touch: Bit; remove: Bit; install: Bit },
  { hit: Bit; slot: UInt; newSlot: UInt; isFull: Bit; oldestKey: UInt }
> {
  const { entries, keyBits } = checked("AssociativeTable", options);
  const slotBits = bitsFor(entries);
  const ports = {
    ...{ key: input(keyBits), touch: input(1), remove: input(1), install: input(1), hit: output(1) },
    ...{ slot: output(slotBits), newSlot: output(slotBits), isFull: output(1), oldestKey: output(keyBits) },
  };
  return defineModule("AssociativeTable", ports, (io) => {
    const slots = new Slots(entries, io);
    io.hit.assign(slots.hit);
    io.slot.assign(slots.slot);
    io.isFull.assign(slots.isFull);
    const oldest = slots.lru.oldest(slots.ages);
    const chosen = slots.freeOr(oldest);
    io.newSlot.assign(encodeOneHot(chosen));
    io.oldestKey.assign(selectOneHot(slots.all.map(({ key }, slot) => [oldest[slot], key])));
    slots.update(chosen);
  });
}

/**
 * An `AssociativeTable` under the caller's own replacement rule, and without `remove`. Once no slot is free, `newSlot` is the one whose bit
 * in the one-hot `victim` is high. `order` is the slots' ages, as `lruOrder` keeps them.
 */
export function SteeredAssociativeTable(
  options: AssociativeTableOptions,
): ModuleOf<
  { key: UInt; touch: Bit; install: Bit; victim: UInt },
  { hit: Bit; slot: UInt; newSlot: UInt; order: Vec<UInt> }
> {
  const { entries, keyBits } = checked("SteeredAssociativeTable", options);
  const slotBits = bitsFor(entries);
  const ports = {
    ...{ key: input(keyBits), touch: input(1), install: input(1), victim: input(entries), hit: output(1) },
    ...{ slot: output(slotBits), newSlot: output(slotBits), order: output(lruOrder(entries).shape) },
  };
  return defineModule("SteeredAssociativeTable", ports, (io) => {
    const slots = new Slots(entries, { key: io.key, touch: io.touch, install: io.install, remove: constant(1, 0) });
    io.hit.assign(slots.hit);
    io.slot.assign(slots.slot);
    io.order.assign(slots.ages);
    const chosen = slots.freeOr(io.victim.bits());
    io.newSlot.assign(encodeOneHot(chosen));
    slots.update(chosen);
  });
}
