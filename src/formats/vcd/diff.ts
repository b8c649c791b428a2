import { LatchworkError } from "../../netlist/errors.js";
import { addTo } from "../../netlist/groups.js";
import { refuseUnknownOptions } from "../../netlist/spelling.js";
import { type Time, toPicoseconds } from "../../netlist/time.js";
import {
  type DumpSignal,
  isAscending,
  isRealOrString,
  isSplit,
  reversed,
  type Variable,
  widthOf,
} from "./declarations.js";
import { Playback, femtosecondsToPicoseconds } from "./playback.js";
import { bestScope, outerScopes, signalsUnder } from "./scopes.js";

/** Options of `diffWaves`. */
export interface WaveDiffOptions {
  /** The scope to compare in the first dump, such as `"tb.dut"`. The default is the one under which most names agree. */
  readonly scopeA?: string;
  /** The same, in the second dump. */
  readonly scopeB?: string;
  /** When to start comparing, to pass over power-up. The default is 0. */
  readonly from?: Time;
}

/** One signal, where two dumps disagree. */
export interface WaveDifference {
  /** Its name below the scopes that were compared. */
  readonly signal: string;
  /** When they first differ, in picoseconds. */
  readonly time: number;
  /** Its value in the first dump, such as `"10xz"`; or its width, if the widths differ. */
  readonly a: string;
  /** The same, in the second dump. */
  readonly b: string;
}

/** What `diffWaves` found. */
export interface WaveDiff {
  /** The scope that was compared in the first dump; `""` is the whole of it. */
  readonly scopeA: string;
  /** The same, in the second dump. */
  readonly scopeB: string;
  /** How many signals the two dumps share. */
  readonly compared: number;
  /** The signals that only the first dump has. */
  readonly onlyInA: readonly string[];
  /** The signals that only the second dump has. */
  readonly onlyInB: readonly string[];
  /** The earliest difference in a shared signal, if there is any. */
  readonly difference?: WaveDifference;
}

interface Pair {
  readonly path: string;
  readonly a: DumpSignal;
  readonly b: DumpSignal;
}

function matchScopes(
  a: Playback,
  b: Playback,
  { scopeA, scopeB }: WaveDiffOptions,
): { scopeA: string; scopeB: string } {
  if (scopeA !== undefined && scopeB !== undefined) return { scopeA, scopeB };
  const fromA = (scopeB !== undefined ? [] : scopeA !== undefined ? [scopeA] : outerScopes(a)).map((scope) => {
    const best = bestScope(b, signalsUnder(a, scope));
    return { scopeA: scope, scopeB: best.scope, matches: best.matches };
  });
  const fromB = (scopeA !== undefined ? [] : scopeB !== undefined ? [scopeB] : outerScopes(b)).map((scope) => {
    const best = bestScope(a, signalsUnder(b, scope));
    return { scopeA: best.scope, scopeB: scope, matches: best.matches };
  });
  const best = [...fromA, ...fromB].reduce((leader, other) => (other.matches > leader.matches ? other : leader));
  return { scopeA: best.scopeA, scopeB: best.scopeB };
}

/** A bus that is declared bit by bit does not say which end is which, so it follows the other dump's. */
function textLike(dump: Playback, signal: DumpSignal, other: DumpSignal): string {
  return isSplit(signal) && isAscending(other) ? reversed(dump.textOf(signal)) : dump.textOf(signal);
}

/** Values are compared as they stand at the end of each timestamp, since simulators order a glitch within one as they like. */
async function findDifference(
  a: Playback,
  b: Playback,
  pairs: readonly Pair[],
  from: bigint,
): Promise<WaveDifference | undefined> {
  const misfit = pairs.find(
    (pair) => widthOf(pair.a) !== widthOf(pair.b) && !(isRealOrString(pair.a) && isRealOrString(pair.b)),
  );
  if (misfit)
    return { signal: misfit.path, time: 0, a: `${widthOf(misfit.a)} bits wide`, b: `${widthOf(misfit.b)} bits wide` };
  const users = new Map<Variable, Pair[]>();
  for (const pair of pairs) {
    for (const part of [...pair.a.parts, ...pair.b.parts]) addTo(users, part, pair);
  }
  const inA = (pair: Pair): string => textLike(a, pair.a, pair.b);
  const inB = (pair: Pair): string => textLike(b, pair.b, pair.a);
  const differs = (pair: Pair): boolean => inA(pair) !== inB(pair);
  const touched = new Set<Pair>();
  const touch = (variable: Variable): void => users.get(variable)?.forEach((pair) => touched.add(pair));
  for (;;) {
    const [nextA, nextB] = [await a.nextTime(), await b.nextTime()];
    const time = nextA === undefined || (nextB !== undefined && nextB < nextA) ? nextB : nextA;
    if (time === undefined) return undefined;
    await a.play(time, touch);
    await b.play(time, touch);
    // Changes before the start count from then, if they still stand.
    const holdsUntil = [await a.nextTime(), await b.nextTime()].filter((next) => next !== undefined);
    if (time < from && holdsUntil.some((next) => next <= from)) continue;

    // The first in declared order is named, however the changes were ordered.
    const first = [...touched].some(differs) ? pairs.find((pair) => touched.has(pair) && differs(pair)) : undefined;
    if (first)
      return {
        signal: first.path,
        time: femtosecondsToPicoseconds(time < from ? from : time),
        a: inA(first),
        b: inB(first),
      };
    touched.clear();
  }
}

/** Compares the signals that two dumps share, whatever their timescales and top scopes, up to the first difference. */
export async function diffWaves(fileA: string, fileB: string, options: WaveDiffOptions = {}): Promise<WaveDiff> {
  refuseUnknownOptions(options, ["scopeA", "scopeB", "from"]);
  const open: Playback[] = [];
  try {
    for (const file of [fileA, fileB]) open.push(await Playback.open(file));
    const [a, b] = open;
    const scopes = matchScopes(a, b, options);
    const [inA, inB] = [signalsUnder(a, scopes.scopeA), signalsUnder(b, scopes.scopeB)];
    const pairs = [...inA].flatMap(([path, signal]) => (inB.has(path) ? { path, a: signal, b: inB.get(path)! } : []));
    if (pairs.length === 0)
      throw new LatchworkError(
        `this dump has no signal in common with ${fileB}`,
        "Check that both are of the same design.",
        { file: fileA, line: 0 },
      );
    const onlyIn = (mine: Map<string, unknown>, theirs: Map<string, unknown>): string[] =>
      [...mine.keys()].filter((path) => !theirs.has(path));
    return {
      ...scopes,
      compared: pairs.length,
      onlyInA: onlyIn(inA, inB),
      onlyInB: onlyIn(inB, inA),
      difference: await findDifference(a, b, pairs, 1000n * BigInt(toPicoseconds(options.from ?? 0))),
    };
  } finally {
    for (const playback of open) await playback.close();
  }
}
