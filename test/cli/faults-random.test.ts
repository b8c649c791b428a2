// Each kind of fault across the commands and their outputs. `npm test` takes one case of each table, and the thorough run all.
import { existsSync, readdirSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { effort } from "../support/effort.js";
import { MAIN } from "../support/helpers.js";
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
  sizeOf,
} from "./mishaps.js";

const some = (cases) => cases.slice(0, effort(1, cases.length));

const WRONG_MODEL = "export const model = () => () => ({ y: 0 });";

/** Each output, with a command that writes more than 512 bytes of it. */
const OUTPUTS = [
  ["out.csv", "sim toggles.bench --random 99 --out out.csv"],
  ...["v", "json", "blif", "svg"].map((type) => [`out.${type}`, `elab toggles.bench -o out.${type}`]),
  ["out.vcd", "sim scalp-issuer --vcd out.vcd"],
  ["out.vcd", "run harp-pipe loop.s --vcd out.vcd"],
  ["out.txt", "run harp-pipe loop.s --trace out.txt"],
  ["out.html", "report toggles.bench --cycles 9 -o out.html"],
  ["out.svg", "predict bimodal trace.txt --plot out.svg"],
  ["out.svg", "schedule X...X./.X...X -o out.svg"],
];
const SWEEP = "sweep gshare --sizes 4B..16B --traces trace.txt";

describe.skipIf(process.platform === "win32")("faults", () => {
  const interrupted = [
    "sim toggles.bench --random 1e9 --engine event --init 0",
    "sim toggles.bench --random 1e9 --engine compiled",
    "sim toggles.bench --random 1e9 --watch",
    "sim scalp-issuer --random 20000",
    "run harp-pipe loop.s",
  ];
  test.each(some(interrupted.flatMap((line) => ["SIGTERM", "SIGINT"].map((signal) => [signal, line]))))(
    "%s in %s leaves a valid waveform",
    async (signal, line) => {
      const cwd = project();
      const words = [MAIN, ...line.split(" "), "--vcd", "run.vcd"];
      await interrupt(words, cwd, signal, () => sizeOf(cwd, "run.vcd") > effort(1e5, 2e6));
      expect((await expectValidDump(cwd, "run.vcd")).changes).toBeGreaterThan(0);
      expect(drafts(cwd)).toEqual([]);
    },
  );

  const HANG = 'console.error("hanging"); for (;;);';
  test.each(
    some([
      ["check mine.ts", design({ exports: `export const model = () => () => { ${HANG} };` })],
      ["report mine.ts", design({ exports: `export const model = () => () => { ${HANG} };` })],
      ["predict mine.ts trace.txt", predictor(HANG)],
      ["sweep mine.ts --traces trace.txt", predictor('require("node:fs").writeSync(2, "hanging"); for (;;);')],
    ]),
  )("Ctrl-C ends %s in the user's endless loop", async (line, source) => {
    const cwd = project({ "mine.ts": source, "report.html": OLD });
    await interrupt([MAIN, ...line.split(" ")], cwd, "SIGINT", (stderr) => stderr.includes("hanging"));
    expect([read(cwd, "report.html"), drafts(cwd)]).toEqual([OLD, []]);
  });

  test.each(some(OUTPUTS))("a full disk keeps the older %s from %s", (file, line) => {
    const cwd = project({ [file]: OLD });
    expectRefusal(shell(`ulimit -f 1; latchwork ${line}`, cwd), new RegExp(`^error: ${file}: cannot write this file`));
    expect([read(cwd, file), drafts(cwd)]).toEqual([OLD, []]);
  });

  test.each(
    some(["sim toggles.bench --random 9999 --engine event --init 0", "sim scalp-issuer", "run harp-pipe loop.s"]),
  )("a disk that fills during %s leaves a valid waveform", async (line) => {
    const cwd = project();
    const result = shell(`ulimit -f 700; latchwork ${line} --vcd run.vcd`, cwd);
    expectRefusal(result, /^error: run.vcd: cannot write this file/);
    expect((await expectValidDump(cwd, "run.vcd")).changes).toBeGreaterThan(0);
  });

  test.runIf(effort(0, 1))("a sweep resumes after its journal or a plot has filled the disk", () => {
    const cwd = project({
      "full.cjs": `const fs = require("node:fs"), { appendFileSync, renameSync } = fs;
        const full = Object.assign(new Error(), { code: "ENOSPC", errno: -28 });
        let lines = 0;
        fs.appendFileSync = (file, text) => {
          appendFileSync(file, ++lines === 4 && process.env.AT === "journal" ? text.slice(0, 9) : text);
          if (lines === 4 && process.env.AT === "journal") throw full;
        };
        fs.renameSync = (from, to) => { if (to.endsWith(".svg")) throw full; renameSync(from, to); };`,
    });
    const sweep = (at) => shell(`AT=${at} NODE_OPTIONS='-r ./full.cjs' latchwork ${SWEEP}`, cwd);
    expectRefusal(sweep("journal"), /^error: sweep\/journal.jsonl: cannot write this file: the disk is full/);
    expectRefusal(sweep("plot"), /^error: sweep\/storage.svg: cannot write this file: the disk is full/);
    expect(JSON.parse(shell(`latchwork ${SWEEP} --json`, cwd).stdout)).toMatchObject({ runs: 18, resumed: 18 });
    expect(drafts(cwd)).toEqual([]);
  });

  test.each(
    some([...OUTPUTS, ["sweep/journal.jsonl", SWEEP], ["out.vcd", "check bimode --cycles 1e12 --vcd out.vcd"]]),
  )("%s is refused in an unwritable folder by %s", (file, line) => {
    const result = inLockedFolder(`latchwork ${line}`, project());
    expectRefusal(result, new RegExp(`^error: ${file}: cannot write this file: permission is denied`));
  });

  test.runIf(effort(0, 1))("a mismatch is reported even if its waveform cannot be saved", () => {
    const result = inLockedFolder("latchwork check mine.ts", project({ "mine.ts": design({ exports: WRONG_MODEL }) }));
    expect(result).toMatchObject({ status: 1, stderr: expect.stringMatching(/differs[^]*not saved.*permission/) });
  });

  test.each(some(["list --json", "timing bimode --json", "--help", "run harp-pipe loop.s", SWEEP]))(
    "%s ends quietly when its reader has gone",
    (line) => {
      expect(shell(`{ latchwork ${line}; echo $? >&2; } | true`, project()).stderr).toBe("0\n");
    },
  );

  test.each(some([...OUTPUTS, ["sweep/best.csv", SWEEP]]))("%s is written under an odd path by %s", (file, line) => {
    const odd = "mon été/a b#1%20";
    const source = project();
    const files = readdirSync(source).map((name) => [`${odd}/${name}`, read(source, name)]);
    const cwd = join(project(Object.fromEntries(files)), odd);
    expect(shell(`latchwork ${line}`, cwd, { main: installedIn(odd) })).toMatchObject({ status: 0, stderr: "" });
    expect(existsSync(join(cwd, file))).toBe(true);
  });

  const throws = [
    ["(function again() { again(); })();", "RangeError: Maximum call stack size exceeded\n.*uses itself"],
    ['throw new Error("oops");', "Error: oops"],
    ["throw null;", "null"],
    ["throw Object.create(null);", "an object"],
    ['require("node:fs").readFileSync("absent");', "Error: ENOENT"],
  ];
  const places = [
    ["elab mine.ts -o out.v", 4, (code) => design({ body: code })],
    ["timing mine.ts", 2, (code) => design({ top: code })],
    ["check mine.ts", 7, (code) => design({ exports: `export const model = () => () => { ${code} };` })],
    ["report mine.ts", 7, (code) => design({ exports: `export const model = () => () => { ${code} };` })],
    ["sim mine.ts --out out.csv", 7, (code) => design({ exports: `export const stimulus = () => { ${code} };` })],
    ["predict mine.ts trace.txt", 4, predictor],
    ["sweep mine.ts --traces trace.txt", 4, predictor],
  ];
  test.each(some(places.flatMap((place) => throws.map((thrown) => [place[0], ...thrown, ...place.slice(1)]))))(
    "%s blames the line with %s",
    (line, code, shown, lineNumber, source) => {
      const result = shell(`latchwork ${line}`, project({ "mine.ts": source(code) }));
      expectRefusal(result, new RegExp(`^error: mine.ts:${lineNumber}: your code threw ${shown}`));
    },
  );

  const AT_START = 'if (!require("node:worker_threads").isMainThread) throw new Error("no start");';
  test.each(
    some([
      ["", "Promise.reject(new Error('late')); return true;", /^error: mine.ts:4: a worker died .*: late/],
      ["--max-old-space-size=100", "for (const all = []; ; ) all.push([all.length]);", /died .*ran out of memory/],
      ["-r ./start.cjs", "return true;", /a worker died while reading trace.txt: no start/],
    ]),
  )("a sweep's worker dies with Node's options %j and %s", (options, predict, message) => {
    const cwd = project({ "mine.ts": predictor(predict), "start.cjs": AT_START });
    expectRefusal(shell(`NODE_OPTIONS='${options}' latchwork sweep mine.ts --traces trace.txt`, cwd), message);
  });
});
