import { spawnSync } from "node:child_process";
import { cpSync, readFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { ROOT, scratch, scratchFile } from "./support/helpers.js";

const MISTAKE = `import { defineModule, input, output, simulate } from "latchwork";
simulate(defineModule("T", { a: input(2), y: output(3) }, (io) => {
  io.y.assign(io.a);
}));`;

test("a build that has been moved blames the user's line, with its bytecode and without", () => {
  const cwd = scratch({ "mine.mjs": MISTAKE });
  const installed = join(cwd, "node_modules/latchwork");
  for (const part of ["package.json", "dist"]) cpSync(join(ROOT, part), join(installed, part), { recursive: true });
  const complaint = () => spawnSync(process.execPath, ["mine.mjs"], { cwd, encoding: "utf8" }).stderr;
  const bytecode = join(installed, "dist/src/bundle/bytecode");
  expect(readFileSync(bytecode).includes(ROOT)).toBe(false);
  expect(complaint()).toContain('mine.mjs:3: "y" needs 3 bits');
  rmSync(bytecode);
  expect(complaint()).toContain('mine.mjs:3: "y" needs 3 bits');
});

test.runIf(process.platform === "linux")("a limit on addresses gets a message whose cure works", () => {
  const file = scratchFile("not.bench", "INPUT(a)\nOUTPUT(y)\ny = NOT(a)\n");
  const command = [process.execPath, join(ROOT, "dist/src/cli/main.cjs"), "sim", file, "--random", "500"];
  const limited = (kilobytes, NODE_OPTIONS = "") =>
    spawnSync("sh", ["-c", `ulimit -v ${kilobytes}; exec "$@"`, "sh", ...command], {
      encoding: "utf8",
      env: { ...process.env, NODE_OPTIONS },
    });
  const { status, stderr } = limited(4e6);
  expect([status, stderr]).toEqual([2, expect.stringContaining("no room for another simulator")]);
  const roomForOne = limited(16e6);
  expect(roomForOne).toMatchObject({ status: 0, stdout: expect.stringContaining("500 cycles") });
  expect(limited(4e6, /NODE_OPTIONS=([\w-]+)/.exec(stderr)[1])).toMatchObject({ status: 0, stdout: roomForOne.stdout });
});
