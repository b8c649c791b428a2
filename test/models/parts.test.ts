import { LatchworkError, Random } from "latchwork";
import * as parts from "latchwork/models";
import { describe, expect, test } from "vitest";

const {
  ChooserModel,
  CounterTableModel,
  HistoryRegisterModel,
  GshareIndexModel,
  HistoryTableModel,
  LruOrderModel,
  TaggedTableModel,
  countOnes,
  lowMask,
  pushOutcome,
} = parts;

// The references work on text, lists and division, and share no bit tricks with the parts.
const fromBinary = (digits) => parseInt(`0${digits}`, 2);
const toBinary = (value, bits) => (2 ** bits + value).toString(2).slice(1);
const several = (count, make) => Array.from({ length: count }, make);

/** Addresses that often share their low bits, half of them at or above 2^31. */
const collidingAddresses = (random, count) =>
  several(count, () => random.below(32) + random.below(2) * 2 ** 20 + random.below(2) * 2 ** 31);

test("the public names", () => {
  expect(Object.keys(parts).sort().join(" ")).toBe(
    "ChooserModel ContextTableModel CounterTableModel GshareIndexModel GshareModel HistoryRegisterModel HistoryTableModel LruOrderModel ReversalTableModel TaggedTableModel ValueTableModel bestCycles bestSegmentCount collisionVector conditionHolds countOnes countReconfigurations forbiddenLatencies greedyCycle hazardCost lowMask multiplyTime parseReservationTable pipelinePerformance pushOutcome reductionTime stateDiagram treeTime vectorTiming",
  );
});

test("countOnes counts the ones in a word", () => {
  const random = new Random(1);
  const words = [0, 2 ** 31, 2 ** 32 - 1, ...several(500, () => random.word())];
  expect(words.map(countOnes)).toEqual(words.map((word) => word.toString(2).replaceAll("0", "").length));
});

test("lowMask has as many ones as it is asked for, as a signed word", () => {
  expect([0, 1, 8, 31, 32].map(lowMask)).toEqual([0, 1, 0xff, 0x7fffffff, -1]);
});

describe("CounterTableModel", () => {
  test.each([
    [0, 2, 0],
    [2, 1, 1],
    [3, 2, 1],
    [2, 3, 7],
    [1, 8, 128],
  ])("2^%i counters of %i bits from %i saturate at both ends", (indexBits, bits, initial) => {
    const random = new Random(2);
    const table = new CounterTableModel({ indexBits, counterBits: bits, counterInit: initial });
    const reference = several(2 ** indexBits, () => initial);
    const seen = new Set();
    for (let step = 0; step < 2400; step++) {
      const index = random.word();
      const at = index % reference.length;
      expect([table.read(index), table.predicts(index)]).toEqual([reference[at], reference[at] >= 2 ** bits / 2]);
      const up = random.chance(step < 800 ? 0.9 : 0.1);
      table.train(index, up);
      reference[at] = Math.max(0, Math.min(2 ** bits - 1, reference[at] + (up ? 1 : -1)));
      seen.add(reference[at]);
    }
    expect(seen.size).toBe(2 ** bits);
  });

  test("counters have two bits and start weakly taken, unless told otherwise", () => {
    expect(new CounterTableModel({ indexBits: 1 })).toMatchObject({ counterBits: 2, counterInit: 2 });
    expect(new CounterTableModel({ indexBits: 1, counterBits: 5 }).read(0)).toBe(16);
  });

  test("write and counterAt cut an index and a value to size", () => {
    const table = new CounterTableModel({ indexBits: 2 });
    table.write(2 ** 31 + 5, 0b111);
    expect([0, 1, 2, 3].map((index) => table.read(index))).toEqual([2, 3, 2, 2]);
    expect(table.counterAt(2 ** 31 + 5).index).toBe(1);
    expect(table.counterAt(0).table).toBe(table);
  });
});

describe.each([0, 1, 2, 13, 30])("a history of %i bits", (bits) => {
  const random = new Random(3);
  const outcomes = several(100, () => random.chance(0.5));
  /** Oldest first. */
  const lastOutcomes = (count) => [...several(bits, () => 0), ...outcomes.slice(0, count).map(Number)].slice(count);

  test.each(["left", "right"])("HistoryRegisterModel shifts %s", (shift) => {
    const history = new HistoryRegisterModel(bits, shift);
    outcomes.forEach((taken, at) => {
      history.push(taken);
      const digits = lastOutcomes(at + 1);
      expect(history.value).toBe(fromBinary((shift === "left" ? digits : digits.reverse()).join("")));
    });
  });

  test("pushOutcome shifts left", () => {
    const history = outcomes.reduce((older, taken) => pushOutcome(older, taken, bits), 0);
    expect(history).toBe(fromBinary(lastOutcomes(outcomes.length).join("")));
  });
});

test.each(["top", "bottom"])("GshareIndexModel puts a short history at the %s", (align) => {
  const random = new Random(4);
  for (let trial = 0; trial < 500; trial++) {
    const indexBits = random.below(27);
    const historyBits = random.below(indexBits + 1);
    const [pc, history] = [random.word(), random.below(2 ** historyBits)];
    const placed = toBinary(history, historyBits)[align === "top" ? "padEnd" : "padStart"](indexBits, "0");
    const digits = Array.from(toBinary(pc % 2 ** indexBits, indexBits), (digit, at) => Number(digit !== placed[at]));
    expect(new GshareIndexModel(indexBits, historyBits, align).of(pc, history)).toBe(fromBinary(digits.join("")));
  }
});

test("ChooserModel moves towards the one that alone was right", () => {
  const random = new Random(5);
  const chooser = new ChooserModel({ indexBits: 2 });
  const reference = [2, 2, 2, 2];
  for (let step = 0; step < 1000; step++) {
    const [index, first, second] = [random.word(), random.below(2), random.below(2)];
    expect(chooser.picksSecond(index)).toBe(reference[index % 4] >= 2);
    chooser.train(index, first === 1, second === 1);
    reference[index % 4] = Math.max(0, Math.min(3, reference[index % 4] + second - first));
  }
  expect(new ChooserModel({ indexBits: 2, counterInit: 1 }).picksSecond(0)).toBe(false);
});

test.each([
  [0, 4, undefined],
  [3, 0, undefined],
  [3, 30, undefined],
  [3, 6, { tagBits: 29, resetHistory: 0b101101 }],
  [3, 6, { tagBits: 1 }],
  [0, 6, { tagBits: 32, resetHistory: 63 }],
])("HistoryTableModel of 2^%i histories of %i bits, with tags %j", (indexBits, bits, tags) => {
  const random = new Random(6);
  const addresses = collidingAddresses(random, 12);
  const table = new HistoryTableModel({ indexBits, historyBits: bits, ...tags });
  const reference = new Map();
  for (let step = 0; step < 1000; step++) {
    const pc = random.pick(addresses);
    const entry = pc % 2 ** indexBits;
    const tag = Math.floor(pc / 2 ** indexBits) % 2 ** (tags?.tagBits ?? 0);
    const history = reference.get(entry)?.tag === tag ? reference.get(entry).history : (tags?.resetHistory ?? 0);
    expect([table.entryOf(pc), table.read(pc)]).toEqual([entry, history]);
    const [overwrite, word] = [random.chance(0.05), random.word()];
    if (overwrite) table.write(pc, word);
    else table.push(pc, word % 2 === 1);
    reference.set(entry, { tag, history: (overwrite ? word : 2 * history + (word % 2)) % 2 ** bits });
  }
  expect(table.entries).toBe(2 ** indexBits);
});

test.each([
  [1, 1],
  [1, 7],
  [3, 4],
])("LruOrderModel of %i sets and %i ways", (sets, ways) => {
  const random = new Random(7);
  const order = new LruOrderModel(sets, ways);
  let used = [];
  for (let step = 0; step < 1000; step++) {
    const slot = random.below(sets * ways);
    used = used.filter((other) => other !== slot);
    if (random.chance(0.1)) order.forget(slot);
    else {
      order.touch(slot);
      used.push(slot);
    }
    const set = random.below(sets);
    const slots = several(ways, (_, way) => set * ways + way);
    expect(order.oldest(set)).toBe(slots.find((one) => !used.includes(one)) ?? used.find((one) => slots.includes(one)));
  }
});

test.each([
  { setBits: 3 },
  { setBits: 3, tagBits: 0 },
  { setBits: 2, tagBits: 2, ways: 2 },
  { setBits: 1, ways: 4 },
  { setBits: 0, ways: 5 },
])("TaggedTableModel %j", (shape) => {
  const { setBits, ways = 1, tagBits = 32 } = shape;
  const random = new Random(8);
  const keys = [0, ...collidingAddresses(random, 20)];
  const table = new TaggedTableModel(shape);
  /** The entries of each set, least recently used first. */
  const sets = several(2 ** setBits, () => []);
  expect(keys.map((key) => table.find(key))).toEqual(keys.map(() => -1));
  for (let step = 0; step < 2000; step++) {
    const key = random.pick(keys);
    const set = sets[key % sets.length];
    const tag = Math.floor(key / sets.length) % 2 ** tagBits;
    const entry = set.find((held) => held.tag === tag);
    expect(table.find(key)).toBe(entry?.slot ?? -1);
    if (!entry) {
      const slots = several(ways, (_, way) => (key % sets.length) * ways + way);
      const slot = slots.find((one) => set.every((held) => held.slot !== one)) ?? set.shift().slot;
      expect(table.install(key)).toBe(slot);
      set.push({ tag, slot });
    } else if (random.chance(0.7)) {
      set.splice(set.indexOf(entry), 1);
      if (random.chance(0.2)) table.release(entry.slot);
      else {
        table.touch(entry.slot);
        set.push(entry);
      }
    }
  }
  expect(table.slots).toBe(sets.length * ways);
});

test.each([
  [
    '"indexBits" of CounterTableModel cannot be 27',
    "a whole number from 0 to 26",
    () => new CounterTableModel({ indexBits: 27 }),
  ],
  [
    '"indexBits" of CounterTableModel cannot be undefined',
    "a whole number from 0 to 26",
    () => new CounterTableModel({}),
  ],
  [
    '"counterBits" of CounterTableModel cannot be 0',
    "a whole number from 1 to 8",
    () => new CounterTableModel({ indexBits: 4, counterBits: 0 }),
  ],
  [
    '"counterInit" of CounterTableModel cannot be 4',
    "a whole number from 0 to 3",
    () => new CounterTableModel({ indexBits: 4, counterInit: 4 }),
  ],
  [
    '"indexBits" of CounterTableModel cannot be -1',
    "a whole number from 0 to 26",
    () => new ChooserModel({ indexBits: -1 }),
  ],
  ['"width" of HistoryRegisterModel cannot be 31', "a whole number from 0 to 30", () => new HistoryRegisterModel(31)],
  ['direction cannot be "up"', '"left" or "right"', () => new HistoryRegisterModel(4, "up")],
  ['"historyBits" of GshareIndexModel cannot be 5', "a whole number from 0 to 4", () => new GshareIndexModel(4, 5)],
  ['alignment cannot be "low"', '"top" or "bottom"', () => new GshareIndexModel(4, 2, "low")],
  [
    '"historyBits" of HistoryTableModel cannot be 1.5',
    "a whole number from 0 to 30",
    () => new HistoryTableModel({ indexBits: 4, historyBits: 1.5 }),
  ],
  [
    '"tagBits" of HistoryTableModel cannot be 29',
    "a whole number from 0 to 28",
    () => new HistoryTableModel({ indexBits: 4, historyBits: 2, tagBits: 29 }),
  ],
  [
    '"resetHistory" of HistoryTableModel cannot be 4',
    "a whole number from 0 to 3",
    () => new HistoryTableModel({ indexBits: 4, historyBits: 2, tagBits: 1, resetHistory: 4 }),
  ],
  ['"sets" of LruOrderModel cannot be 0', "a whole number from 1 to 67108864", () => new LruOrderModel(0, 2)],
  [
    '"ways" of TaggedTableModel cannot be 8',
    "a whole number from 1 to 4",
    () => new TaggedTableModel({ setBits: 24, ways: 8 }),
  ],
  [
    '"tagBits" of TaggedTableModel cannot be 31',
    "a whole number from 0 to 30",
    () => new TaggedTableModel({ setBits: 2, tagBits: 31 }),
  ],
])("%s", (problem, cure, make) => {
  expect(make).toThrow(LatchworkError);
  expect(make).toThrow(`${problem}\n  Use ${cure}.`);
});

test.each([
  "Chooser",
  "ContextTable",
  "CounterTable",
  "Gshare",
  "HistoryTable",
  "ReversalTable",
  "TaggedTable",
  "ValueTable",
])("%sModel refuses a misspelt option, at the user's line", (name) => {
  expect(() => new parts[`${name}Model`]({ indexBit: 4 })).toThrow(/parts.test.ts:\d+.*unknown option "indexBit"/);
});
