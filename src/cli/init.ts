import { spawnSync } from "node:child_process";
import { join, resolve } from "node:path";
import type { Command } from "commander";
import { shellWord } from "../formats/shell.js";
import { checkWritable, writeWholeFile } from "../formats/write-file.js";
import { LatchworkError } from "../netlist/errors.js";
import { planProject } from "./new-project.js";
import { addJsonOption } from "./options.js";
import { printResult, warn } from "./output.js";

interface InitFlags {
  readonly install: boolean;
  readonly json?: boolean;
}

function install(folder: string): void {
  // npm's own words go to standard error, where they cannot mix with a result.
  const { status } = spawnSync("npm install --include=dev --no-audit --no-fund", {
    cwd: folder,
    shell: true,
    stdio: ["ignore", 2, 2],
  });
  if (status !== 0)
    throw new LatchworkError(
      "the project is written, but npm install failed",
      `Run npm install in ${resolve(folder)}.`,
    );
}

function run(folder: string, flags: InitFlags): void {
  const { files, kept, advice, manager } = planProject(folder);
  for (const name of files.keys()) checkWritable(join(folder, name));
  for (const [name, text] of files) writeWholeFile(join(folder, name), [text]);
  const installed = flags.install && manager === "npm";
  if (installed) install(folder);
  const written = [...files.keys()];
  printResult(flags.json, { folder, written, kept, installed }, () => [
    `Wrote ${written.join(", ")}`,
    ...(kept.length > 0 ? [`Kept your ${kept.join(", ")}`] : []),
    "",
    "Next:",
    ...(resolve(folder) === process.cwd() ? [] : [`  cd ${shellWord(folder)}`]),
    ...(installed ? [] : [`  ${manager} install`]),
    `  ${manager} test`,
    `  ${manager} run lint`,
    "  npx latchwork report src/pwm.ts",
  ]);
  advice.forEach(warn);
}

export function define(command: Command): void {
  addJsonOption(command)
    .description("start a project with a design, its model, a test and the lint rule")
    .argument("[folder]", "where; nothing in it is overwritten", ".")
    .option("--no-install", "leave out npm install")
    .action(run);
}
