// One case of each kind of fault. faults-random.test.ts takes each across the commands.
import { existsSync, readdirSync } from "node:fs";
import { join } from "node:path";
import { elaborate, simulate } from "latchwork";
import { describe, expect, test } from "vitest";
import { Counter } from "../../examples/counter.js";
import { THREADING, Threads } from "../../src/gatesim/lanes/threads.js";
import { ByteWriter, ModuleWriter } from "../../src/gatesim/wasm/binary.js";
import { adjust, MAIN } from "../support/helpers.js";
import {
  design,
  drafts,
  expectRefusal,
  expectValidDump,
  inLockedFolder,
  installedIn,
  interrupt,
  OLD,
  predictor,
  project,
  read,
  shell,
} from "./mishaps.js";

const LONG_RUN = "sim toggles.bench --random 1e9";

describe.skipIf(process.platform === "win32")("faults", () => {
  test("Ctrl-C leaves a valid waveform, the older table and no draft", async () => {
    const cwd = project({ "out.csv": OLD });
    const words = [MAIN, ...`${LONG_RUN} --vcd run.vcd --vcd-signals q0 --out out.csv`.split(" ")];
    await interrupt(words, cwd, "SIGINT", () => drafts(cwd).length > 0);
    expect((await expectValidDump(cwd, "run.vcd")).changes).toBeGreaterThan(0);
    expect([read(cwd, "out.csv"), drafts(cwd)]).toEqual([OLD, []]);
  });

  test("a waveform is valid before its window opens", async () => {
    const cwd = project();
    const words = [MAIN, ...`${LONG_RUN} --vcd run.vcd --vcd-from 5s`.split(" ")];
    await interrupt(words, cwd, "SIGTERM", () => existsSync(join(cwd, "run.vcd")));
    expect(await expectValidDump(cwd, "run.vcd")).toMatchObject({ signals: 49, changes: 0 });
  });

  test("a closing timestamp leaves nothing of a longer one", async () => {
    const cwd = project();
    const sim = simulate(elaborate(Counter(4)), { vcd: join(cwd, "run.vcd") });
    sim.advance(0);
    await Promise.resolve();
    sim.advance(1);
    sim.close();
    expect((await expectValidDump(cwd, "run.vcd")).endTime).toBe(1);
  });

  test("a full disk ends the waveform at a timestamp, and keeps an older file", async () => {
    const cwd = project({ "out.v": OLD, "old.vcd": OLD });
    expectRefusal(shell(`ulimit -f 9; latchwork ${LONG_RUN} --vcd run.vcd`, cwd), /^error: run.vcd: .* largest size/);
    expect((await expectValidDump(cwd, "run.vcd")).changes).toBeGreaterThan(49);
    expectRefusal(shell(`ulimit -f 1; latchwork ${LONG_RUN} --vcd old.vcd`, cwd), /^error: old.vcd: cannot write/);
    expectRefusal(shell("ulimit -f 1; latchwork elab toggles.bench -o out.v", cwd), /^error: out.v: cannot write/);
    expect([read(cwd, "old.vcd"), read(cwd, "out.v"), drafts(cwd)]).toEqual([OLD, OLD, []]);
  });

  test.runIf(existsSync("/dev/full"))("a full standard output is an error", () => {
    expectRefusal(shell("latchwork elab toggles.bench >/dev/full", project()), /standard output: the disk is full/);
  });

  test("a closed pipe stops a run that writes to it", () => {
    const { stdout, stderr } = shell(`{ latchwork ${LONG_RUN} --out -; echo $? >&2; } | head -1`, project());
    expect(stdout).toMatch(/^q0,q1,.*q15\n$/);
    expect(stderr).toBe("error: cannot write to standard output: the program reading it has gone\n2\n");
  });

  test("an unwritable folder is found before the run", () => {
    const cwd = project({ "endless.s": "again: BF B1,again\nNOP" });
    const line = "latchwork run harp-pipe endless.s --max-cycles 1e15 --trace new/trace.txt";
    expectRefusal(inLockedFolder(line, cwd), /^error: new\/trace.txt: cannot write this file: permission is denied/);
  });

  test("spaces, accents and the marks of a URL may be in every path", () => {
    const odd = "mon été/a b#1%20 (it's)";
    const cwd = project({ [`${odd}/mine.ts`]: design({ body: 'lw.assertThat(io.a.eq(0), "zero");' }) });
    const main = installedIn(odd);
    const env = { PATH: process.env.PATH, ODD: odd };
    const { status, stderr } = shell('PATH=; latchwork sim "$ODD/mine.ts" --random 1 --vcd "$ODD/w.vcd" --open', cwd, {
      main,
      env,
    });
    expect([status, stderr]).toEqual([1, expect.stringContaining(`error: ${odd}/mine.ts:4: `)]);
    const [command] = /gtkwave '.*/.exec(stderr);
    expect(shell(`gtkwave() { ls "$@"; }; ${command}`, cwd).stdout).toBe(`${odd}/w.gtkw\n${odd}/w.vcd\n`);
  });

  test("a stimulus that throws mid-run is blamed at its line, and the waveform is kept", async () => {
    const exports =
      'export const stimulus = (function* () { for (let a = 0; a < 20000; a++) yield { a }; throw "dry"; })();';
    const cwd = project({ "mine.ts": design({ exports }) });
    const result = shell("latchwork sim mine.ts --cycles 1e6 --vcd run.vcd --out out.csv", cwd);
    expectRefusal(result, /^error: mine.ts:7: your code threw "dry"\n$/);
    expect((await expectValidDump(cwd, "run.vcd")).changes).toBeGreaterThan(1000);
    expect(readdirSync(cwd).filter((name) => name.startsWith("out"))).toEqual([]);
  });

  test.each([
    [{ body: "JSON.parse('{');" }, /^error: mine.ts:4: your code threw SyntaxError/],
    [{ top: "Promise.reject(new Error('late'));" }, /^error: mine.ts:2: your code threw Error: late/],
    [{ top: "await new Promise(() => {});" }, /^error: mine.ts: .* a promise that nothing will settle/],
  ])("a design with %j exits 2", (parts, message) => {
    expectRefusal(shell("latchwork elab mine.ts", project({ "mine.ts": design(parts) })), message);
  });

  test.each([
    ["process.exit(1);", /^error: a worker died while running mine on trace.txt: .*\n.* resumes/],
    ["throw 42;", /^error: mine.ts:4: your code threw 42/],
  ])("a sweep whose predictor does %s exits 2", (predict, message) => {
    const cwd = project({ "mine.ts": predictor(predict) });
    expectRefusal(shell("latchwork sweep mine.ts --traces trace.txt --jobs 1", cwd), message);
    expect(readdirSync(join(cwd, "sweep"))).toEqual(["journal.jsonl"]);
  });

  test("a lane thread that dies in a job is an error, not a hang", () => {
    adjust(THREADING, { nodesBeforeStarting: 0, mostThreads: () => 2, millisecondsBeforeGivingUp: 100 });
    // run(address, value) stores the value, and then loops for ever.
    const code = new ByteWriter().local(0).local(1).access(0x36, 0);
    code.append([0x03, 0x40, 0x0c, 0, 0x0b]).local(2);
    const writer = new ModuleWriter();
    writer.addFunction({ name: "run", parameters: 3, results: 1 }, code);
    const memory = new WebAssembly.Memory({ initial: 1, maximum: 1, shared: true });
    const [words, threads] = [new Int32Array(memory.buffer), new Threads()];
    const job = { module: new WebAssembly.Module(writer.finish(true)), memory, parameters: [0, 1, 0], nodes: 1 };
    const killTheOther = () => {
      for (let tries = 0; tries < 6000 && Atomics.load(words, 0) === 0; tries++) Atomics.wait(words, 1, 0, 10);
      threads.stop();
      return 0;
    };
    expect(() =>
      threads.run([
        { ...job, runHere: killTheOther },
        { ...job, runHere: () => 0 },
      ]),
    ).toThrow(/a worker thread died/);
  });
});
