import { describe, expect, test } from "vitest";
import { scalpStreams } from "../../bench/scalp-streams.js";
import { hades } from "../../designs/processors/hades/index.js";
import { scalp } from "../../designs/processors/scalp/index.js";

/** Runs an example. `given` reads the words under a label as they were before the run. */
function run(processor, name) {
  const program = processor.assembleFile(
    new URL(`../../designs/processors/${processor.name}/programs/${name}.s`, import.meta.url),
  );
  const { data, warnings, instructions } = processor.run(program);
  expect(warnings).toEqual([]);
  expect(instructions).toBeGreaterThan(150);
  expect(instructions).toBeLessThan(3000);
  const bytes = Buffer.from(program.data);
  const item = (label) => program.dataItems.find((each) => each.name === label);
  return {
    after: (label) => data[label].map(Number),
    given: (label) =>
      Array.from({ length: item(label).count }, (_, at) => bytes.readInt32LE(item(label).address + 4 * at)),
    addressOf: (label) => item(label).address,
    wordAt: (address) => bytes.readInt32LE(address),
    textAt: (address) => bytes.toString("latin1", address, bytes.indexOf(0, address)),
  };
}

const sum = (values) => values.reduce((total, value) => total + value, 0);

test.each([
  ["scalp", "sort", scalp],
  ["scalp", "quicksort", scalp],
  ["hades", "sort", hades],
])("%s runs %s.s", (_, name, processor) => {
  const { given, after } = run(processor, name);
  expect(after("array")).toEqual(given("array").sort((a, b) => a - b));
});

test.each([
  ["scalp", scalp],
  ["hades", hades],
])("%s runs sum-list.s", (_, processor) => {
  const { given, after } = run(processor, "sum-list");
  expect(after("total")).toEqual([sum(Array.from({ length: 30 }, (_, node) => given(`_n${node}`)[0]))]);
});

describe("scalp", () => {
  test("runs word-count.s", () => {
    const { after, textAt, addressOf } = run(scalp, "word-count");
    const text = textAt(addressOf("text"));
    expect([...after("words"), ...after("lines")]).toEqual([text.match(/\S+/g).length, text.match(/\n/g).length]);
  });

  test("runs shading.s", () => {
    const levels = Array.from({ length: 64 }, (_, pixel) => Math.floor(16 + (859 / 256) * pixel));
    expect(run(scalp, "shading").after("pixels")).toEqual(levels);
  });

  test("runs string-tree.s", () => {
    const { given, after, textAt, wordAt, addressOf } = run(scalp, "string-tree");
    const entries = (node) =>
      node === 0
        ? []
        : [[textAt(wordAt(node)), wordAt(node + 12)], ...entries(wordAt(node + 4)), ...entries(wordAt(node + 8))];
    const values = new Map(entries(addressOf("_root")));
    expect(after("found")).toEqual(given("asked").map((name) => values.get(textAt(name)) ?? 0));
  });

  test.each(Object.entries(scalpStreams(40)))("runs the stream %s", (name, text) => {
    const { warnings, instructions, counts } = scalp.run(scalp.assemble(text));
    expect(warnings).toEqual([]);
    expect(counts.branchesTaken / instructions).toBeCloseTo(name.endsWith("br") ? 0.2 : 0, 1);
  });
});

describe("hades", () => {
  test("runs dot-product.s", () => {
    const { given, after } = run(hades, "dot-product");
    expect(after("total")).toEqual([sum(given("left").map((value, at) => value * given("right")[at]))]);
  });

  test("runs polynomial.s", () => {
    const { given, after } = run(hades, "polynomial");
    const valueAt = (x) =>
      sum(
        given("terms")
          .reverse()
          .map((term, power) => term * x ** power),
      );
    expect(after("values")).toEqual(given("points").map(valueAt));
  });
});
