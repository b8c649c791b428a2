import { spawnSync } from "node:child_process";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

const REPEATS = 5;

export const fromRoot = (path: string): string => fileURLToPath(new URL(`../${path}`, import.meta.url));
export const dataFile = (path: string): string => fromRoot(`../shared/data/${path}`);

export interface Measurement {
  /** The median wall-clock time of a whole process, or of the part that it reports as `seconds N` on standard error. */
  readonly seconds: number;
  /** The greatest resident size; only for our own commands. */
  readonly megabytes: number;
  readonly stdout: string;
}

export interface Target {
  readonly name: string;
  readonly value: number;
  readonly least?: number;
  readonly most?: number;
  readonly detail: string;
}

export const latchwork = (...args: string[]): string[] => [
  process.execPath,
  "--require",
  fromRoot("bench/report-memory.cjs"),
  fromRoot("dist/src/cli/main.cjs"),
  ...args,
];

/** Extra certificates, where a machine has them, nearly double the time that Node takes to start. */
const ENVIRONMENT = { ...process.env, NODE_EXTRA_CA_CERTS: undefined };

export const median = (values: readonly number[]): number => values.toSorted((a, b) => a - b)[values.length >> 1];

export function inScratchFolder<T>(action: (folder: string) => T): T {
  const folder = mkdtempSync(join(tmpdir(), "latchwork-"));
  try {
    return action(folder);
  } finally {
    rmSync(folder, { recursive: true });
  }
}

export function runOnce([program, ...args]: readonly string[], cwd?: string): Measurement {
  const start = performance.now();
  const { status, stdout, stderr, error } = spawnSync(program, args, {
    cwd,
    env: ENVIRONMENT,
    encoding: "utf8",
    maxBuffer: 1 << 30,
  });
  // A design that misses its timing exits 1, with a whole report.
  if (status !== 0 && !(status === 1 && args.includes("timing")))
    throw new Error(`${program} ${args.join(" ")} failed: ${error?.message ?? stderr}`);
  return {
    seconds: Number(/^seconds (\S+)/m.exec(stderr)?.[1] ?? (performance.now() - start) / 1000),
    megabytes: Number(/maxRSS (\d+)/.exec(stderr)?.[1]) / 1024,
    stdout,
  };
}

/** Runs the commands in turn, several times over, so that a busy spell on the machine slows them all alike. */
export function measure(...commands: readonly (readonly string[])[]): Measurement[] {
  const rounds = Array.from({ length: REPEATS }, () => commands.map((command) => runOnce(command)));
  return commands.map((_, index) => {
    const runs = rounds.map((round) => round[index]).sort((a, b) => a.seconds - b.seconds);
    return { ...runs[REPEATS >> 1], megabytes: Math.max(...runs.map((run) => run.megabytes)) };
  });
}

export function ratioOf(name: string, ours: Measurement, other: Measurement, most: number): Target {
  return {
    name,
    value: ours.seconds / other.seconds,
    most,
    detail: `${ours.seconds.toPrecision(3)} s against ${other.seconds.toPrecision(3)} s`,
  };
}
