// The cycles of a graph whose mean latency is least. All arithmetic is on whole numbers, so ties are exact.

type Graph = readonly (readonly { readonly latency: number; readonly to: number }[])[];
type Successors = readonly (readonly number[])[];

interface Mean {
  readonly total: number;
  readonly count: number;
}

const NONE = -1;

/** The least mean among the cycles that the chosen arcs form, if they form any. */
function meanOfChosen(graph: Graph, chosen: Int32Array): Mean | undefined {
  const walkOf = new Int32Array(graph.length).fill(NONE);
  let least: Mean | undefined;
  for (let start = 0; start < graph.length; start++) {
    let node = start;
    for (; walkOf[node] === NONE && chosen[node] !== NONE; node = graph[node][chosen[node]].to) walkOf[node] = start;
    if (walkOf[node] !== start) continue;
    let [total, count] = [0, 0];
    for (let at = node; count === 0 || at !== node; at = graph[at][chosen[at]].to, count++)
      total += graph[at][chosen[at]].latency;
    if (!least || total * least.count < least.total * count) least = { total, count };
  }
  return least;
}

/**
 * Bellman and Ford's relaxation, with `mean` taken off every latency. A cycle among the arcs that last lowered each node's
 * distance has a smaller mean. If the distances settle there is none, and the arcs without slack hold the cycles that equal it.
 */
function tryMean(graph: Graph, { total, count }: Mean): { smaller: Mean } | { tight: Successors } {
  const distances = new Float64Array(graph.length);
  const chosen = new Int32Array(graph.length).fill(NONE);
  const through = ({ latency, to }: Graph[number][number]): number => count * latency - total + distances[to];
  for (let changed = true; changed;) {
    changed = false;
    for (let node = graph.length - 1; node >= 0; node--)
      for (let arc = 0; arc < graph[node].length; arc++) {
        const distance = through(graph[node][arc]);
        if (distance >= distances[node]) continue;
        distances[node] = distance;
        chosen[node] = arc;
        changed = true;
      }
    const smaller = meanOfChosen(graph, chosen);
    if (smaller) return { smaller };
  }
  return {
    tight: graph.map((arcs, node) => arcs.filter((arc) => through(arc) === distances[node]).map(({ to }) => to)),
  };
}

/** The nodes that are left once those that nothing leads to have gone, again and again. Every cycle lies among them. */
function nodesAfterCycles(successors: Successors): number[] {
  const entries = new Int32Array(successors.length);
  for (const each of successors) for (const to of each) entries[to]++;
  const gone = [...entries.keys()].filter((node) => entries[node] === 0);
  for (const node of gone) for (const to of successors[node]) if (--entries[to] === 0) gone.push(to);
  return [...entries.keys()].filter((node) => entries[node] > 0);
}

/** The simple cycles that begin with `prefix`, do not go on to any of `barred`, and have their lowest node first. */
interface Family {
  readonly prefix: readonly number[];
  readonly barred: readonly number[];
}

function shortestIn(successors: Successors, { prefix, barred }: Family, longest: number): number[] | undefined {
  const [first, last] = [prefix[0], prefix.at(-1)!];
  const before = new Map(prefix.map((node, at) => [node, prefix[at - 1] ?? NONE]));
  for (let frontier = [last], length = prefix.length; frontier.length > 0 && length <= longest; length++) {
    const next: number[] = [];
    for (const node of frontier)
      for (const to of successors[node]) {
        if (node === last && barred.includes(to)) continue;
        if (to === first) {
          const path: number[] = [];
          for (let at = node; at !== NONE; at = before.get(at)!) path.push(at);
          return path.reverse();
        }
        if (to > first && !before.has(to)) {
          before.set(to, node);
          next.push(to);
        }
      }
    frontier = next;
  }
  return undefined;
}

/** There may be exponentially many cycles, so each one that is taken splits its family, as in Yen's shortest paths. */
function shortestCycles(successors: Successors, most: number): number[][] {
  const found: number[][] = [];
  const candidates: { family: Family; cycle: number[] }[] = [];
  const consider = (family: Family): void => {
    const wanted = most - found.length;
    const cycle = shortestIn(successors, family, (candidates[wanted - 1]?.cycle.length ?? Infinity) - 1);
    if (!cycle) return;
    candidates.splice(candidates.findLastIndex((each) => each.cycle.length <= cycle.length) + 1, 0, { family, cycle });
    candidates.splice(wanted);
  };
  for (const node of nodesAfterCycles(successors)) consider({ prefix: [node], barred: [] });
  while (candidates.length > 0) {
    const { family, cycle } = candidates.shift()!;
    if (found.push(cycle) === most) break;
    for (let kept = family.prefix.length; kept <= cycle.length; kept++) {
      const earlier = kept === family.prefix.length ? family.barred : [];
      consider({ prefix: cycle.slice(0, kept), barred: [...earlier, cycle[kept % cycle.length]] });
    }
  }
  return found;
}

/** Up to `most` simple cycles of the least mean, as lists of nodes, the shortest first. Every node needs an arc. */
export function leastMeanCycles(graph: Graph, most: number): number[][] {
  // The first guess is the best cycle that the first arcs form.
  let trial = tryMean(graph, meanOfChosen(graph, new Int32Array(graph.length))!);
  while ("smaller" in trial) trial = tryMean(graph, trial.smaller);
  return shortestCycles(trial.tight, most);
}
