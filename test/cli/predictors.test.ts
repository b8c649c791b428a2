import { spawn } from "node:child_process";
import { appendFileSync, existsSync, readFileSync, symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { parse } from "csv-parse/sync";
import { predictTrace } from "latchwork";
import { gshare } from "latchwork/designs";
import { describe, expect, test } from "vitest";
import { cli, MAIN, ROOT, scratch } from "../support/helpers.js";
import { someBranches, traceText } from "../support/predictors.js";

const [FIRST, SECOND] = [someBranches(40_000, 12, 1), someBranches(3000, 12, 2)];
const OUTPUTS = ["best.csv", "runs.csv", "storage.svg", "period.svg"];

/** A model without a circuit. `body` runs each time that one is made. */
const mine = (body = "", name = "mine") => `import { definePredictor } from "latchwork";
import { CounterTableModel } from "latchwork/models";
export default definePredictor({
  name: ${JSON.stringify(name)},
  parameters: { size: { summary: "", default: 4, min: 1, max: 20 } },
  storageBits: ({ size }) => 2 * 2 ** size,
  model: ({ size }) => {
    ${body}
    const table = new CounterTableModel({ indexBits: size });
    return { predict: (pc: number) => table.predicts(pc), update: (pc: number, taken: boolean) => table.train(pc, taken) };
  },
});`;

function project(files = {}) {
  const cwd = scratch({
    "a.txt": traceText(FIRST),
    "b b.gz": gzipSync(traceText(SECOND)),
    "mine.ts": mine(),
    ...files,
  });
  const run = (line, ...more) => cli([...line.split(" "), ...more], { cwd });
  return { cwd, run, read: (name) => readFileSync(join(cwd, name), "utf8") };
}

const SWEEP = "sweep gshare mine.ts:size=4..5 --sizes 4B,16B --traces a.txt";

test("predict runs a user's model, from standard input too, and analyses it", () => {
  const { cwd, run, read } = project();
  const { mispredictions } = run("predict bimodal a.txt -p indexBits=4 --plot bias.svg --json").json;
  expect(cli(["predict", "mine.ts", "-", "--json"], { cwd, input: gzipSync(traceText(FIRST)) }).json).toMatchObject({
    mispredictions,
    storageBits: 32,
  });
  expect(read("bias.svg")).toMatch(/<svg[^]*bimodal on a.txt[^]*The 16 counters/);
  expect(run("predict mine.ts a.txt --analyze").stdout).toMatch(
    /worst branches[^]*explain\(\) names no single counter/,
  );
  expect(run("predict mine.ts a.txt --gates")).toMatchObject({
    status: 2,
    stderr: expect.stringMatching(/mine has a model but no circuit/),
  });
});

test("a sweep finds the history length with the best mean rate, and times its circuit", async () => {
  const { run, read } = project();
  const { points, runs } = run("sweep gshare --sizes 16B --json --traces a.txt", "b b.gz").json;
  const rates = [];
  for (let historyBits = 0; historyBits <= 6; historyBits++) {
    const results = await Promise.all(
      [FIRST, SECOND].map((trace) => predictTrace(gshare, trace, { parameters: { indexBits: 6, historyBits } })),
    );
    rates.push(50 * (results[0].mispredictions / 40_000 + results[1].mispredictions / 3000));
  }
  const historyBits = rates.indexOf(Math.min(...rates));
  const { minPeriod } = run(`timing gshare -p indexBits=6 -p historyBits=${historyBits} --json`).json;
  expect([runs, points]).toMatchObject([
    14,
    [
      {
        storageBits: 128,
        parameters: { indexBits: 6, historyBits },
        missRate: expect.closeTo(rates[historyBits], 9),
        minPeriod,
      },
    ],
  ]);
  expect(parse(read("sweep/runs.csv"), { columns: true }).slice(0, 2)).toMatchObject([
    { trace: "a.txt", branches: "40000" },
    { trace: "b b.gz", branches: "3000" },
  ]);
});

test("merged shards equal the single run, and whatever is missing or at odds is reported", () => {
  const { cwd, run, read } = project();
  const sweep = (...more) => run(SWEEP, "b b.gz", ...more);
  const refusal = (line = "sweep merge parts") => Object.values(run(line)).slice(0, 3).join(" ");
  sweep("-o", "whole");
  sweep("-o", "parts", "--shard", "3/3");
  expect(refusal()).toMatch(/^2 .*shards 1, 2 of 3 are missing/);
  for (const shard of ["1/3", "2/3"]) sweep("-o", "parts", "--shard", shard);
  expect(run("sweep merge parts --json").json.runs).toBe(28);
  for (const name of OUTPUTS) expect(read(`parts/${name}`), name).toBe(read(`whole/${name}`));

  expect(refusal("sweep merge parts parts/shard-2-of-3.jsonl")).toMatch(/^2 .*this is shard 2, and so is/);
  expect(refusal("sweep merge parts/best.csv")).toMatch(/^2 .*best.csv:1: this is not the journal of a sweep/);
  const [file, whole] = [join(cwd, "parts/shard-2-of-3.jsonl"), read("parts/shard-2-of-3.jsonl")];
  writeFileSync(file, whole.slice(0, -9));
  expect(refusal()).toMatch(/^2 .*shard 2 of 3 is unfinished, with 1 job left/);
  writeFileSync(file, whole.replace('"mispredictions":', '"mispredictions":1'));
  expect(refusal()).toMatch(/^2 .*shard-2-of-3.jsonl:\d+: this line of the journal is damaged/);
  writeFileSync(file, whole);
  appendFileSync(join(cwd, "a.txt"), "4 t\n");
  sweep("-o", "parts", "--shard", "2/3");
  expect(refusal()).toMatch(/^2 .*read other branches from a.txt/);
  sweep("-o", "parts", "--shard", "2/3", "--pc-shift", "1");
  expect(refusal()).toMatch(/^2 .*not from the same sweep .* another --pc-shift/);
});

test("an interrupted sweep resumes, but not for a predictor or a trace that has changed", async () => {
  const hang = 'require("node:fs").writeSync(2, "hanging"); for (const end = Date.now() + 60000; Date.now() < end;);';
  const { cwd, run, read } = project({ "mine.ts": mine(`if (size === 5 && process.env.HANG) { ${hang} }`) });
  const child = spawn(process.execPath, [MAIN, ...SWEEP.split(" "), "--jobs", "1"], {
    cwd,
    env: { ...process.env, HANG: "1" },
  });
  const exit = new Promise((resolve) => child.on("exit", (_, signal) => resolve(signal)));
  await Promise.race([exit, new Promise((resolve) => child.stderr.once("data", resolve))]);
  child.kill("SIGINT");
  expect([await exit, existsSync(join(cwd, "sweep/best.csv"))]).toEqual(["SIGINT", false]);

  const finished = read("sweep/journal.jsonl").match(/"kind":"run"/g).length;
  appendFileSync(join(cwd, "sweep/journal.jsonl"), '{"kind":"ru');
  expect(run(`${SWEEP} --json`).json).toMatchObject({ runs: 14, resumed: finished });
  run(`${SWEEP} -o fresh`);
  for (const name of OUTPUTS) expect(read(`sweep/${name}`), name).toBe(read(`fresh/${name}`));
  writeFileSync(join(cwd, "mine.ts"), mine("size--;"));
  expect(run(`${SWEEP} --json`).json.resumed).toBe(12);
  appendFileSync(join(cwd, "a.txt"), "4 t\n");
  expect(run(`${SWEEP} --json`).json.resumed).toBe(0);
});

test("a sweep reads standard input, and names stay text in its tables and plots", () => {
  const { cwd, read } = project({ "mine.ts": mine("", '=1+1,"<b>') });
  const { json } = cli("sweep mine.ts --traces - --branches 100 --json".split(" "), { cwd, input: traceText(FIRST) });
  expect(json).toMatchObject({
    points: [{ branches: 100, storageBits: 32 }],
    files: OUTPUTS.slice(0, 3).map((name) => join("sweep", name)),
  });
  expect(parse(read("sweep/best.csv"), { columns: true })[0].predictor).toBe(`'=1+1,"<b>`);
  expect(read("sweep/storage.svg")).not.toContain("<b>");
});

test("a size that a predictor cannot use is named, and a linked file finds its imports", () => {
  const { cwd, run } = project({ "real/index.ts": 'export { default } from "./inner.js";', "real/inner.ts": mine() });
  symlinkSync(join(cwd, "real/index.ts"), join(cwd, "link.ts"));
  expect(run("sweep link.ts --sizes 2B..8B --traces a.txt")).toMatchObject({
    status: 0,
    stderr: expect.stringMatching(/mine has no point at 2 B, 8 B[^]*scaling/),
  });
});

test("a journal of format version 1 still merges", () => {
  const { json } = project().run("sweep merge -o out --json", join(ROOT, "test/fixtures/sweep-version-1.jsonl"));
  // Ten branches that are never taken, on a counter that starts weakly taken.
  expect(json.points).toMatchObject([
    { predictor: "bimodal", branches: 10, mispredictions: 1, parameters: { indexBits: 2 } },
  ]);
});

describe("a sweep's failures", () => {
  test.each([
    ["sweep gshare --traces a.txt bad.txt --sizes 4B", /bad.txt:2: "30" has no outcome/],
    ["sweep gshare --traces none.txt", /none.txt: cannot read this file/],
    ["sweep gshare -p runBits=2 --traces a.txt", /gshare has no parameter "runBits"/],
    ["sweep filter:runBits=6..8 --traces a.txt", /"runBits" of filter cannot be 8/],
    ["sweep filter --sizes 256B --traces a.txt", /filter fits none of the sizes: it needs at least 512.5 B/],
    ["sweep gshare --sizes 4kb --traces a.txt", /"4kb" is not a size/],
    ["sweep gshare --shard 0/4 --traces a.txt", /I from 1 to N/],
    ["sweep harp-pipe --traces a.txt", /harp-pipe is not a branch predictor/],
  ])("%s", (line, message) => {
    const { run } = project({ "bad.txt": "4 t\n30" });
    const { status, stdout, stderr } = run(line);
    expect([status, stdout, stderr]).toEqual([2, "", expect.stringMatching(message)]);
    expect(stderr).not.toMatch(/\n\s+at /);
  });
});
