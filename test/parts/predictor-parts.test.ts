import { bitsFor, concat, defineModule, elaborate, input, output, unsigned } from "latchwork";
import { ValueTableModel } from "latchwork/models";
import {
  AssociativeTable,
  atLeast,
  CounterTable,
  encodeOneHot,
  firstHigh,
  gshareTable,
  HistoryRegister,
  HistoryTable,
  runAfter,
  SaturatingCounter,
  shiftIn,
  TaggedTable,
  ValueTable,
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

test("a run stops at the top and is cleared by a break, and a path takes in wide steps", () => {
  const ports = { continues: input(1), old: input(3), step: input(2), run: output(3), path: output(3) };
  const Steps = defineModule("Steps", ports, (io) => {
    io.run.assign(runAfter(io.continues, io.old));
    io.path.assign(shiftIn(io.old, io.step));
  });
  const model =
    () =>
    ({ continues, old, step }) => ({ run: continues ? Math.min(Number(old) + 1, 7) : 0, path: (4n * old + step) % 8n });
  expect(Steps).toMatchModel(model, { stimulus: "exhaustive" });
});

test.each(["last", "stride", "two-delta"])("a %s table without confidence guesses the same, in fewer cells", (kind) => {
  const options = { kind, indexBits: 1, tagBits: 0, valueBits: 2 };
  const bare = { ...options, hasConfidence: false };
  expect(ValueTable(bare)).toMatchModel(() => {
    const [whole, without] = [options, bare].map((each) => new ValueTableModel(each));
    return ({ key, train, value }) => {
      const outputs = { predicted: whole.predict(Number(key)), confidence: without.confidence(Number(key)) };
      if (train) for (const table of [whole, without]) table.train(Number(key), Number(value));
      return outputs;
    };
  });
  expect(elaborate(ValueTable(bare)).cellCount).toBeLessThan(elaborate(ValueTable(options)).cellCount);
});

test.each([
  [/unknown option "initial"/, () => CounterTable({ indexBits: 2, initial: 1 })],
  [/"counterInit" of CounterTable cannot be 4\n.*0 to 3/, () => CounterTable({ indexBits: 2, counterInit: 4 })],
  [/unknown option "tableBits"/, () => HistoryTable({ tableBits: 2, historyBits: 2 })],
  [/"ways" of TaggedTable cannot be 0/, () => TaggedTable({ setBits: 1, tagBits: 1, ways: 0, data: unsigned(1) })],
  [/"entries" of AssociativeTable cannot be 0/, () => AssociativeTable({ entries: 0, keyBits: 2 })],
  [/"historyBits" of gshareTable cannot be 3\n.*0 to 2/, () => gshareTable("g", { indexBits: 2, historyBits: 3 }, {})],
])("a part refuses its options with %s", (message, make) => {
  expect(make).toThrow(message);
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
