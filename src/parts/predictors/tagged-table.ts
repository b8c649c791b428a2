import type { Bit, UInt } from "../../dsl/bits.js";
import { checkOptions } from "../../dsl/caller.js";
import { cast, concat, constant, mux } from "../../dsl/combine.js";
import { type Ram, ram } from "../../dsl/memories.js";
import { defineModule, input, type ModuleOf, output } from "../../dsl/module.js";
import type { Shape } from "../../dsl/shape.js";
import { assignValue, type Value } from "../../dsl/value.js";
import { selectOneHot } from "../one-hot.js";
import { lruOrder } from "./lru.js";
import { checkSize } from "./sizes.js";

/** The form of a set-associative table. */
export interface TaggedTableOptions<V extends Value> {
  /** There are 2^setBits sets, picked by the key's low bits. */
  readonly setBits: number;
  /** The rest of the key. With 0, an entry has only its valid bit. */
  readonly tagBits: number;
  /** The entries in a set. The default is 1, which is direct-mapped. */
  readonly ways?: number;
  /** The shape of an entry. */
  readonly data: Shape<V>;
}

function checked<V extends Value>(part: string, options: TaggedTableOptions<V>): TaggedTableOptions<V> {
  checkOptions(options, ["setBits", "tagBits", "ways", "data"]);
  checkSize(part, "tagBits", options.tagBits, 0);
  checkSize(part, "ways", options.ways ?? 1, 1);
  return options;
}

interface Place {
  readonly set: UInt;
  /** The valid bit is the top bit of the stored tag. */
  readonly tag: UInt;
}

function placeOf(key: UInt, setBits: number): Place {
  const tag: UInt = concat(constant(1, 1), key)
    .shr(setBits)
    .truncate(key.width - setBits + 1);
  return { set: key.truncate(setBits), tag };
}

interface Lookup<V extends Value> {
  readonly hit: Bit;
  readonly data: V;
}

function answer<V extends Value>(ways: readonly Lookup<V>[], { hit, data }: Lookup<V>): void {
  hit.assign(concat(...ways.map((way) => way.hit)).any());
  assignValue(data, ways.length === 1 ? ways[0].data : selectOneHot(ways.map((way) => [way.hit, way.data])));
}

interface Bank {
  readonly tags: Ram<UInt>;
  readonly entries: Ram<UInt>;
  readonly isWritten: Bit;
}

/** Places a bank for each way, with the port that reads and writes. */
function placeBanks<V extends Value>(
  { setBits, tagBits, ways = 1, data }: TaggedTableOptions<V>,
  io: Lookup<V> & { readonly key: UInt; readonly write: Bit; readonly next: V },
): Bank[] {
  const [{ set, tag }, depth] = [placeOf(io.key, setBits), 2 ** setBits];
  const next: UInt = concat(io.next);
  const banks = Array.from({ length: ways }, (_, way) => {
    const suffix = ways === 1 ? "" : String(way);
    const tags = ram(`tags${suffix}`, tagBits + 1, { depth, initial: 0 });
    const entries = ram(`entries${suffix}`, next.width, { depth, initial: 0 });
    return { tags, entries, hit: tags.read(set).eq(tag), data: cast(data, entries.read(set)) };
  });
  answer(banks, io);

  let chosen = [constant(1, 1)];
  if (ways > 1) {
    const lru = lruOrder(ways);
    const orders = ram("ages", lru.shape, { depth, initial: () => lru.initial });
    const ages = orders.read(set);
    chosen = lru.oldest(ages).map((isOldest, way) => mux(io.hit, banks[way].hit, isOldest));
    orders.write(set, lru.afterUse(ages, chosen), { enable: io.write });
  }
  return banks.map(({ tags, entries }, way) => {
    const enable = io.write.and(chosen[way]);
    tags.write(set, tag, { enable });
    entries.write(set, next, { enable });
    return { tags, entries, isWritten: enable };
  });
}

/**
 * A set-associative table, empty at power-up. `data` is the entry for `key` if `hit` is high, and means nothing otherwise.
 * While `write` is high the clock edge stores `next` for `key`, after a miss in the way that was written longest ago.
 */
export function TaggedTable<V extends Value>(
  options: TaggedTableOptions<V>,
): ModuleOf<{ key: UInt; write: Bit; next: V }, { hit: Bit; data: V }> {
  const { setBits, tagBits, data } = checked("TaggedTable", options);
  const ports = {
    key: input(setBits + tagBits),
    write: input(1),
    next: input(data),
    hit: output(1),
    data: output(data),
  };
  return defineModule("TaggedTable", ports, (io) => {
    placeBanks(options, io);
  });
}

/**
 * A `TaggedTable` with a second port that only reads, and is no use of an entry. `laterHit` and `laterData` are what the table will hold
 * for `laterKey` after this cycle's write.
 */
export function TwoPortTaggedTable<V extends Value>(
  options: TaggedTableOptions<V>,
): ModuleOf<{ key: UInt; write: Bit; next: V; laterKey: UInt }, { hit: Bit; data: V; laterHit: Bit; laterData: V }> {
  const { setBits, tagBits, data } = checked("TwoPortTaggedTable", options);
  const ports = {
    key: input(setBits + tagBits),
    write: input(1),
    next: input(data),
    laterKey: input(setBits + tagBits),
    hit: output(1),
    data: output(data),
    laterHit: output(1),
    laterData: output(data),
  };
  return defineModule("TwoPortTaggedTable", ports, (io) => {
    const [written, { set, tag }] = [placeOf(io.key, setBits), placeOf(io.laterKey, setBits)];
    const [isSameSet, isSameTag] = [written.set.eq(set), written.tag.eq(tag)];
    const next: UInt = concat(io.next);
    const ways = placeBanks(options, io).map(({ tags, entries, isWritten }) => {
      const isReplaced = isWritten.and(isSameSet);
      return {
        hit: mux(isReplaced, isSameTag, tags.read(set).eq(tag)),
        data: cast(data, mux(isReplaced, next, entries.read(set))),
      };
    });
    answer(ways, { hit: io.laterHit, data: io.laterData });
  });
}
