import { bitsFor, concat, defineModule, input, output, unsigned } from "latchwork";
import {
  AssociativeTable,
  atLeast,
  CounterTable,
  encodeOneHot,
  firstHigh,
  HistoryRegister,
  SaturatingCounter,
  TaggedTable,
} from "latchwork/parts";
import "latchwork/vitest";
import { expect, test } from "vitest";

const step = (value, up, bits) => Math.max(0, Math.min(2 ** bits - 1, value + (up ? 1 : -1)));

test.each([1, 2, 3, 4])("a %i-bit counter stops at both ends", (bits) => {
  const stimulus = (random, cycle) => ({
    enable: random.chance(0.8),
    up: random.chance(cycle % 200 < 100 ? 0.8 : 0.2),
  });
  const model = () => {
    let value = 1;
    return ({ enable, up }) => {
      const count = value;
      if (enable) value = step(value, up, bits);
      return { count };
    };
  };
  expect(SaturatingCounter(bits, 1)).toMatchModel(model, { stimulus });
});

test("a counter table trains only the counter that is indexed", () => {
  expect(CounterTable({ indexBits: 2, counterBits: 3 })).toMatchModel(() => {
    const counters = [4, 4, 4, 4];
    return ({ index, train, taken }) => {
      const counter = counters[index];
      if (train) counters[index] = step(counter, taken, 3);
      return { counter, prediction: counter >= 4 };
    };
  });
});

test.each([1, 5])("a history of %i holds the newest outcome in bit 0", (width) => {
  expect(HistoryRegister(width)).toMatchModel(() => {
    let outcomes = "0";
    return ({ shift, taken }) => {
      const history = parseInt(outcomes.slice(-width), 2);
      if (shift) outcomes += taken;
      return { history };
    };
  });
});

/** Keys from the least to the most recently used. */
const withUse = (keys, key) => [...keys.filter((each) => each !== key), key];

test.each([1, 2, 3])("a tagged table of %i ways replaces the entry that was written longest ago", (ways) => {
  expect(TaggedTable({ setBits: 1, tagBits: 3, ways, data: unsigned(4) })).toMatchModel(() => {
    const [sets, contents] = [[[], []], new Map()];
    return ({ key, write, next }) => {
      const hit = sets[key % 2n].includes(key);
      const outputs = { hit, data: hit ? contents.get(key) : null };
      if (write) sets[key % 2n] = withUse(sets[key % 2n], key).slice(-ways);
      if (write) contents.set(key, next);
      return outputs;
    };
  });
});

test.each([1, 3, 4])(
  "an associative table of %i takes the lowest free slot, or else the least recently used",
  (entries) => {
    /** It serves as the stimulus too, which must not install a key that stays. */
    function model() {
      const slots = new Array(entries).fill(null);
      let order = [];
      const step = ({ key, touch, remove, install }) => {
        const slot = slots.indexOf(key);
        if (slot >= 0 && remove) slots[slot] = null;
        const isFull = !slots.includes(null);
        const newSlot = isFull ? order[0] : slots.indexOf(null);
        const outputs = {
          hit: slot >= 0,
          slot: Math.max(0, slot),
          isFull,
          newSlot,
          oldestKey: isFull ? slots[newSlot] : null,
        };
        if (install) slots[newSlot] = key;
        if (install || (touch && slot >= 0)) order = withUse(order, install ? newSlot : slot);
        return outputs;
      };
      return Object.assign(step, { slots });
    }
    const shadow = model();
    const stimulus = (random) => {
      const [key, touch, remove] = [random.bits(3), random.chance(0.5), random.chance(0.1)];
      const inputs = { key, touch, remove, install: (remove || !shadow.slots.includes(key)) && random.chance(0.6) };
      shadow(inputs);
      return inputs;
    };
    expect(AssociativeTable({ entries, keyBits: 3 })).toMatchModel(model, { stimulus });
  },
);

test.each([1, 2, 5, 8])("thresholds, the first high bit and its position, among %i bits", (width) => {
  const ports = {
    bits: input(width),
    counts: output(width + 2),
    first: output(width),
    position: output(bitsFor(width)),
  };
  const Bits = defineModule("Bits", ports, (io) => {
    const first = firstHigh(io.bits.bits());
    io.counts.bits().forEach((bit, count) => bit.assign(atLeast(count, io.bits.bits())));
    io.first.assign(concat(...first.toReversed()));
    io.position.assign(encodeOneHot(first));
  });
  const model =
    () =>
    ({ bits }) => ({
      counts: 2 ** (bits.toString(2).replaceAll("0", "").length + 1) - 1,
      first: bits & -bits,
      position: (bits & -bits).toString(2).length - 1,
    });
  expect(Bits).toMatchModel(model, { stimulus: "exhaustive" });
});
