import { execFileSync } from "node:child_process";
import { join } from "node:path";
import { predictTrace, readTrace } from "latchwork";
import * as designs from "latchwork/designs";
import { describe, expect, test } from "vitest";
import { cli, ROOT, scratch } from "../support/helpers.js";
import { shared } from "../support/peers.js";
import { recordsIn } from "../support/predictors.js";

const [CBP2, BT9, CBP2025] = [
  "cbp2/gcc.trace.bz2",
  "cbp2016/SHORT_MOBILE-1.bt9.trace.gz",
  "cbp2025/sample_int_trace.gz",
].map((path) => shared(`data/traces/${path}`));
const LEAST = 100_000;

describe("the public formats' records", () => {
  test("CBP 2025 has the counts that its README gives, and each call's link value is where a return goes", async () => {
    const records = await recordsIn(readTrace(CBP2025, { pcShift: 0 }));
    const ofKind = (kind) => records.filter((record) => record.kind === kind);
    expect(records.reduce((sum, { instructions }) => sum + instructions, 0)).toBe(997_301);
    expect(ofKind("conditional")).toHaveLength(128_874);
    expect(records.some(({ condition }) => condition !== undefined)).toBe(false);
    const calls = ofKind("call");
    expect(calls.filter(({ pc, destination, result }) => destination !== 30 || result !== pc + 4)).toEqual([]);
    const links = new Set(calls.map(({ result }) => result));
    expect(ofKind("return").filter(({ target }) => links.has(target)).length).toBeGreaterThan(0.99 * calls.length);
  });

  test("a BT9 trace's instruction counts add up to its header's", async () => {
    const records = await recordsIn(readTrace(shared("data/traces/cbp2016/SHORT_MOBILE-27.bt9.trace.gz")));
    // The header also counts the start node, and a last branch with 4 instructions after it that the walk leaves out.
    const unwalked = 1 + 1 + 4;
    expect(records.reduce((sum, { instructions }) => sum + instructions, unwalked)).toBe(220_814);
  });

  test("seven columns give the kinds that bzcat and awk find", async () => {
    const file = shared("data/traces/ucsd/x264.bz2");
    const program = '{ print $4 ? "conditional" : $5 ? "call" : $6 ? "return" : "jump" }';
    const kinds = execFileSync("sh", ["-c", `bzcat "$0" | head -50000 | awk '${program}'`, file], { encoding: "utf8" });
    const records = await recordsIn(readTrace(file), 50_000);
    expect(records.map(({ kind }) => `${kind}\n`).join("")).toBe(kinds);
  });

  test("an estimator's gshare misses as often as UC San Diego's published one", async () => {
    const trace = readTrace(shared("data/traces/ucsd/int_1.bz2"), { pcShift: 0 });
    const { confidence } = await predictTrace(designs.jrsConfidence, trace, {
      parameters: { base: "gshare", baseBits: 13 },
    });
    expect(confidence.baseMispredictions).toBe(521_958);
  });
});

describe("on real traces", () => {
  function traceOf(program) {
    const file = join(scratch(), program);
    expect(cli(["run", "lui-pipe", join(ROOT, `bench/programs/${program}.s`), "--trace", file]).status).toBe(0);
    return file;
  }

  let ourRecords;
  async function recordsOf(name) {
    if (name !== "ours") return recordsIn(readTrace({ CBP2, BT9, CBP2025 }[name], { pcShift: "auto" }), 2 * LEAST);
    ourRecords ??= await Promise.all(["quicksort", "queens"].map((each) => recordsIn(readTrace(traceOf(each)))));
    return ourRecords.flat();
  }

  test.each([
    ["valueHybrid", "ours", { selector: "A", values: "two-level" }],
    ["valueHybrid", "ours", { selector: "B" }],
    ["bpvp", "ours", { compares: true }],
    ["bpru", "ours", { hybrid: true }],
    ...["sniffing", "resolved", "precomputed", "difference"].map((scheme) => ["backwardBranch", "ours", { scheme }]),
    ["jrsConfidence", "CBP2", {}],
    ["jrsConfidence", "BT9", { gateAt: 2, reverseBelow: 1 }],
    ["perceptronConfidence", "CBP2", { training: "tnt", rows: 96 }],
    ["perceptronConfidence", "BT9", { threshold: -76, reversal: true, gateAt: 2 }],
    ["pathMgap", "CBP2", {}],
    ["cachedCorrelated", "CBP2", { scheme: "global", targets: true }],
    ["cachedCorrelated", "CBP2", { scheme: "local" }],
    ...["heuristic", "automaton", "neural"].map((scheme) => ["registerMetapredictor", "CBP2025", { scheme }]),
  ])("the gates of %s agree with its model on %s with %j", async (name, trace, parameters) => {
    const { branches, mismatches } = await predictTrace(designs[name], await recordsOf(trace), {
      parameters,
      gates: true,
    });
    expect(mismatches).toBe(0);
    expect(branches).toBeGreaterThanOrEqual(LEAST);
  });

  test("a sweep of all nine gives what predict gives", async () => {
    const nine = Object.values(designs).filter((each) => each.protocol?.(each.resolve()).setting);
    expect(nine).toHaveLength(9);
    const ours = traceOf("quicksort");
    const names = nine.map(({ name }) => name);
    const { points } = cli(["sweep", ...names, "--sizes", "1KB,4KB", "--traces", ours, "--json"], {
      cwd: scratch(),
    }).json;
    expect([...new Set(points.map(({ predictor }) => predictor))]).toEqual(names);
    const records = await recordsIn(readTrace(ours));
    for (const { predictor, parameters, branches, mispredictions, cells } of points) {
      const alone = await predictTrace(nine[names.indexOf(predictor)], records, { parameters });
      expect(alone, predictor).toMatchObject({ branches, mispredictions });
      expect(cells).toBeGreaterThan(0);
    }
  });
});
