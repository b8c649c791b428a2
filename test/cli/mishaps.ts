// A small project, and the ways to make things go wrong around it.
import { spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { chmodSync, cpSync, readdirSync, readFileSync, statSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { setTimeout } from "node:timers/promises";
import { expect, onTestFinished } from "vitest";
import { readWaveInfo } from "../../src/formats/vcd/playback.js";
import { MAIN, ROOT, scratch } from "../support/helpers.js";

export const OLD = "an older output\n";

/** `top` is on line 2, `body` on line 4 and `exports` on line 7. */
export const design = ({ top = "", body = "", exports = "" }) => `import * as lw from "latchwork";
${top}
export default lw.defineModule("Mine", { a: lw.input(16), y: lw.output(16) }, (io): void => {
  ${body}
  io.y.assign(io.a.not());
});
${exports}`;

/** `predict` is on line 4. */
export const predictor = (predict) => `import { definePredictor } from "latchwork";
const model = () => ({
  update() {},
  predict() { ${predict} },
});
export default definePredictor({ name: "mine", storageBits: () => 8, model });`;

const BITS = Array.from({ length: 16 }, (_, bit) => bit);

const FILES = {
  "toggles.bench": BITS.map((n) => `INPUT(t${n})\nOUTPUT(q${n})\nq${n} = DFF(d${n})\nd${n} = XOR(q${n}, t${n})\n`).join(
    "",
  ),
  "loop.s": "MOV R1,#30000\nloop: SUB R1,R1,#1\nNE B1,R1,#0\nBT B1,loop\nNOP\nHALT",
  "trace.txt": "4 t\n8 n\n".repeat(20),
};

export const project = (files = {}) => scratch({ ...FILES, ...files });
export const read = (cwd, name) => readFileSync(join(cwd, name), "utf8");
export const sizeOf = (cwd, name) => statSync(join(cwd, name), { throwIfNoEntry: false })?.size ?? 0;
export const drafts = (cwd) => readdirSync(cwd, { recursive: true }).filter((name) => name.endsWith(".part"));

/** Runs a line of `sh`, in which `latchwork` is the command line. */
export function shell(line, cwd, { main = MAIN, ...options } = {}) {
  const script = `node="$1" main="$2"; latchwork() { "$node" "$main" "$@"; }; ${line}`;
  const words = ["-c", script, "sh", process.execPath, main];
  return spawnSync("sh", words, { cwd, encoding: "utf8", timeout: 100_000, ...options });
}

/** Status 2, with this message and no stack trace. */
export function expectRefusal({ status, stderr }, message) {
  expect({ status, stderr }).toEqual({ status: 2, stderr: expect.stringMatching(message) });
  expect(stderr).not.toMatch(/^\s+at /m);
}

export async function expectValidDump(cwd, name) {
  const [, endTime] = /\n#(\d+)\n$/.exec(read(cwd, name).slice(-40)) ?? [];
  expect(endTime, "the closing timestamp").toBeDefined();
  const info = await readWaveInfo(join(cwd, name));
  expect(info.endTime).toBe(Number(endTime));
  return info;
}

/** Signals Node's whole group, as a terminal does, once `isReady`. It must end by that signal. */
export async function interrupt(words, cwd, signal, isReady) {
  const child = spawn(process.execPath, words, { cwd, detached: true, stdio: ["ignore", "ignore", "pipe"] });
  onTestFinished(() => void child.kill("SIGKILL"));
  const closed = once(child, "close");
  let stderr = "";
  child.stderr.on("data", (text) => (stderr += text));
  const isRunning = () => child.exitCode === null && child.signalCode === null;
  while (isRunning() && !isReady(stderr)) await setTimeout(5);
  if (isRunning()) process.kill(-child.pid, signal);
  expect(await closed, stderr).toEqual([null, signal]);
  return stderr;
}

/** A copy of the built package, with its command line. Every user can read it. */
export function installedIn(folder) {
  const [parent, built] = [scratch(), join(MAIN, "../../../..")];
  chmodSync(parent, 0o755);
  for (const name of ["dist/src/bundle", "dist/src/cli/main.cjs", "dist/src/cli/sweep-worker.cjs", "dist/src/index.js"]
    .concat(["dist/src/parts/index.js", "dist/src/models/index.js", "dist/designs/index.js", "package.json"])
    .concat("designs/harp-pipe/programs"))
    cpSync(join(built, name), join(parent, folder, name), { recursive: true });
  symlinkSync(join(ROOT, "node_modules"), join(parent, folder, "node_modules"));
  return join(parent, folder, "dist/src/cli/main.cjs");
}

/** Runs a line in a folder that it cannot write to. Root can write anywhere, so it gives way to nobody. */
export function inLockedFolder(line, cwd) {
  const asNobody = process.getuid() === 0 ? { uid: 65534, gid: 65534, main: installedIn("package") } : {};
  chmodSync(cwd, 0o555);
  try {
    return shell(line, cwd, asNobody);
  } finally {
    chmodSync(cwd, 0o755);
  }
}
