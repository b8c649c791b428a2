import { createRequire } from "node:module";
import type { Grammar, MatchResult } from "ohm-js";

/** A grammar that is compiled when first used, since that and loading ohm-js take longer than a short run does. */
export function lazyGrammar<T>(source: string, prepare: (grammar: Grammar) => T): () => T {
  let prepared: T | undefined;
  const ohm = (): typeof import("ohm-js") => createRequire(import.meta.url)("ohm-js") as typeof import("ohm-js");
  return () => (prepared ??= prepare(ohm().grammar(source)));
}

/** Where a match failed, and what could have stood there. */
export function failureOf(match: MatchResult): { position: number; expected: string } {
  const failed = match as unknown as { getRightmostFailurePosition(): number; getExpectedText(): string };
  return { position: failed.getRightmostFailurePosition(), expected: failed.getExpectedText() };
}
