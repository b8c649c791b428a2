import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { parse } from "csv-parse/sync";
import { predictTrace, Random, syntheticRecords } from "latchwork";
import { bpru, gshare, jrsConfidence, registerMetapredictor } from "latchwork/designs";
import { expect, test } from "vitest";
import { RecordTableWriter } from "../../src/formats/trace/record-table.js";
import { TRACE_FIELDS } from "../../src/formats/trace/records.js";
import { cli, scratch } from "../support/helpers.js";
import { someRecords } from "../support/predictors.js";

const RECORDS = someRecords(syntheticRecords(new Random(1), 20), 6000);

function tableOf(records) {
  const writer = new RecordTableWriter(Object.keys(TRACE_FIELDS));
  return writer.heading + records.map((record) => writer.line(record)).join("");
}

function project() {
  const cwd = scratch({ "all.txt": tableOf(RECORDS), "plain.txt": "4 t\n8 n\n" });
  return { cwd, run: (line) => cli([...line.split(" "), "--pc-shift", "0"], { cwd }) };
}

test("predict reports an estimator's coverage, accuracy and gating, pooled over traces", async () => {
  const { confidence, gating } = await predictTrace(jrsConfidence, RECORDS, { parameters: { gateAt: 2 } });
  const { run } = project();
  const line = "predict jrs-confidence all.txt ./all.txt -p gateAt=2";
  expect(run(`${line} --json`).json).toMatchObject({
    confidence: { low: 2 * confidence.low, coverage: confidence.coverage, accuracy: confidence.accuracy },
    traces: [{ confidence, gating }, {}],
  });
  expect(run(line).stdout).toMatch(
    new RegExp(`coverage \\(Spec\\)[^]*total .* ${confidence.coverage.toFixed(2)}%[^]*performance lost`),
  );
});

test("predict lists a value predictor's registers, and a model's own events", () => {
  const { run } = project();
  expect(run("predict register-metapredictor all.txt --analyze").stdout).toMatch(/writes[^]*locality at 1/);
  expect(run("predict path-mgap all.txt").stdout).toMatch(/transfers[^]*wrong targets +\d[^]*evictions +\d/);
});

test.each(["predict bpru plain.txt", "sweep bpru --sizes 1KB --traces plain.txt"])(
  "%s names what is missing",
  (line) => {
    expect(project().run(line)).toMatchObject({
      status: 2,
      stderr: expect.stringMatching(/plain.txt: bpru needs .*branch conditions.*\n.*latchwork run .* --trace/),
    });
  },
);

test("a sweep mixes kinds of predictor, stops at --branches, and runs again only those that see a changed value", async () => {
  const { cwd, run } = project();
  const line =
    "sweep gshare:historyBits=3 bpru jrs-confidence register-metapredictor:scheme=last --sizes 1KB --traces all.txt --branches 900 --json";
  const { points, runs } = run(line).json;
  const end = RECORDS.indexOf(RECORDS.filter(({ kind }) => kind === "conditional")[899]) + 1;
  const rows = parse(readFileSync(join(cwd, "sweep/best.csv")), { columns: true });
  for (const [at, predictor] of [gshare, bpru, jrsConfidence, registerMetapredictor].entries()) {
    const alone = await predictTrace(predictor, RECORDS.slice(0, end), { parameters: points[at].parameters });
    expect(points[at]).toMatchObject({ branches: alone.branches, mispredictions: alone.mispredictions });
    expect(Number(rows[at].accuracy)).toBeCloseTo(alone.confidence?.accuracy ?? 0, 4);
    expect(Number(rows[at].valueAccuracy)).toBeCloseTo(alone.values?.accuracy ?? 0, 4);
  }
  expect(run(line).json.resumed).toBe(runs);
  const write = RECORDS.findIndex(({ destination }) => destination !== undefined);
  writeFileSync(join(cwd, "all.txt"), tableOf(RECORDS.with(write, { ...RECORDS[write], result: 12_345 })));
  expect(run(line).json.resumed).toBe(1);
});

test("a sweep refuses to rank settings that are scored differently, and outlives a size that has no circuit", () => {
  const { run } = project();
  expect(run("sweep path-mgap -p targets=true,false --sizes 256B --traces all.txt").stderr).toMatch(/different things/);
  expect(run("sweep cached-correlated:scheme=GAg:historyBits=26:cacheBits=12 --traces all.txt --json")).toMatchObject({
    stderr: expect.stringMatching(/warning: gave up timing/),
    json: { points: [{ storageBits: 2 * 2 ** 26 + 56 * 1024 }] },
  });
});
