import { spawnSync } from "node:child_process";
import { readdirSync, readFileSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { census, loadNetlist } from "latchwork";
import { expect, test } from "vitest";
import { cli, ROOT, scratch, scratchFile } from "../support/helpers.js";

const FILES = {
  "toggle.bench": "INPUT(t)\nOUTPUT(q)\nq = DFF(d)\nd = XOR(q, t)\n",
  "names.v":
    "module m(input [1:0] a, output signed [1:0] \\=SUM(1,2) , output [1:0] y); assign \\=SUM(1,2) = a; assign y = {a[1], 1'bz}; endmodule",
  "rom.v": "module m(input a, output [7:0] y); reg [7:0] words [0:1]; assign y = words[a]; endmodule",
  "model.js": "export const model = () => { let q = 0n; return ({ t }) => ({ q: (q ^= t) ^ t }); };",
  "outer.v": '`include "rom.v"',
  "t.csv": "t\n1\n0\n1\n1\n",
  "wrong.csv": "t,q\n1,0\n\n0,0\n",
  "a.csv": "a\n1\n0\n",
  "words.hex": "2a 07",
};

function project() {
  const cwd = scratch(FILES);
  return {
    cwd,
    run: (command) => cli(command.split(" "), { cwd }),
    read: (name) => readFileSync(join(cwd, name), "utf8"),
  };
}

test("a netlist runs vectors from zero on the compiled engine, and from X on the event engine", () => {
  const { run, read } = project();
  expect(run("sim toggle.bench --vectors t.csv --out o.csv --json").json).toMatchObject({
    engine: "compiled",
    cycles: 4,
  });
  expect(read("o.csv")).toBe("q\n0\n1\n1\n0\n");
  expect(run("sim toggle.bench --vectors t.csv --out o.csv --engine event --json").json.signature).toBeNull();
  expect(read("o.csv")).toBe("q\nx\nx\nx\nx\n");
});

test("an output named - goes to standard output, and the summary to standard error", () => {
  const { cwd, run } = project();
  expect(run("sim toggle.bench --vectors t.csv --out -")).toMatchObject({
    stdout: "q\n0\n1\n1\n0\n",
    stderr: expect.stringMatching(/^toggle: 4 cycles .*\n$/),
  });
  const input = run("sim toggle.bench --vectors t.csv --vcd -").stdout;
  expect(cli(["wave", "info", "-", "--json"], { cwd, input }).json).toMatchObject({ signals: 4, endTime: 45_000 });
  expect(readdirSync(cwd)).not.toContain("-");
});

test("a gzip file may end in zeros, but a member after them is not silently dropped", () => {
  const [first, second] = ["INPUT(a)\nOUTPUT(a)\n", "OUTPUT(y)\ny = NOT(a)\n"].map((text) => gzipSync(text));
  const load = (...parts) => loadNetlist(scratchFile("a.bench.gz", Buffer.concat(parts)));
  expect(census(load(first, second, Buffer.alloc(512))).byType.not).toBe(1);
  expect(() => load(first, Buffer.alloc(512), second)).toThrow(/a.bench.gz: .* compressed data is damaged/);
});

test("a wrong expected value exits 1 with its line", () => {
  expect(project().run("sim toggle.bench --vectors wrong.csv")).toMatchObject({
    status: 1,
    stderr: expect.stringMatching(/^error: wrong.csv:4: "q" is 1 in cycle 1/),
  });
});

test("--out keeps a name that looks like a formula as text, and shows signs and Z", () => {
  const { run, read } = project();
  run("sim names.v --random 2 --out o.csv");
  expect(read("o.csv")).toBe('"\'=SUM(1,2)",y\n1,0b0z\n1,0b0z\n');
});

test("--load fills a memory, and check takes a netlist's model from another file", () => {
  const { run, read } = project();
  run("sim rom.v --load words=words.hex --vectors a.csv --out o.csv");
  expect(read("o.csv")).toBe("y\n7\n42\n");
  expect(run("check toggle.bench --model model.js --cycles 100 --json").json).toMatchObject({
    compared: 100,
    mismatches: 0,
  });
});

test("wave info and diff read our dumps, and a dump replays as vectors", () => {
  const { run } = project();
  run("sim toggle.bench --vectors t.csv --vcd a.vcd");
  expect(run("sim toggle.bench --vectors a.vcd --engine event --init 0 --vcd b.vcd --json").json).toMatchObject({
    compared: 4,
    mismatches: 0,
  });
  run("sim toggle.bench --vectors wrong.csv --vcd c.vcd");
  expect(run("wave info a.vcd --json").json).toMatchObject({ signals: 4, endTime: 45_000 });
  expect(run("wave diff a.vcd b.vcd").status).toBe(0);
  expect(run("wave diff a.vcd c.vcd")).toMatchObject({
    status: 1,
    stdout: expect.stringMatching(/"toggle.t" differs at 20 ns: it is 1 in a.vcd and 0 in c.vcd/),
  });
});

test.each([
  ["sim toggle.bench --vectors t.csv --out ./t.csv", /would write over it/],
  ["sim toggle.bench --random 1 --vcd toggle.bench", /would write over it/],
  ["elab outer.v -o rom.v", /would write over it/],
  ["sim rom.v --random 1 --load words=words.hex --out words.hex", /would write over it/],
  ["elab rom.v -o rom.v", /would write over it/],
  ["sim toggle.bench --vectors a.csv --out o.csv --vcd o.vcd", /a.csv:1: no line here names a port/],
  ["sim toggle.bench --vectors t.csv --random 3", /cannot be used with/],
  ["sim rom.v --random 1 --load words=t.csv --vcd o.vcd", /t.csv:1: "t" is neither/],
  ["sim toggle.bench --random 1 --clock ck", /no one-bit input "ck"/],
  ["elab toggle.bench -p n=1", /no parameter "n"/],
  ["elab rom.v -o o.blif", /BLIF cannot hold "words"/],
  ["wave info t.csv", /t.csv:1: expected a command/],
  ["wave info absent.vcd", /cannot read this file/],
])("%s exits 2, and changes no file", (command, message) => {
  const { cwd, run, read } = project();
  expect(run(command)).toMatchObject({ status: 2, stdout: "", stderr: expect.stringMatching(message) });
  expect(Object.fromEntries(readdirSync(cwd).map((name) => [name, read(name)]))).toEqual(FILES);
});

test.runIf(process.platform !== "win32")(
  "an output may be a link to nothing yet, a long name, or an open descriptor",
  () => {
    const cwd = scratch({ "real/.keep": "", log: "earlier\n" });
    symlinkSync("real/run.vcd", join(cwd, "link.vcd"));
    const [long, sim] = [`${"n".repeat(250)}.csv`, ["sim", "earle-pipe", "--cycles", "2"]];
    expect(cli([...sim, "--vcd", "link.vcd", "--out", long], { cwd }).status).toBe(0);
    expect(readFileSync(join(cwd, "real/run.vcd"), "utf8")).toContain("$enddefinitions");
    const command = [process.execPath, join(ROOT, "dist/src/cli/main.cjs"), ...sim, "--out", "/dev/fd/3"];
    spawnSync("sh", ["-c", 'exec "$@" 3>>log', "sh", ...command], { cwd });
    expect(readFileSync(join(cwd, "log"), "utf8")).toBe(`earlier\n${readFileSync(join(cwd, long), "utf8")}`);
  },
);
