import { existsSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { expect, test } from "vitest";
import { cli, ROOT, scratch } from "../support/helpers.js";
import { parseVcd } from "../support/vcd.js";

const COUNTER = readFileSync(join(ROOT, "examples/counter.ts"), "utf8");
const ALIAS_PAIR = "0 t\nc n\n".repeat(50);

/** A design file whose module body starts on line 6, after lines that a compiler drops. */
const design = (body, rest = "") => `import { assertThat, defineModule, input, output, register } from "latchwork";
interface Dropped {
  field: number;
}
export default defineModule("Mine", { a: input(4), y: output(4) }, (io): void => {
  ${body}
});
${rest}`;

test("list names each design with its parameters", () => {
  const bimode = cli(["list", "--json"]).json.designs.find(({ name }) => name === "bimode");
  expect(bimode).toMatchObject({
    name: "bimode",
    parameters: { indexBits: { default: 12 }, historyBits: { default: 12 } },
  });
  expect(cli(["list", "bimode"]).stdout).toMatch(/^bimode: .*\n +indexBits=12/);
});

test("a late import or export leaves the lines above it where they are", () => {
  const rest =
    'import { a } from "./other.js";\n\nexport {\n  a as b,\n} from "./other.js";\nexport * from "./other.js";\nexport const c = a;';
  const cwd = scratch({ "late.ts": design("io.y.assign(io.a.addWide(1));", rest), "other.ts": "export const a = 1;" });
  const line =
    readFileSync(join(cwd, "late.ts"), "utf8")
      .split("\n")
      .findIndex((text) => text.includes("addWide")) + 1;
  expect(cli(["elab", "late.ts"], { cwd }).stderr).toContain(`late.ts:${line}: "y" needs 4 bits`);
});

test("a file's design can be listed and is a netlist's model; an only export needs no --top; a missing import is named", () => {
  const uart = join(ROOT, "examples/uart");
  const cwd = scratch({
    "typo.ts": 'import { synchronise } from "latchwork/parts";\nexport default synchronise("a");',
  });
  expect(cli(["list", join(uart, "uart.ts")]).stdout).toMatch(/^uart: .*\n +clocksPerBit=16/);
  expect(cli(["elab", join(uart, "transmitter.ts"), "-p", "clocksPerBit=4"]).stdout).toMatch(/^Transmitter: /);
  cli(["elab", join(uart, "uart.ts"), "-o", "uart.json"], { cwd });
  const checked = cli(["check", "uart.json", "--model", join(uart, "uart.ts"), "--cycles", "500", "--json"], { cwd });
  expect(checked.json).toMatchObject({ compared: 500, mismatches: 0 });
  expect(cli(["elab", "typo.ts"], { cwd }).stderr).toMatch(
    /typo.ts:2: latchwork.parts has no export "synchronise"\n.*"synchronize"/,
  );
});

test("elab counts cells, takes a function's parameters by name, and writes the same bytes each time", () => {
  const cwd = scratch({ "my counter.ts": COUNTER });
  const { json } = cli(["elab", "my counter.ts", "--top", "Counter", "-p", "width=3", "--json"], { cwd });
  expect(json.byType.flipFlop).toBe(3);
  expect(json.cells).toBe(Object.values(json.byType).reduce((sum, count) => sum + count));
  for (const extension of ["v", "json"]) {
    const [first, second] = ["a", "b"].map(
      (name) => (
        cli(["elab", "bimode", "-o", `${name}.${extension}`], { cwd }),
        readFileSync(join(cwd, `${name}.${extension}`), "utf8")
      ),
    );
    expect(first).toBe(second);
  }
});

test("sim says so when any --period would pass", () => {
  const cwd = scratch({ "toggle.bench": "INPUT(t)\nOUTPUT(q)\nq = DFF(d)\nd = XOR(q, t)\n" });
  const warnings = (...flags) => cli(["sim", "toggle.bench", "--random", "9", "--init", "0", ...flags], { cwd }).stderr;
  expect(warnings("--period", "2ps")).toMatch(/^warning: .* any --period passes\n.*--delays generic/);
  expect(warnings("--period", "9ns", "--spread", "5")).toBe("");
});

test("sim gives one signature on both engines, and writes a waveform", () => {
  const cwd = scratch({ "counter.ts": `${COUNTER}\nconsole.log("chatter");` });
  const run = (...flags) => cli(["sim", "counter.ts", "--random", "100", "--json", ...flags], { cwd }).json;
  const compiled = run("--vcd", "c.vcd", "--period", "2.5ns");
  expect(compiled).toMatchObject({
    engine: "compiled",
    cycles: 100,
    violations: 0,
    signature: expect.stringMatching(/^[0-9a-f]{8}$/),
  });
  expect(run("--delays", "generic")).toEqual({ ...compiled, engine: "event" });
  expect(run("--seed", "2").signature).not.toBe(compiled.signature);
  expect(parseVcd(join(cwd, "c.vcd")).variables["Counter.clk"][1]).toEqual([1250, "1"]);
});

test("sim exits 1 on a failed assertion, and keeps the waveform", () => {
  const cwd = scratch({ "a.ts": design('assertThat(io.a.ne(1), "one"); io.y.assign(io.a);') });
  const { status, stderr, json } = cli(["sim", "a.ts", "--random", "1", "--vcd", "a.vcd", "--json"], { cwd });
  expect([status, json.violations]).toEqual([1, 1]);
  expect(stderr).toMatch(/^error: a.ts:6: assertion .* failed at 10 ns: one/);
  expect(parseVcd(join(cwd, "a.vcd")).variables["Mine.a"]).toEqual([[0, "0001"]]);
});

test("sim has no signature while an output is unknown, and says why", () => {
  const cwd = scratch({ "a.ts": design('const r = register("r", 4); r.assign(r.xor(io.a)); io.y.assign(r);') });
  const { json, stderr } = cli(["sim", "a.ts", "--random", "5", "--json"], { cwd });
  expect(json.signature).toBeNull();
  expect(stderr).toMatch(/register "r" \(a.ts:6\)/);
  expect(cli(["sim", "a.ts", "--random", "5", "--init", "0", "--json"], { cwd }).json.signature).not.toBeNull();
});

test("check passes bimode, lists surviving faults by source line, and fails a wrong model", () => {
  const { status, json } = cli(["check", "bimode", "--faults", "999", "--cycles", "5000", "--json"]);
  expect([status, json.compared, json.mismatches, json.violations]).toEqual([0, 5000, 0, 0]);
  expect(json.faults.survivors).toHaveLength(json.faults.injected - json.faults.detected);
  expect(json.faults.survivors[0].location.file).toMatch(/circuit\.ts$/);

  const cwd = scratch({ "a.ts": design("io.y.assign(io.a);", "export const model = () => () => ({ y: 1 });") });
  const wrong = cli(["check", "a.ts"], { cwd });
  expect(wrong.status).toBe(1);
  expect(wrong.stderr).toMatch(/differs from its model in cycle \d+/);
  expect(existsSync(join(cwd, "waves/Mine-mismatch.vcd"))).toBe(true);
});

test("predict totals its traces, on the model and on the gates, from files and standard input", () => {
  const cwd = scratch({ "a.txt": ALIAS_PAIR, "b.gz": gzipSync(ALIAS_PAIR) });
  for (const gates of [[], ["--gates"]]) {
    const { json, stderr } = cli(["predict", "bimode", "a.txt", "b.gz", "-", "-p", "indexBits=2", "--json", ...gates], {
      cwd,
      input: ALIAS_PAIR,
    });
    expect(json).toMatchObject({ branches: 300, mispredictions: 6, storageBits: 24 });
    expect([json.engine, stderr]).toEqual([gates.length > 0 ? "compiled" : undefined, ""]);
  }
  expect(cli(["predict", "bimode", "a.txt", "b.gz", "--pc-shift", "3"], { cwd }).stderr.match(/warning: .*/g)).toEqual([
    expect.stringContaining("a.txt:2: --pc-shift 3"),
  ]);
});

test("predict --gates exits 1 where a user's circuit and model differ", () => {
  const source = `import { defineModule, definePredictor, predictorPorts } from "latchwork";
    export default definePredictor({
      name: "odd", summary: "", parameters: {}, storageBits: () => 0,
      circuit: () => defineModule("Odd", predictorPorts(1), (io) => io.prediction.assign(io.pc.bit(0))),
      model: () => ({ predict: () => false, update() {} }),
    });`;
  const { status, stderr } = cli(["predict", "odd.ts", "a.txt", "--gates"], {
    cwd: scratch({ "odd.ts": source, "a.txt": ALIAS_PAIR }),
  });
  expect(status).toBe(1);
  expect(stderr).toMatch(/differ from the model on 50 branches, first on number 2 \(pc 0x3\)/);
});

test("demo prints counts and timing, and writes reports, and dumps that hold every signal of their GTKWave views", () => {
  const cwd = scratch();
  const { stdout } = cli(["demo"], { cwd });
  for (const [name, top] of Object.entries({
    bimode: "Bimode",
    "scalp-issuer": "ScalpIssuer",
    "harp-pipe": "HarpPipe",
  })) {
    expect(stdout).toMatch(
      new RegExp(`${name}: .*\\n.* 0 mismatches.*\\n(  .*\\n)*.*gtkwave waves.${name}.vcd waves.${name}.gtkw`),
    );
    expect(stdout).toMatch(
      new RegExp(`${name}: [\\d,]+ cells.*\\n.*\\n  Timing: .*\\d [pn]s.*\\n(  .*\\n)*.*file:.*waves/${name}.html`),
    );
    expect(readFileSync(join(cwd, `waves/${name}.html`), "utf8")).toContain(`<title>${name}`);
    const shown = readFileSync(join(cwd, `waves/${name}.gtkw`), "utf8")
      .match(new RegExp(`${top}\\.[\\w.]+`, "g"))
      .filter((signal) => !signal.endsWith("."));
    expect(shown.length).toBeGreaterThan(10);
    expect(Object.keys(parseVcd(join(cwd, `waves/${name}.vcd`)).variables)).toEqual(expect.arrayContaining(shown));
  }
});

const BAD_FILES = {
  "counter.ts": COUNTER,
  "width.ts": design("io.y.assign(io.a.addWide(1));"),
  "port.ts": design("io.why.assign(io.a);"),
  "syntax.ts": design("io.y.assign(io.a;"),
  "imports.ts": 'import "./absent.js";',
  "spaces.ts": design('io["y z"].assign(io.a);').replace("y: output", '"y z": output'),
  "damaged.txt": "4 t\n8 q\n",
};

test.each([
  ["elab width.ts -o out.v", /^error: width.ts:6: "y" needs 4 bits.*\n.*truncate/],
  ["elab port.ts -o out.v", /^error: port.ts:6: module Mine has no port "why"/],
  ["elab syntax.ts -o out.v", /^error: syntax.ts:6: syntax error/],
  ["elab imports.ts", /^error: imports.ts(:1)?: Cannot find module '.\/absent.js'/],
  ["elab spaces.ts -o out.v", /^error: spaces.ts:5: Verilog cannot name a port "y z"/],
  ["elab absent.ts", /^error: absent.ts: cannot read this file: there is no such file/],
  ["elab bimdoe", /Did you mean "bimode"/],
  ["elab bimode -o out.txt", /out.txt: cannot tell which format/],
  ["elab bimode -o counter.ts/out.v", /cannot write this file: part of its path is a file/],
  ["elab bimode -p size=3", /no parameter "size"\n.*indexBits, choiceBits, historyBits/],
  ["elab bimode -p indexBits=ten", /cannot be "ten"/],
  ["elab counter.ts -p width=3", /Add --top Counter/],
  ["elab counter.ts --top Counter", /needs the parameter "width"/],
  ["elab counter.ts --top Countr", /Did you mean "Counter"/],
  ["sim counter.ts --vcd out.vcd", /--random/],
  ["sim bimode --period 5 --vcd out.vcd", /Give it a unit/],
  ["sim bimode --vcd out.vcd --vcd-signals nothing", /no signal of Bimode matches/],
  ["sim scalp-issuer --period 2ns", /ScalpIssuer has no clock, so --period means nothing/],
  ["sim bimode --out - --json", /cannot hold both a file and --json/],
  ["sim bimode --out - --vcd -", /cannot hold two files/],
  ["sweep gshare --traces damaged.txt -o -", /Name a folder/],
  ["sim bimode --random many", /whole number/],
  ["check counter.ts", /no model/],
  ["predict bimode damaged.txt", /^error: damaged.txt:2: "8 q"/],
  ["predict bimode absent.gz", /^error: absent.gz: cannot read/],
  ["predict counter.ts damaged.txt", /not a branch predictor/],
  ["frobnicate", /unknown command/],
])("%s exits 2 with its cause, and writes nothing", (command, message) => {
  const cwd = scratch(BAD_FILES);
  const { status, stdout, stderr } = cli(command.split(" "), { cwd });
  expect(stderr).toMatch(message);
  expect(stderr).not.toMatch(/^\s+at /m);
  expect([status, stdout, readdirSync(cwd).sort()]).toEqual([2, "", Object.keys(BAD_FILES).sort()]);
});

test.each([[[]], [["--engine", "event"]]])("sim --lanes %j gives lane i the signature of seed + i", (flags) => {
  const command = ["sim", "bimode", "-p", "indexBits=3", "--json", ...flags];
  for (const stimulus of [["--random", "200"], []]) {
    const { signature, signatures } = cli([...command, ...stimulus, "--seed", "7", "--lanes", "3"]).json;
    expect(new Set(signatures).size).toBe(3);
    expect(signature).toBe(signatures[0]);
    expect(signatures[2]).toBe(cli([...command, ...stimulus, "--seed", "9"]).json.signature);
  }
});

test("sim --lanes names the lane of a failed assertion, and refuses what is for one run", () => {
  const cwd = scratch({ "mine.ts": design('assertThat(io.a.ne(3), "not three"); io.y.assign(io.a);') });
  // The first input of seed s is the low four bits of mix(s), which is s itself for these.
  const failed = cli(["sim", "mine.ts", "--random", "1", "--lanes", "5", "--json"], { cwd });
  expect(failed).toMatchObject({ status: 1, json: { violations: 1 } });
  expect(failed.stderr).toMatch(/mine.ts:6: in lane 2, assertion .* not three/);
  const refused = cli(["sim", "mine.ts", "--random", "1", "--lanes", "5", "--vcd", "a.vcd"], { cwd });
  expect(refused).toMatchObject({ status: 2, stderr: expect.stringContaining("are for one run") });
});

test("check reads a generator's stimulus once, for the comparison, the faults and the toggles", () => {
  const exports = `export const model = () => ({ a }) => ({ y: a });
export const stimulus = (function* () { yield* [{ a: 0 }, { a: 15 }, { a: 0 }]; })();`;
  const cwd = scratch({ "mine.ts": design("io.y.assign(io.a);", exports) });
  expect(cli(["check", "mine.ts", "--faults", "100", "--toggles", "--json"], { cwd }).json).toMatchObject({
    compared: 3,
    faults: { injected: 8, detected: 8 },
    toggles: { nets: 4, toggled: 4 },
  });
});
