import type { Bit, UInt } from "../../dsl/bits.js";
import { concat, mux } from "../../dsl/combine.js";
import { when } from "../../dsl/control.js";
import { currentReset } from "../../dsl/domains.js";
import { defineModule, input, type ModuleOf, output } from "../../dsl/module.js";
import { register } from "../../dsl/registers.js";
import { bitsFor } from "../../netlist/integers.js";
import { encodeOneHot, firstHigh, selectOneHot } from "../one-hot.js";
import { lruOrder } from "./lru.js";

export interface AssociativeTableOptions {
  readonly entries: number;
  readonly keyBits: number;
}

/**
 * A fully associative set of keys, which reset empties. If `hit` is high, `key` is in `slot`; `touch` then makes it the most
 * recently used, and `remove` frees it. `install`, for a key that is absent or being removed, puts it in `newSlot`: the lowest
 * that is free or else, with `isFull` high, the least recently used, which holds `oldestKey`.
 */
export function AssociativeTable({
  entries,
  keyBits,
}: AssociativeTableOptions): ModuleOf<
  { key: UInt; touch: Bit; remove: Bit; install: Bit },
  { hit: Bit; slot: UInt; newSlot: UInt; isFull: Bit; oldestKey: UInt }
> {
  const slotBits = bitsFor(entries);
  const ports = {
    ...{ key: input(keyBits), touch: input(1), remove: input(1), install: input(1), hit: output(1) },
    ...{ slot: output(slotBits), newSlot: output(slotBits), isFull: output(1), oldestKey: output(keyBits) },
  };
  return defineModule("AssociativeTable", ports, (io) => {
    const slots = Array.from({ length: entries }, (_, slot) => {
      const [key, valid] = [register(`key${slot}`, keyBits, { initial: 0 }), register(`valid${slot}`, 1, { reset: 0 })];
      const hit = valid.and(key.eq(io.key));
      return { key, valid, hit, stays: valid.and(hit.and(io.remove).not()) };
    });
    io.hit.assign(concat(...slots.map(({ hit }) => hit)).any());
    io.slot.assign(encodeOneHot(slots.map(({ hit }) => hit)));
    io.isFull.assign(concat(...slots.map(({ stays }) => stays)).all());

    const lru = lruOrder(entries);
    const ages = register("ages", lru.shape, { reset: lru.initial });
    const oldest = lru.oldest(ages);
    const chosen = firstHigh(slots.map(({ stays }) => stays.not())).map((isFree, slot) =>
      isFree.or(io.isFull.and(oldest[slot])),
    );
    io.newSlot.assign(encodeOneHot(chosen));
    io.oldestKey.assign(selectOneHot(slots.map(({ key }, slot) => [oldest[slot], key])));

    const used = slots.map(({ hit }, slot) => mux(io.install, chosen[slot], hit));
    when(io.install.or(io.touch.and(io.hit)), () => ages.assign(lru.afterUse(ages, used)));
    // The keys have no reset, so an unknown request during one must not reach them.
    const install = io.install.and(currentReset().not());
    slots.forEach(({ key, valid, stays }, slot) => {
      const isInstalled = install.and(chosen[slot]);
      valid.assign(stays.or(isInstalled));
      when(isInstalled, () => key.assign(io.key));
    });
  });
}
