import { spawnSync } from "node:child_process";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { gunzipSync } from "node:zlib";
import {
  dataFile,
  fromRoot,
  inScratchFolder,
  latchwork,
  measure,
  median,
  ratioOf,
  runOnce,
  type Target,
} from "./measure.js";

const GCC = dataFile("traces/ncsu/gcc_trace.txt.gz");
/** Index bits and history bits. */
const SIZES = ["14", "8"];
const [ROUNDS, TURNS] = ["20", 5];

function predictOnGates(): Target[] {
  const command = latchwork("predict", "bimode", GCC, "--json");
  const [model, gates] = measure(command, [...command, "--gates"]);
  const [expected, found] = [model, gates].map(
    ({ stdout }) => (JSON.parse(stdout) as { mispredictions: number }).mispredictions,
  );
  if (expected !== found) throw new Error(`the gates missed ${found} times and the model ${expected}`);
  return [
    ratioOf("predict bimode on gcc: gates / model", gates, model, 4),
    { name: "predict bimode on gcc: peak MB with gates", value: gates.megabytes, most: 200, detail: `${found} misses` },
  ];
}

/** The trace as `gshare.c` takes it, decoded without Latchwork. */
function decodedForC(): { branches: number; input: Buffer } {
  const lines = gunzipSync(readFileSync(GCC)).toString().trim().split("\n");
  const words = Uint32Array.from([lines.length, ...lines.map((line) => parseInt(line, 16) >>> 2)]);
  const outcomes = Uint8Array.from(lines, (line) => Number(line.includes(" t")));
  return { branches: lines.length, input: Buffer.concat([new Uint8Array(words.buffer), outcomes]) };
}

function againstC(folder: string): Target[] {
  const { branches, input } = decodedForC();
  const inC = (name: string, ...flags: string[]): (() => string) => {
    runOnce(["cc", "-O2", ...flags, "-o", join(folder, name), fromRoot("bench/gshare.c")]);
    return () => spawnSync(join(folder, name), [...SIZES, ROUNDS], { input, encoding: "utf8" }).stdout;
  };
  const ours = (): string =>
    runOnce([process.execPath, fromRoot("bench/gshare-rounds.js"), GCC, ...SIZES, ROUNDS]).stdout;
  const programs = [ours, inC("plain"), inC("branch-free", "-DBRANCH_FREE")];
  const turns = Array.from({ length: TURNS }, () =>
    programs.map((program) =>
      program()
        .trim()
        .split("\n")
        .map((line) => line.split(" ").map(Number)),
    ),
  );
  const misses = new Set(turns.flat(2).map(([count]) => count));
  if (misses.size !== 1) throw new Error(`the programs disagree on the misses: ${[...misses].join(", ")}`);
  const [model, ...others] = programs.map(
    (_, at) => (1e9 * median(turns.flatMap((turn) => turn[at].map(([, seconds]) => seconds)))) / branches,
  );
  return ["C with ifs", "C without branches"].map((name, at) => ({
    name: `gshare on the decoded gcc trace: our model / ${name}`,
    value: model / others[at],
    most: 2,
    detail: `${model.toFixed(2)} ns a branch against ${others[at].toFixed(2)}`,
  }));
}

/** Packed files may be joined end to end, which makes a longer trace of each kind. */
function flatMemory(folder: string): Target[] {
  const commands = (file: string): Record<string, string[]> => ({
    predict: ["predict", "gshare", file, "--pc-shift", "0"],
    sweep: ["sweep", "bimodal", "--sizes", "1KB", "--traces", file, "--pc-shift", "0", "-o", join(folder, "sweep")],
  });
  return Object.entries({ gzip: GCC, bzip2: dataFile("traces/ucsd/int_1.bz2") }).flatMap(([packing, short]) => {
    const long = join(folder, packing);
    writeFileSync(long, Buffer.concat(Array.from({ length: 10 }, () => readFileSync(short))));
    return Object.keys(commands(short)).map((name) => {
      const [once, tenTimes] = [short, long].map((file) => runOnce(latchwork(...commands(file)[name])).megabytes);
      return {
        name: `${name}, ${packing}: peak memory on a trace ten times longer`,
        value: tenTimes / once,
        most: 1.5,
        detail: `${tenTimes.toFixed(0)} MB against ${once.toFixed(0)}`,
      };
    });
  });
}

export const predictors = (): Target[] => [
  ...predictOnGates(),
  ...inScratchFolder(againstC),
  ...inScratchFolder(flatMemory),
];
