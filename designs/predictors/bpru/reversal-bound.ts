import type { TraceRecord } from "latchwork";
import { type GuessParameters, type InputGuess, RegisterGuessesModel } from "../bpvp/register-guesses-model.js";
import { extendPath } from "./model.js";
import type { BpruParameters } from "./parameters.js";

/** What the branches that are reversed together have in common. */
export type ReversalKey = "value" | "producer" | "valueAndBranch" | "valueAndProducer" | "valueProducerAndPath";

/** The misses that reversal with hindsight would leave. */
export interface ReversalBound {
  /** The conditional branches. */
  readonly branches: number;
  /** Of BPVP alone, with no reversal and no gshare. */
  readonly mispredictions: number;
  /** What is left of those when branches are grouped by each key. */
  readonly afterReversal: Readonly<Record<ReversalKey, number>>;
}

type Group = number | string;

const GROUPINGS: Readonly<Record<ReversalKey, (guess: InputGuess, pc: number, path: number) => Group>> = {
  value: ({ value }) => value,
  producer: ({ producer }) => producer,
  valueAndBranch: ({ value }, pc) => `${value} ${pc}`,
  valueAndProducer: ({ value, producer }) => `${value} ${producer}`,
  valueProducerAndPath: ({ value, producer }, _, path) => `${value} ${producer} ${path}`,
};

/**
 * What hindsight could do for BPVP. Branches whose inputs are not confident are grouped by a key, and each group that was wrong
 * more often than right is reversed. Memory grows with the number of groups.
 */
export function reversalBound(
  records: Iterable<TraceRecord>,
  parameters: GuessParameters & Pick<BpruParameters, "pathBits">,
): ReversalBound {
  const registers = new RegisterGuessesModel(parameters);
  // A group's gain is its wrong branches less its right ones, whether or not their values were right.
  const tallies = Object.entries(GROUPINGS).map(([key, groupOf]) => ({
    key,
    groupOf,
    gains: new Map<Group, number>(),
  }));
  let [branches, mispredictions, path] = [0, 0, 0];
  for (const record of records) {
    if (record.kind === "conditional") {
      const guess = registers.guessFor(record);
      const wasWrong = guess.outcome !== record.taken;
      branches++;
      if (wasWrong) mispredictions++;
      if (!guess.confident)
        for (const { groupOf, gains } of tallies) {
          const group = groupOf(guess, record.pc, path);
          gains.set(group, (gains.get(group) ?? 0) + (wasWrong ? 1 : -1));
        }
    }
    registers.update(record);
    path = extendPath(path, record, parameters.pathBits);
  }
  const left = tallies.map(({ key, gains }) => [key, mispredictions - sumOfPositive(gains.values())]);
  return { branches, mispredictions, afterReversal: Object.fromEntries(left) as Record<ReversalKey, number> };
}

function sumOfPositive(gains: Iterable<number>): number {
  let sum = 0;
  for (const gain of gains) if (gain > 0) sum += gain;
  return sum;
}
