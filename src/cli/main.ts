import { readFileSync } from "node:fs";
import { Command } from "commander";
import { reportingErrors } from "./failure.js";
import { print } from "./output.js";

/** Each command is loaded only when it is wanted, which keeps start-up short. */
const COMMANDS: Readonly<Record<string, () => Promise<{ define(command: Command): void }>>> = {
  init: () => import("./init.js"),
  list: () => import("./list.js"),
  elab: () => import("./elab.js"),
  sim: () => import("./sim.js"),
  check: () => import("./check.js"),
  timing: () => import("./timing.js"),
  explore: () => import("./explore.js"),
  predict: () => import("./predict.js"),
  sweep: () => import("./sweep.js"),
  run: () => import("./run.js"),
  schedule: () => import("./schedule.js"),
  report: () => import("./report.js"),
  wave: () => import("./wave.js"),
  demo: () => import("./demo.js"),
};

export async function main(argv: readonly string[]): Promise<void> {
  const { version } = JSON.parse(readFileSync(new URL("../../../package.json", import.meta.url), "utf8")) as {
    version: string;
  };
  const program = new Command("latchwork")
    .description("Elaborate, simulate and test circuits at gate level.")
    .version(version)
    .configureOutput({ writeOut: print })
    .exitOverride();
  const wanted = argv[2];
  await reportingErrors(async () => {
    for (const name of Object.hasOwn(COMMANDS, wanted) ? [wanted] : Object.keys(COMMANDS))
      (await COMMANDS[name]()).define(program.command(name));
    await program.parseAsync(argv);
  });
}
