import { plural, withCommas } from "../netlist/errors.js";
import type { TraceAnalysis } from "../testing/predictors/analyses/analyser.js";
import { BIAS_WORDS, type BiasAnalysis } from "../testing/predictors/analyses/bias-classes.js";
import type { Share } from "../testing/predictors/analyses/counts.js";
import { percent, table } from "./text.js";

const indent = (lines: readonly string[]): string[] => lines.map((line) => `  ${line}`);

/** `points` is the part of the whole miss rate that a row causes. */
function shareTable(heading: string, shares: Readonly<Record<string, Share>>, whole: Share): string[] {
  const rows = Object.entries(shares).map(([name, { branches, mispredictions }]) => [
    ...[name, withCommas(branches), percent(branches, whole.branches), withCommas(mispredictions)],
    ...[branches > 0 ? percent(mispredictions, branches) : "", ((100 * mispredictions) / whole.branches).toFixed(2)],
  ]);
  return ["", ...table([[heading, "branches", "share", "misses", "miss rate", "points"], ...rows])];
}

function describeBranches(analysis: TraceAnalysis, whole: Share): string[] {
  const { staticBranches, footprint, oneWay, concentration, worst } = analysis;
  const windows = analysis.windows.filter(({ mispredictions }) => mispredictions > 0);
  const meanOf = (key: "worst8" | "worst16"): string =>
    percent(
      windows.reduce((sum, window) => sum + window[key] / window.mispredictions, 0),
      windows.length,
    );
  const lines = [
    `${plural(staticBranches, "static branch", "static branches")}; the busiest ${withCommas(footprint)} make 90% of the executions.`,
    `One-way branches make ${percent(oneWay.wholeTrace, whole.branches)} of them, or ${percent(oneWay.soFar, whole.branches)} counting each until it first turns.`,
  ];
  if (whole.mispredictions === 0) return lines;
  const byWindow =
    windows.length > 1
      ? ` In the mean of ${windows.length} windows: ${meanOf("worst8")} and ${meanOf("worst16")}.`
      : "";
  const rows = worst.map(({ address, executions, taken, mispredictions }) => [
    ...[address, withCommas(executions), percent(taken, executions), withCommas(mispredictions)],
    ...[percent(mispredictions, executions), percent(mispredictions, whole.mispredictions)],
  ]);
  return [
    ...lines,
    `The worst 8 cause ${percent(concentration.worst8, whole.mispredictions)} of the misses, and the worst 16 ${percent(concentration.worst16, whole.mispredictions)}.${byWindow}`,
    ...(rows.length > 0
      ? ["", ...table([["worst branches", "executions", "taken", "misses", "miss rate", "of all misses"], ...rows])]
      : []),
  ];
}

function describeBias({ classes, roles, counters, streams }: BiasAnalysis, whole: Share): string[] {
  const inWords = <T>(values: Readonly<Record<string, T>>): [string, T][] =>
    Object.entries(values).map(([key, value]) => [BIAS_WORDS[key as keyof typeof BIAS_WORDS], value]);
  const changes = inWords(roles).map(([name, role]) => `${withCommas(role.changes)} from ${name}`);
  return [
    ...shareTable("bias class", Object.fromEntries(inWords(classes)), whole),
    ...shareTable("at its counter", Object.fromEntries(inWords(roles)), whole),
    `${plural(streams, "stream")} use ${plural(counters, "counter")}. Changes of class: ${changes.join(", ")}.`,
  ];
}

export function describeAnalysis(analysis: TraceAnalysis, whole: Share): string[] {
  const { bias, aliasing, histories, sources, census } = analysis;
  const lines = describeBranches(analysis, whole);
  if (bias && aliasing) {
    const [aliased, destructive, constructive] = [aliasing.aliased, aliasing.destructive, aliasing.constructive].map(
      (count) => percent(count, whole.branches),
    );
    lines.push(
      ...describeBias(bias, whole),
      "",
      `Aliasing: ${aliased} of the branches follow another at their counter.`,
      `${destructive} miss where a counter of their own would hit, and ${constructive} hit where it would miss.`,
    );
  } else lines.push("", "There are no bias classes or aliasing: the model's explain() names no single counter.");
  if (histories) {
    const { transitional, steady, ownerChanges } = histories;
    lines.push(
      ...shareTable("history", { transitional, steady }, whole),
      `A history changed owner ${plural(ownerChanges, "time")}.`,
    );
  }
  if (sources) lines.push(...shareTable("answered by", sources, whole));
  const states = Object.entries(census ?? {}).map(([state, count]) => `${withCommas(count)} ${state}`);
  return indent([...lines, ...(census ? [`Entries at the end: ${states.join(", ")}.`] : [])]).map((line) =>
    line.trimEnd(),
  );
}
