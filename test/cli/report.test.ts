import { spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { chmodSync, existsSync, readFileSync, renameSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, onTestFinished, test } from "vitest";
import { cli, MAIN, ROOT, scratch } from "../support/helpers.js";
import { AWKWARD, dataOf } from "../support/report.js";

const COUNTER = readFileSync(join(ROOT, "examples/counter.ts"), "utf8");
const WIRE = "module m(input a, output y); not(y, a); endmodule";

test("a failing design gets its page, its marks and the exit status 1, and its names never become markup", () => {
  const cwd = scratch({ "a.ts": AWKWARD });
  const { status, json, stderr } = cli(["report", "a.ts", "-o", "out/a.html", "--json"], { cwd });
  expect([status, json]).toMatchObject([
    1,
    { cycles: 40, compared: 40, mismatches: 1, violations: 1, meetsTiming: true },
  ]);
  expect(stderr).toContain("<s>too much</s>");
  expect(dataOf(join(cwd, "out/a.html")).run.marks.map(({ kind, time }) => [kind, time])).toEqual([
    ["violation", 214_999],
    ["mismatch", 314_999],
  ]);
  const page = readFileSync(join(cwd, "out/a.html"), "utf8");
  expect([page.match(/<\/script/g).length, page.match(/<\/title/g).length, page.includes("<u>")]).toEqual([
    3,
    1,
    false,
  ]);
});

test("the page's command for GTKWave repeats the run", () => {
  const cwd = scratch({ "my counter.ts": COUNTER });
  const flags = ["--top", "Counter", "-p", "width=3", "--seed=9", "--cycles", "77"];
  expect(cli(["report", "-o", "a.html", "my counter.ts", ...flags], { cwd }).status).toBe(0);
  expect(dataOf(join(cwd, "a.html")).gtkwaveCommand).toBe(
    "npx latchwork sim 'my counter.ts' --top Counter -p width=3 --seed=9 --random 77 --open",
  );
});

test("a netlist's page marks where it differs from its vectors", () => {
  const cwd = scratch({ "m.v": WIRE, "v.csv": "a,y\n0,1\n1,1\n0,0\n" });
  expect(cli(["report", "m.v", "--vectors", "v.csv"], { cwd }).status).toBe(1);
  expect(dataOf(join(cwd, "report.html")).run.marks.map(({ message }) => message)).toEqual([
    'cycle 1: "y" is 0, but 1 is expected',
    'cycle 2: "y" is 1, but 0 is expected',
  ]);
});

test.each([
  [["report", "m.v", "-o", "m.v"], "End the name with .html"],
  [["report", "m.v", "--sdc", "absent.sdc"], "absent.sdc"],
  [["report", "bimode", "--watch"], "nothing to watch"],
  [["elab", "bimode", "-o", "a.svg", "--instance", "choise"], 'Did you mean "choice"'],
  [["elab", "m.v", "--instance", "x"], "Add -o FILE.svg"],
])("%j is refused", (args, cure) => {
  const cwd = scratch({ "m.v": WIRE });
  expect(cli(args, { cwd })).toMatchObject({ status: 2, stderr: expect.stringContaining(cure) });
  expect(existsSync(join(cwd, "report.html"))).toBe(false);
});

test("elab draws an instance as SVG, with its names as text", () => {
  const cwd = scratch({ "a.ts": AWKWARD });
  expect(cli(["elab", "a.ts", "-o", "a.svg", "--instance", "<em>"], { cwd }).status).toBe(0);
  const picture = readFileSync(join(cwd, "a.svg"), "utf8");
  const texts = [...picture.matchAll(/<text[^>]*>([^<]*)</g)].map(([, text]) =>
    text.replace(/&#(\d+);/g, (_, code) => String.fromCharCode(code)),
  );
  expect(texts).toEqual(expect.arrayContaining(["</script>", "<b>", "a&b", "+"]));
  expect(new Set(picture.match(/(?<=<)\w+/g))).toEqual(
    new Set(["svg", "title", "style", "g", "rect", "path", "circle", "text"]),
  );
});

describe.skipIf(process.platform === "win32")("sim --open", () => {
  const open = (cwd) =>
    spawnSync(process.execPath, [MAIN, "sim", "c.ts", "--random", "5", "--open"], {
      cwd,
      encoding: "utf8",
      env: { PATH: join(cwd, "bin") },
    });
  function withViewer(script) {
    const cwd = scratch({ "c.ts": COUNTER, "bin/gtkwave": `#!/bin/sh\n${script}` });
    chmodSync(join(cwd, "bin/gtkwave"), 0o755);
    return cwd;
  }

  test("starts GTKWave on the dump and a view, but keeps a view that the user has saved", () => {
    const cwd = withViewer('echo "$@" > started');
    expect(open(cwd).status).toBe(0);
    expect(readFileSync(join(cwd, "started"), "utf8")).toMatch(/^\S+waves\/c\.vcd \S+waves\/c\.gtkw\n$/);
    expect(readFileSync(join(cwd, "waves/c.gtkw"), "utf8")).toContain("@24\nCounter.count[7:0]\n");
    writeFileSync(join(cwd, "waves/c.gtkw"), "mine");
    open(cwd);
    expect(readFileSync(join(cwd, "waves/c.gtkw"), "utf8")).toBe("mine");
  });

  test("with --watch, each run writes the dump again for the one window", async () => {
    const cwd = withViewer("echo once >> started");
    const args = [MAIN, "sim", "c.ts", "--random", "5", "--open", "--watch"];
    const child = spawn(process.execPath, args, { cwd, env: { PATH: join(cwd, "bin") } });
    onTestFinished(() => void child.kill());
    let output = "";
    child.stderr.on("data", (chunk) => (output += chunk));
    const runsEnded = (count) =>
      expect.poll(() => output.split("Watching").length - 1, { timeout: 60_000 }).toBe(count);
    await runsEnded(1);
    writeFileSync(join(cwd, "c.ts"), COUNTER.replace('"Counter"', '"Changed"'));
    await runsEnded(2);
    expect(readFileSync(join(cwd, "waves/c.vcd"), "utf8")).toContain("$scope module Changed");
    expect(readFileSync(join(cwd, "started"), "utf8")).toBe("once\n");
  });

  test("says how to install it, or that it did not start", () => {
    expect(open(scratch({ "c.ts": COUNTER }))).toMatchObject({
      status: 0,
      stderr: expect.stringMatching(/install gtkwave.*\n.*gtkwave waves\/c\.vcd waves\/c\.gtkw/),
    });
    expect(open(withViewer(`exit ${process.platform === "linux" ? 0 : 1}`)).stderr).toContain("no display");
  });
});

test.each([
  [["sim", "--random", "3"], (_, output) => /^(\w+): 3 cycles/m.exec(output)[1]],
  [["report", "--cycles", "3"], (cwd) => dataOf(join(cwd, "report.html")).title],
])(
  "%j --watch follows an imported file through a mistake and a save by renaming",
  async ([command, ...flags], nameIn) => {
    const cwd = scratch({ "top.ts": 'export { default } from "./parts/c.js";', "parts/c.ts": COUNTER });
    const child = spawn(process.execPath, [MAIN, command, "top.ts", ...flags, "--watch"], { cwd });
    onTestFinished(() => void child.kill());
    let output = "";
    for (const stream of [child.stdout, child.stderr]) stream.on("data", (chunk) => (output += chunk));
    const outputAfter = async (change) => {
      output = "";
      change();
      await expect.poll(() => output, { timeout: 60_000 }).toContain("Watching top.ts, parts/c.ts");
      return output;
    };
    expect(nameIn(cwd, await outputAfter(() => {}))).toBe("Counter");
    expect(await outputAfter(() => writeFileSync(join(cwd, "parts/c.ts"), "export default (;"))).toContain(
      "c.ts:1: syntax error",
    );
    const saved = () => {
      writeFileSync(join(cwd, "parts/new"), COUNTER.replace('"Counter"', '"Mended"'));
      renameSync(join(cwd, "parts/new"), join(cwd, "parts/c.ts"));
    };
    expect(nameIn(cwd, await outputAfter(saved))).toBe("Mended");
    child.kill("SIGINT");
    expect(await once(child, "exit")).toEqual([null, "SIGINT"]);
  },
);
