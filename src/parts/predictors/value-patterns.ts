import type { Bit, UInt } from "../../dsl/bits.js";
import { concat, mux, vec } from "../../dsl/combine.js";
import { ram } from "../../dsl/memories.js";
import { array, bundle } from "../../dsl/shape.js";
import { encodeOneHot, firstHigh, selectOneHot } from "../one-hot.js";
import { firstLargest } from "./extremes.js";
import { shiftIn } from "./histories.js";
import { lruOrder } from "./lru.js";
import { CONFIDENCE_BITS, placeEntries, type ValueScheme } from "./value-scheme.js";

const [SLOTS, PATTERN_BITS, REWARD, FULL_COUNT] = [4, 12, 3, 12];
/** Slot 0 has just been used, and the others are filled in order. */
const FRESH_AGES = [0, 3, 2, 1];

function trained<W extends number>(count: UInt<W>, isSeen: Bit): UInt<W> {
  const rewarded = mux(count.ge(FULL_COUNT - REWARD), FULL_COUNT, count.add(REWARD));
  return mux(isSeen, rewarded, mux(count.any(), count.sub(1), 0));
}

/** Keeps four values and the pattern of their last six uses. That picks a row of shared counters, which vote for the next. */
export const twoLevel: ValueScheme = (request, sizes) => {
  const { train, value } = request;
  const lru = lruOrder(SLOTS);
  const entry = bundle({ values: array(SLOTS, sizes.valueBits), ages: lru.shape, pattern: PATTERN_BITS });
  const { hit, data, next } = placeEntries(request, sizes, entry);
  const values = data.values.elements;
  const rows = ram("counters", array(SLOTS, CONFIDENCE_BITS), { depth: 2 ** PATTERN_BITS, initial: 0 });
  const counts = rows.read(data.pattern).elements;

  const matches = values.map((held) => held.eq(value));
  const [isHeld, oldest] = [concat(...matches).any(), lru.oldest(data.ages)];
  const used = firstHigh(matches).map((isFirst, slot) => mux(isHeld, isFirst, oldest[slot]));
  rows.write(data.pattern, vec(counts.map((count, slot) => trained(count, used[slot]))), { enable: train.and(hit) });
  next.assign({
    values: values.map((held, slot) => mux(hit, mux(used[slot], value, held), slot === 0 ? value : 0)),
    ages: mux(hit, lru.afterUse(data.ages, used), FRESH_AGES),
    pattern: mux(hit, shiftIn(data.pattern, encodeOneHot(used)), 0),
  });

  const favoured = firstLargest(counts);
  return {
    hit,
    guess: selectOneHot(values.map((held, slot) => [favoured[slot], held])),
    confidence: selectOneHot(counts.map((count, slot) => [favoured[slot], count])),
  };
};
