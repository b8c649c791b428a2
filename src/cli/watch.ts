// `--watch` runs the command afresh in a child process, so that no module or state survives from the last run.
import type { ChildProcess } from "node:child_process";
import { existsSync, statSync, watchFile, writeSync } from "node:fs";
import { relative, resolve } from "node:path";
import type { Command } from "commander";
import { isNetlistFile } from "../formats/load-netlist.js";
import { filesRead } from "../formats/read-file.js";
import { loadBuiltIn } from "../netlist/built-in-modules.js";
import { LatchworkError, listSome } from "../netlist/errors.js";
import { isFile, isSourceFile, withImports } from "./source-files.js";

export interface WatchFlags {
  readonly watch?: boolean;
}

/** Set in the child, which lists the files that it has read on this descriptor. */
const [IS_WATCHED, LIST_DESCRIPTOR] = ["LATCHWORK_WATCHED", 3];
const [POLL_MILLISECONDS, QUIET_MILLISECONDS] = [200, 150];
const FILE_FLAGS = ["model", "vectors", "sdc", "sdf", "liberty", "load"];
type FileFlag = string | readonly (string | { readonly file: string })[];

/** Whether an earlier run of this watch got as far as its results. */
export const isRerun = (): boolean => process.env[IS_WATCHED] === "again";

class Watch {
  private readonly watched: Set<string> = new Set();
  private child: ChildProcess | undefined;
  private timer: NodeJS.Timeout | undefined;
  private isStale: boolean = false;
  private hasRun: boolean = false;

  constructor(private readonly named: readonly string[]) {
    for (const signal of ["SIGINT", "SIGTERM", "SIGHUP"] as const) {
      process.once(signal, () => {
        this.child?.kill(signal);
        process.kill(process.pid, signal);
      });
    }
  }

  run(): void {
    this.isStale = false;
    for (const file of this.named.flatMap(withImports)) this.watch(file);
    const env = { ...process.env, [IS_WATCHED]: this.hasRun ? "again" : "first" };
    const started = Date.now();
    const child = (this.child = loadBuiltIn("node:child_process").spawn(
      process.execPath,
      [...process.execArgv, ...process.argv.slice(1)],
      { env, stdio: ["ignore", "inherit", "inherit", "pipe"] },
    ));
    const list: Buffer[] = [];
    child.stdio[LIST_DESCRIPTOR]!.on("data", (chunk: Buffer) => list.push(chunk));
    child.on("close", (status) => {
      this.child = undefined;
      this.hasRun ||= status === 0 || status === 1;
      for (const file of Buffer.concat(list).toString().split("\0").filter(isFile)) {
        this.isStale ||=
          !this.watched.has(file) && statSync(file).mtimeMs > started && statSync(file).mtimeMs <= Date.now();
        this.watch(file);
      }
      if (this.isStale) return this.run();
      const names = [...this.watched].filter((file) => existsSync(file) || this.named.includes(file));
      console.error(
        `Watching ${listSome(
          names.map((file) => relative(".", file)),
          4,
        )}; Ctrl-C stops.`,
      );
    });
  }

  /** Polling sees a file that an editor replaces, or that does not exist yet. */
  private watch(file: string): void {
    if (this.watched.has(file)) return;
    this.watched.add(file);
    watchFile(file, { interval: POLL_MILLISECONDS }, (now, before) => {
      if (now.mtimeMs === before.mtimeMs && now.ino === before.ino && now.size === before.size) return;
      clearTimeout(this.timer);
      this.timer = setTimeout(() => this.changed(file), QUIET_MILLISECONDS);
    });
  }

  private changed(file: string): void {
    console.error(`\n${relative(".", file)} changed.`);
    this.isStale = true;
    // The run may never end, if the mistake that is being mended is an endless loop.
    if (this.child) this.child.kill();
    else this.run();
  }
}

/** Gives a command its action, and `--watch` to repeat that. */
export function watching<Flags extends WatchFlags>(
  command: Command,
  action: (argument: string, flags: Flags, command: Command) => Promise<void>,
): void {
  command
    .option("--watch", "run again whenever one of the design's files changes")
    .action(async (argument: string, flags: Flags) => {
      if (!flags.watch) return action(argument, flags, command);
      if (process.env[IS_WATCHED]) {
        process.on("exit", () => writeSync(LIST_DESCRIPTOR, [...filesRead].map((file) => resolve(file)).join("\0")));
        return action(argument, flags, command);
      }
      const values = FILE_FLAGS.flatMap((name) => (command.getOptionValue(name) as FileFlag | undefined) ?? []);
      const given = values.map((value) => (typeof value === "string" ? value : value.file));
      const named = [...(isSourceFile(argument) || isNetlistFile(argument) ? [argument] : []), ...given];
      if (named.length === 0)
        throw new LatchworkError(
          `${argument} is not a file, so there is nothing to watch`,
          "Give a design of your own, or --vectors.",
        );
      new Watch(named.map((file) => resolve(file))).run();
    });
}
