#!/usr/bin/env node
import { readFileSync } from "node:fs";
import { Command } from "commander";
import { ExitStatus, reportFailure } from "./failure.js";

/** Each command is loaded only when it is wanted, which keeps start-up short. */
const COMMANDS: Readonly<Record<string, () => Promise<{ define(command: Command): void }>>> = {
  list: () => import("./list.js"),
  elab: () => import("./elab.js"),
  sim: () => import("./sim.js"),
  check: () => import("./check.js"),
  predict: () => import("./predict.js"),
  wave: () => import("./wave.js"),
  demo: () => import("./demo.js"),
};

process.stdout.on("error", (error: NodeJS.ErrnoException) => {
  // A reader such as `head` may leave early, which is no fault.
  if (error.code !== "EPIPE") console.error(`error: cannot write to standard output: ${error.message}`);
  process.exit(error.code === "EPIPE" ? process.exitCode : ExitStatus.badInput);
});

const { version } = JSON.parse(readFileSync(new URL("../../../package.json", import.meta.url), "utf8")) as {
  version: string;
};
const program = new Command("latchwork")
  .description("Elaborate, simulate and test circuits at gate level.")
  .version(version)
  .exitOverride();
const wanted = process.argv[2];

try {
  for (const name of Object.hasOwn(COMMANDS, wanted) ? [wanted] : Object.keys(COMMANDS))
    (await COMMANDS[name]()).define(program.command(name));
  await program.parseAsync();
} catch (error) {
  process.exitCode = reportFailure(error);
}
