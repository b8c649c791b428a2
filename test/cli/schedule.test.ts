import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { cli, ROOT, scratch } from "../support/helpers.js";

const PAPER = "X...X./.X...X/..X.../...X..";

test("schedule prints a file's diagram and cycles, and draws the picture that the README shows", () => {
  const cwd = scratch({ "my pipe.csv": "S1,X,,,,X,\nS2,,X,,,,X\nS3,,,X,,,\nS4,,,,X,,\n" });
  const { stdout } = cli(["schedule", "my pipe.csv", "-o", "states.svg"], { cwd });
  expect(stdout).toContain("1010:  1 -> 1101,  3 -> 1001,  5+ -> 1000");
  expect(stdout).toContain("(1, 2, 3, 2) through 1010, 1101, 1011, 1001");
  const picture = readFileSync(join(cwd, "states.svg"), "utf8");
  const count = (pattern) => picture.match(pattern).length;
  expect([/class="state/g, /class="arc/g, /class="arc marked/g].map(count)).toEqual([8, 20, 4]);
  expect(picture).toBe(readFileSync(join(ROOT, "designs/pipelines/davidson-controller/states.svg"), "utf8"));
});

test("schedule takes a table as its argument, and names what is wrong with one", () => {
  expect(cli(["schedule", PAPER, "--json"]).json).toMatchObject({
    table: PAPER,
    forbiddenLatencies: [4],
    collisionVector: "1000",
    lowerBound: 2,
    greedy: { latencies: [1, 1, 1, 5] },
    best: { average: 2, hasMore: false },
  });
  for (const [argument, message] of [
    ["X.X/.Y.", 'row 2 has "Y" at step 1'],
    ["missing.txt", "missing.txt"],
  ])
    expect(cli(["schedule", argument])).toMatchObject({ status: 2, stderr: expect.stringContaining(message) });
});

test("a table is a parameter, and stays text even if it looks like a number", () => {
  const { ports } = cli(["elab", "davidson-controller", "-p", "table=0100010", "--json"]).json;
  expect(ports.find(({ name }) => name === "state")).toMatchObject({ width: 4 });
  expect(cli(["elab", "davidson-controller", "-p", "table=X.X\nX."])).toMatchObject({
    status: 2,
    stderr: expect.stringMatching(
      /"table" of davidson-controller cannot be .*\n +Row 2 has 2 steps, but the first has 3/,
    ),
  });
  const [{ parameters }] = cli(["list", "davidson-controller", "--json"]).json.designs;
  expect(parameters.table).toEqual({ summary: expect.any(String), default: PAPER, form: expect.stringContaining("X") });
});

test("a sweep takes a text parameter whole", () => {
  const cwd = scratch({
    "trace.txt": "0x40 1\n".repeat(10),
    "fixed.mjs": `import { definePredictor } from "latchwork";
export default definePredictor({
  name: "fixed",
  parameters: { pattern: { summary: "", default: "1", form: "digits", check: () => {} } },
  storageBits: () => 8,
  model: ({ pattern }) => ({ predict: () => pattern === "01,1..2", update: () => {} }),
});`,
  });
  const { json } = cli(["sweep", "fixed.mjs", "-p", "pattern=01,1..2", "--traces", "trace.txt", "--json"], { cwd });
  expect(json.points).toMatchObject([{ parameters: { pattern: "01,1..2" }, mispredictions: 0 }]);
});
