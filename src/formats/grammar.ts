import { existsSync, readFileSync } from "node:fs";
import { createRequire } from "node:module";
import type { Grammar, MatchResult } from "ohm-js";

type Ohm = typeof import("ohm-js") & { makeRecipe(recipe: string): Grammar };

/** Compiling a grammar takes longer than parsing most files, so the build leaves each one's recipe beside the bundle. */
function compile(source: string): Grammar {
  const ohm = createRequire(import.meta.url)("ohm-js") as Ohm;
  const recipe = new URL(`${/\w+/.exec(source)![0]}.ohm.json`, import.meta.url);
  return existsSync(recipe) ? ohm.makeRecipe(readFileSync(recipe, "utf8")) : ohm.grammar(source);
}

/** A grammar that is loaded, with ohm-js itself, only when it is first used. */
export function lazyGrammar<T>(source: string, prepare: (grammar: Grammar) => T): () => T {
  let prepared: T | undefined;
  return () => (prepared ??= prepare(compile(source)));
}

/** Where a match failed, and what could have stood there. */
export function failureOf(match: MatchResult): { position: number; expected: string } {
  const failed = match as unknown as { getRightmostFailurePosition(): number; getExpectedText(): string };
  return { position: failed.getRightmostFailurePosition(), expected: failed.getExpectedText() };
}
