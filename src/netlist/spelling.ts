import { LatchworkError, listSome, showHostValue } from "./errors.js";

function editDistance(a: string, b: string): number {
  let row = Array.from({ length: b.length + 1 }, (_, index) => index);
  for (let i = 1; i <= a.length; i++) {
    const next = [i];
    for (let j = 1; j <= b.length; j++) {
      next[j] = Math.min(row[j] + 1, next[j - 1] + 1, row[j - 1] + (a[i - 1] === b[j - 1] ? 0 : 1));
    }
    row = next;
  }
  return row[b.length];
}

export function closestName(wanted: string, known: readonly string[]): string | undefined {
  let best: string | undefined;
  let bestDistance = Math.min(3, Math.floor(wanted.length / 2)) + 1;
  for (const name of known) {
    if (Math.abs(name.length - wanted.length) >= bestDistance) continue;
    const distance = editDistance(wanted.toLowerCase(), name.toLowerCase());
    if (distance < bestDistance) [best, bestDistance] = [name, distance];
  }
  return best;
}

/** The cure for a name that does not exist: the nearest spelling, then the names that do. */
export function suggestNames(wanted: string, known: Iterable<string>, nouns: string): string {
  const names = [...new Set(known)];
  if (names.length === 0) return `There are no ${nouns}.`;
  const closest = closestName(wanted, names);
  return `${closest === undefined ? "" : `Did you mean "${closest}"? `}The ${nouns} are: ${listSome(names, 40)}.`;
}

/** The first key of `options` that is not among `known`, with its cure. A misspelt option must not pass unnoticed. */
export function findUnknownOption(options: object, known: readonly string[]): [string, string] | undefined {
  const key = Object.keys(options).find((name) => !known.includes(name));
  return key === undefined ? undefined : [`unknown option "${key}"`, suggestNames(key, known, "options")];
}

export function refuseUnknownOptions(options: object, known: readonly string[]): void {
  const unknown = findUnknownOption(options, known);
  if (unknown) throw new LatchworkError(...unknown);
}

export function refuseUnknownChoices(options: object, choices: Readonly<Record<string, readonly unknown[]>>): void {
  for (const [name, allowed] of Object.entries(choices)) {
    const value = (options as Record<string, unknown>)[name];
    if (value === undefined || allowed.includes(value)) continue;
    throw new LatchworkError(
      `${name} cannot be ${showHostValue(value)}`,
      `Use ${allowed.map(showHostValue).join(" or ")}.`,
    );
  }
}
