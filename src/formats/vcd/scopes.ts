import { LatchworkError } from "../../netlist/errors.js";
import { suggestNames } from "../../netlist/spelling.js";
import { type DumpSignal, pathOf } from "./declarations.js";
import type { Playback } from "./playback.js";

/** The signals in and below a scope, by their paths from it. `""` is the whole dump. */
export function signalsUnder({ signals, file }: Playback, scope: string): Map<string, DumpSignal> {
  const prefix = scope === "" ? "" : `${scope}.`;
  const found = new Map<string, DumpSignal>();
  for (const signal of signals) {
    const fullPath = pathOf(signal);
    if (!fullPath.startsWith(prefix)) continue;
    const name = fullPath.slice(prefix.length);
    let path = name;
    // Two variables of one name, such as two slices of a bus, must both be compared.
    for (let copy = 2; found.has(path); copy++) path = `${name} (${copy})`;
    found.set(path, signal);
  }
  if (found.size > 0 || scope === "") return found;
  throw new LatchworkError(
    `this dump has no scope "${scope}"`,
    suggestNames(scope, new Set(signals.map((signal) => signal.scope.join("."))), "scopes"),
    { file, line: 0 },
  );
}

/** The scope under which most of `paths` are found; the outermost of those that tie. */
export function bestScope(
  { signals }: Playback,
  paths: { has(path: string): boolean },
): { scope: string; matches: number } {
  const votes = new Map<string, number>();
  for (const { scope, name } of signals) {
    for (let depth = 0; depth <= scope.length; depth++) {
      const key = scope.slice(0, depth).join(".");
      if (paths.has([...scope.slice(depth), name].join("."))) votes.set(key, (votes.get(key) ?? 0) + 1);
    }
  }
  let best = { scope: "", matches: 0 };
  for (const [scope, matches] of votes)
    if (matches > best.matches || (matches === best.matches && scope.length < best.scope.length))
      best = { scope, matches };
  return best;
}

/** The whole dump, and then each scope that wraps nearly all of it, as a test bench wraps a design. */
export function outerScopes({ signals }: Playback): string[] {
  const scopes = [""];
  for (let depth = 1; depth <= 4; depth++) {
    const sizes = new Map<string, number>();
    for (const { scope } of signals) {
      if (scope.length < depth) continue;
      const outer = scope.slice(0, depth).join(".");
      sizes.set(outer, (sizes.get(outer) ?? 0) + 1);
    }
    for (const [scope, size] of sizes) if (3 * size > signals.length) scopes.push(scope);
  }
  return scopes;
}
