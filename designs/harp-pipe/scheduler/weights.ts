import type { Block, Exit } from "./blocks.js";

/** A block with a guess at how often it runs, for each time that its procedure does. */
export interface WeighedBlock extends Block {
  readonly weight: number;
}

/** The chance that a branch keeps its loop going. */
const STAYS_IN_LOOP = 0.85;
const SWEEPS = 200;

/** Guesses from the shape of the code alone: a branch backwards closes a loop, and one out of a loop is seldom taken. */
export function weighed(blocks: readonly Block[], entries: ReadonlySet<string>): WeighedBlock[] {
  const places = new Map(blocks.map(({ label }, place) => [label, place]));
  const placeOf = ({ to, via, returnTo }: Exit): number => places.get((via ? returnTo : to)!) ?? Infinity;
  const loops = blocks.flatMap(({ exits }, last) =>
    exits.map((exit) => [placeOf(exit), last]).filter(([first]) => first <= last),
  );
  const withChances = blocks.map((block, place): Block => {
    const [first, last] =
      loops.filter((loop) => loop[0] <= place && place <= loop[1]).sort((a, b) => a[1] - a[0] - (b[1] - b[0]))[0] ?? [];
    const odds = block.exits.map((exit) => {
      const leaves = placeOf(exit) < first || placeOf(exit) > last;
      return exit.chance * (leaves ? 1 - STAYS_IN_LOOP : STAYS_IN_LOOP);
    });
    const total = odds.reduce((sum, each) => sum + each, 0);
    return { ...block, exits: block.exits.map((exit, index) => ({ ...exit, chance: odds[index] / total })) };
  });

  const called = new Set(blocks.flatMap(({ exits }) => exits.flatMap(({ via, to }) => (via ? to : []))));
  const inflows = blocks.map(() => [] as [from: number, chance: number][]);
  withChances.forEach(({ exits }, from) => exits.forEach((exit) => inflows[placeOf(exit)]?.push([from, exit.chance])));
  const weights = blocks.map(() => 0);
  for (let sweep = 0; sweep < SWEEPS; sweep++) {
    blocks.forEach(({ label }, place) => {
      const start = Number(entries.has(label) || called.has(label));
      weights[place] = inflows[place].reduce((sum, [from, chance]) => sum + weights[from] * chance, start);
    });
  }
  return withChances.map((block, place) => ({ ...block, weight: weights[place] }));
}
