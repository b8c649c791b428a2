import type { Bit, UInt } from "../../dsl/bits.js";
import { cast, concat, constant, mux } from "../../dsl/combine.js";
import { ram } from "../../dsl/memories.js";
import { defineModule, input, type ModuleOf, output } from "../../dsl/module.js";
import type { Shape } from "../../dsl/shape.js";
import { assignValue, type Value } from "../../dsl/value.js";
import { selectOneHot } from "../one-hot.js";
import { lruOrder } from "./lru.js";

export interface TaggedTableOptions<V extends Value> {
  /** There are 2^setBits sets, picked by the key's low bits. */
  readonly setBits: number;
  /** The rest of the key. With 0, an entry has only its valid bit. */
  readonly tagBits: number;
  /** The default is 1, which is direct-mapped. */
  readonly ways?: number;
  readonly data: Shape<V>;
}

/**
 * A set-associative table, empty at power-up. `data` is the entry for `key` if `hit` is high, and means nothing otherwise.
 * While `write` is high the clock edge stores `next` for `key`, after a miss in the way that was written longest ago.
 */
export function TaggedTable<V extends Value>({
  setBits,
  tagBits,
  ways = 1,
  data,
}: TaggedTableOptions<V>): ModuleOf<{ key: UInt; write: Bit; next: V }, { hit: Bit; data: V }> {
  const ports = {
    key: input(setBits + tagBits),
    write: input(1),
    next: input(data),
    hit: output(1),
    data: output(data),
  };
  return defineModule("TaggedTable", ports, (io) => {
    const [set, depth] = [io.key.truncate(setBits), 2 ** setBits];
    // The valid bit is the top bit of the stored tag.
    const tag: UInt = concat(constant(1, 1), io.key)
      .shr(setBits)
      .truncate(tagBits + 1);
    const next: UInt = concat(io.next);
    const banks = Array.from({ length: ways }, (_, way) => {
      const suffix = ways === 1 ? "" : String(way);
      const tags = ram(`tags${suffix}`, tagBits + 1, { depth, initial: 0 });
      const entries = ram(`entries${suffix}`, next.width, { depth, initial: 0 });
      return { tags, entries, hit: tags.read(set).eq(tag), entry: cast(data, entries.read(set)) };
    });
    io.hit.assign(concat(...banks.map(({ hit }) => hit)).any());
    assignValue(io.data, ways === 1 ? banks[0].entry : selectOneHot(banks.map(({ hit, entry }) => [hit, entry])));

    let chosen = [constant(1, 1)];
    if (ways > 1) {
      const lru = lruOrder(ways);
      const orders = ram("ages", lru.shape, { depth, initial: () => lru.initial });
      const ages = orders.read(set);
      chosen = lru.oldest(ages).map((isOldest, way) => mux(io.hit, banks[way].hit, isOldest));
      orders.write(set, lru.afterUse(ages, chosen), { enable: io.write });
    }
    banks.forEach(({ tags, entries }, way) => {
      const enable = io.write.and(chosen[way]);
      tags.write(set, tag, { enable });
      entries.write(set, next, { enable });
    });
  });
}
