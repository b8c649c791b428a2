import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { predictTrace, readTrace } from "latchwork";
import { bimodal, bimode, gshare, historyFixup } from "latchwork/designs";
import { describe, expect, test } from "vitest";
import { cli, ROOT, scratch } from "../support/helpers.js";
import { shared } from "../support/peers.js";

const trace = (path) => shared(`data/traces/${path}`);
const ncsu = (name) => trace(`ncsu/${name}_trace.txt.gz`);
const unshifted = (path) => readTrace(trace(path), { pcShift: 0 });

// Every expected figure is from the README of the test data: published, or from a separate program.
describe("known counts", () => {
  const course = (indexBits, historyBits) => ({ indexBits, historyBits, historyShift: "right" });

  test.each([
    ["gcc", bimodal, { indexBits: 6 }, 623_425],
    ["gcc", bimodal, { indexBits: 12 }, 249_344],
    ["gcc", gshare, course(9, 3), 433_345],
    ["gcc", gshare, course(14, 8), 186_773],
    ["jpeg", bimodal, { indexBits: 4 }, 237_428],
    ["jpeg", gshare, course(11, 5), 146_629],
    ["gcc", bimode, { indexBits: 12 }, 169_468],
    ["gcc", bimode, { indexBits: 8 }, 406_745],
    ["jpeg", bimode, { indexBits: 12 }, 135_542],
    ["jpeg", bimode, { indexBits: 8 }, 147_534],
  ])("NC State %s, case %#, on model and gates", async (name, predictor, parameters, mispredictions) => {
    expect(await predictTrace(predictor, ncsu(name), { parameters, gates: true })).toMatchObject({
      branches: 2_000_000,
      mispredictions,
      mismatches: 0,
    });
  });

  test("gshare and bi-mode at equal cost", () => {
    const { points } = cli(
      ["sweep", "gshare", "bimode", "--sizes", "256B,1KB,4KB", "--traces", ncsu("gcc"), "--json"],
      { cwd: scratch() },
    ).json;
    expect(points.map(({ mispredictions }) => mispredictions)).toEqual([
      313_427, 234_741, 182_790, 339_265, 218_521, 161_892,
    ]);
  });

  test.each(Object.entries({ int_1: 521_958, fp_1: 12_765, mm_1: 201_871 }))(
    "UC San Diego %s",
    async (name, mispredictions) => {
      const parameters = { indexBits: 13, counterInit: 1 };
      expect(await predictTrace(gshare, unshifted(`ucsd/${name}.bz2`), { parameters })).toMatchObject({
        mispredictions,
      });
    },
  );

  test("UC San Diego's seven columns give what bzcat and awk make of them", async () => {
    const file = join(scratch(), "x264.txt");
    execFileSync("sh", ["-c", `bzcat "$0" | awk '$4 == 1 { print $1, $3 }' > "$1"`, trace("ucsd/x264.bz2"), file]);
    const { branches, mispredictions } = await predictTrace(gshare, readTrace(file, { pcShift: 0 }));
    expect(await predictTrace(gshare, unshifted("ucsd/x264.bz2"))).toMatchObject({
      format: "seven-column",
      branches,
      mispredictions,
    });
  });

  test.each(
    Object.entries({
      gzip: 12.473,
      gcc: 11.254,
      crafty: 5.837,
      compress: 7.831,
      javac: 2.267,
      perlbmk: 2.554,
      vortex: 1.222,
      twolf: 21.489,
    }),
  )("CBP-2 %s", async (name, published) => {
    const result = await predictTrace(gshare, unshifted(`cbp2/${name}.trace.bz2`), {
      parameters: { indexBits: 15, counterInit: 0 },
    });
    expect(result.missesPer1000Instructions.toFixed(3)).toBe(published.toFixed(3));
  });

  test.each([
    ["cbp2016/SHORT_MOBILE-1.bt9.trace.gz", { format: "BT9", branches: 11_917_426 }],
    ["cbp2016/SHORT_MOBILE-27.bt9.trace.gz", { format: "BT9", branches: 3701 }],
    ["cbp2025/sample_int_trace.gz", { format: "CBP 2025", branches: 128_874, instructions: 997_301 }],
  ])("%s, from standard input", (path, expected) => {
    expect(cli(["predict", "gshare", "-", "--json"], { input: readFileSync(trace(path)) }).json.traces).toMatchObject([
      expected,
    ]);
  });
});

test.each([
  ...["bimodal", "gshare", "combining", "tournament", "agree", "filter", "skewed", "skewed enhanced=true"],
  ...["GAg", "GAs", "PAg", "PAs"].map((scheme) => `two-level scheme=${scheme}`),
  ...[
    "two-level scheme=PAg tagged=true",
    "two-level tagged=true",
    "bimode-plus",
    "gshare-plus",
    "miss-bias",
    "alias-detector",
  ],
  ...historyFixup.parameters.scheme.choices.map((scheme) => `history-fixup scheme=${scheme}`),
])("the gates of %s agree with the model on every branch of gcc", (text) => {
  const [name, ...sizes] = text.split(" ");
  const { status, json } = cli([
    "predict",
    name,
    ncsu("gcc"),
    "--gates",
    "--json",
    ...sizes.flatMap((size) => ["-p", size]),
  ]);
  expect([status, json]).toMatchObject([0, { branches: 2_000_000, mismatches: 0, engine: "compiled" }]);
});

test("shards under GNU parallel, run as the manual says, merge into the single run", () => {
  const cwd = scratch();
  const manual = readFileSync(join(ROOT, "docs/predictors.md"), "utf8");
  const [, script] = /```sh\n(seq \d+ \| parallel [^]*?)```/.exec(manual);
  const command = `'${process.execPath}' '${join(ROOT, "dist/src/cli/main.cjs")}'`;
  const shell = (text) =>
    execFileSync(
      "sh",
      ["-ec", text.replaceAll("npx latchwork", command).replaceAll("traces/*", `'${trace("ncsu")}'/*`)],
      { cwd },
    );
  shell(script);
  shell(
    /npx latchwork sweep (?!merge).*/.exec(script.replaceAll("\\\n", ""))[0].replace(/--shard \S+|--jobs 1/g, "") +
      " -o whole",
  );
  for (const name of ["best.csv", "runs.csv", "storage.svg", "period.svg"])
    expect(readFileSync(join(cwd, "sweep", name), "utf8"), name).toBe(readFileSync(join(cwd, "whole", name), "utf8"));
});
