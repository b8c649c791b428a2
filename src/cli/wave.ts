import type { Command } from "commander";
import { diffWaves, type WaveDiff, type WaveDiffOptions } from "../formats/vcd/diff.js";
import { readWaveInfo } from "../formats/vcd/playback.js";
import { listSome, plural } from "../netlist/errors.js";
import { formatTime } from "../netlist/time.js";
import { ExitStatus } from "./failure.js";
import { time } from "./flag-values.js";
import { addJsonOption } from "./options.js";
import { printResult, warn } from "./output.js";

interface DiffFlags extends WaveDiffOptions {
  readonly strict?: boolean;
  readonly json?: boolean;
}

async function info(file: string, { json }: { json?: boolean }): Promise<void> {
  const result = await readWaveInfo(file);
  const { signals, changes, endTime, timescale } = result;
  printResult(json, result, () => [
    `${file}: ${plural(signals, "signal")}, ${plural(changes, "change")}, ending at ${formatTime(endTime)}, in steps of ${formatTime(timescale)}`,
  ]);
}

function describeDiff(fileA: string, fileB: string, { compared, difference, scopeA, scopeB }: WaveDiff): string {
  if (difference)
    return `"${difference.signal}" differs at ${formatTime(difference.time)}: it is ${difference.a} in ${fileA} and ${difference.b} in ${fileB}`;
  return `No difference in the ${plural(compared, "signal")} that both have${scopeA === scopeB ? "" : `, taking "${scopeA}" for "${scopeB}"`}`;
}

async function diff(fileA: string, fileB: string, { strict, json, scopeA, scopeB, from }: DiffFlags): Promise<void> {
  const result = await diffWaves(fileA, fileB, { scopeA, scopeB, from });
  const unshared = [[fileA, result.onlyInA] as const, [fileB, result.onlyInB] as const].filter(
    ([, names]) => names.length > 0,
  );
  for (const [file, names] of unshared)
    warn(`only ${file} has ${plural(names.length, "signal")}: ${listSome(names, 6)}`);
  const equal = !result.difference && !(strict && unshared.length > 0);
  printResult(json, { equal, ...result }, () => [describeDiff(fileA, fileB, result)]);
  if (!equal) process.exitCode = ExitStatus.circuitFailed;
}

export function define(command: Command): void {
  command.description("read VCD dumps back");
  addJsonOption(command.command("info"))
    .description("count a dump's signals and changes")
    .argument("<file>", "a VCD, plain or gzipped")
    .action(info);
  addJsonOption(command.command("diff"))
    .description("compare the signals that two dumps share, and exit 1 at the first difference")
    .argument("<a>", "a VCD")
    .argument("<b>", "another, perhaps with a different timescale and top scope")
    .option("--scope-a <scope>", "the scope to compare in the first dump, such as bench.dut")
    .option("--scope-b <scope>", "the scope to compare in the second")
    .option("--from <time>", "start comparing at this time", time)
    .option("--strict", "count a signal that only one dump has as a difference")
    .action(diff);
}
