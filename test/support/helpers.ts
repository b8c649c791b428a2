import { spawnSync } from "node:child_process";
import { mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";
import { defineModule, elaborate } from "latchwork";
import { onTestFinished } from "vitest";

export const ROOT = fileURLToPath(new URL("../..", import.meta.url));
export const MAIN = join(ROOT, "dist/src/cli/main.cjs");
export const ENGINES = ["event", "compiled"] as const;

/** A folder that holds `files`, and is removed when the test ends. */
export function scratch(files = {}) {
  const folder = mkdtempSync(join(tmpdir(), "latchwork-"));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), content);
  }
  return folder;
}

export const scratchFile = (name, content) => join(scratch({ [name]: content }), name);

export function errorFrom(action) {
  try {
    action();
  } catch (error) {
    return error;
  }
  throw new Error("expected an error, but there was none");
}

/** The error from elaborating a module, with the text of the line that it blames. */
export function elaborationError(ports, body) {
  const error = errorFrom(() => elaborate(defineModule("Broken", ports, body)));
  if (!error.location) throw error;
  return { message: error.message, line: sourceLine(error.location) };
}

export function sourceLine({ file, line }) {
  return readFileSync(file, "utf8").split("\n")[line - 1].trim();
}

/** Runs the built command line. */
export function cli(args, { cwd = ROOT, input = undefined } = {}) {
  const { status, stdout, stderr } = spawnSync(process.execPath, [MAIN, ...args], {
    cwd,
    input,
    encoding: "utf8",
    timeout: 600_000,
    maxBuffer: 1 << 28,
  });
  return { status, stdout, stderr, json: args.includes("--json") && stdout ? JSON.parse(stdout) : undefined };
}

/** Changes some of the product's own thresholds until the test ends. */
export function adjust(settings, changes) {
  const before = { ...settings };
  Object.assign(settings, changes);
  onTestFinished(() => void Object.assign(settings, before));
}
