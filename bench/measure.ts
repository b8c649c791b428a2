import { spawnSync } from "node:child_process";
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
  readonly most: number;
  readonly detail: string;
}

const REPORT_MEMORY =
  'data:text/javascript,process.on("exit",()=>console.error("maxRSS",process.resourceUsage().maxRSS))';

export const latchwork = (...args: string[]): string[] => [
  process.execPath,
  "--import",
  REPORT_MEMORY,
  fromRoot("dist/src/cli/main.js"),
  ...args,
];

function runOnce([program, ...args]: readonly string[]): Measurement {
  const start = performance.now();
  const { status, stdout, stderr, error } = spawnSync(program, args, { encoding: "utf8", maxBuffer: 1 << 30 });
  if (status !== 0) throw new Error(`${program} ${args.join(" ")} failed: ${error?.message ?? stderr}`);
  return {
    seconds: Number(/^seconds (\S+)/m.exec(stderr)?.[1] ?? (performance.now() - start) / 1000),
    megabytes: Number(/maxRSS (\d+)/.exec(stderr)?.[1]) / 1024,
    stdout,
  };
}

/** Runs the commands in turn, several times over, so that a busy spell on the machine slows them all alike. */
export function measure(...commands: readonly (readonly string[])[]): Measurement[] {
  const rounds = Array.from({ length: REPEATS }, () => commands.map(runOnce));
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
    detail: `${ours.seconds.toFixed(2)} s against ${other.seconds.toFixed(2)} s`,
  };
}
