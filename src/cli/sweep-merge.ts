import { readdirSync, statSync } from "node:fs";
import { dirname, join } from "node:path";
import type { Command } from "commander";
import { LatchworkError } from "../netlist/errors.js";
import { readJournal } from "../sweep/journal.js";
import { mergeJournals } from "../sweep/merge.js";
import { outputsIn } from "../sweep/outputs.js";
import { claimOutputs } from "./files.js";
import { conclude } from "./sweep-results.js";

function shardsIn(path: string): string[] {
  if (!statSync(path, { throwIfNoEntry: false })?.isDirectory()) return [path];
  const names = readdirSync(path).filter((name) => /^shard-\d+-of-\d+\.jsonl$/.test(name));
  if (names.length > 0) return names.sort().map((name) => join(path, name));
  throw new LatchworkError("this folder holds no shards", "A sweep with --shard I/N writes one.", {
    file: path,
    line: 0,
  });
}

export async function merge(paths: string[], _: unknown, command: Command): Promise<void> {
  const { parent } = command;
  const needless = parent!.options.find(
    (option) =>
      !["output", "json"].includes(option.attributeName()) &&
      parent!.getOptionValueSource(option.attributeName()) === "cli",
  );
  if (needless) throw new LatchworkError(`${needless.long} is not for merge: the shards say what was swept`);
  const files = paths.flatMap(shardsIn);
  const { output: folder = dirname(files[0]), json } = command.optsWithGlobals<{ output?: string; json?: boolean }>();
  const { plan, findings } = mergeJournals(files.map(readJournal));
  claimOutputs(outputsIn(folder), files, { json });
  await conclude(folder, plan, findings, json);
}
