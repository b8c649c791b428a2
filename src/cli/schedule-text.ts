// A state diagram and its cycles, as lines to print and as a picture to draw.
import type { BestCycles, LatencyCycle, StateDiagram } from "../models/pipelines/collisions.js";
import { LatchworkError, plural } from "../netlist/errors.js";
import type { StatePicture } from "../report/save-state-diagram.js";
import { warn } from "./output.js";
import { andMore } from "./text.js";

const MOST_STATES_LISTED = 64;
/** Beyond this a picture is a tangle, and slow to lay out. */
const MOST_ARCS_DRAWN = 120;
/** With more states, the arcs back to the first would hide the others. */
const MOST_STATES_WITH_RETURNS = 12;

export const showState = (state: string): string => state || "empty";

/** The last arc of a state stands for any longer latency too. */
const showLatency = (latency: number, state: string): string => `${latency}${latency > state.length ? "+" : ""}`;

export function showAverage({ latencies, average }: LatencyCycle): string {
  const total = latencies.reduce((sum, each) => sum + each);
  return Number.isInteger(4 * average) ? `${average}` : `${total}/${latencies.length} = ${average.toFixed(3)}`;
}

export const showCycle = ({ latencies, states }: LatencyCycle): string =>
  `(${latencies.join(", ")}) through ${states.map(showState).join(", ")}`;

export function describeDiagram({ states, arcs }: StateDiagram): string[] {
  const lines = states.slice(0, MOST_STATES_LISTED).map((state, at) => {
    const leaving = arcs[at].map(({ latency, to }) => `${showLatency(latency, state)} -> ${showState(states[to])}`);
    return `  ${showState(state)}:  ${leaving.join(",  ")}`;
  });
  return [
    `State diagram, ${plural(states.length, "state")}:`,
    ...lines,
    ...andMore(states.length - lines.length, "  "),
  ];
}

/** The arcs that an empty pipe takes if it keeps to a cycle's latencies, as [state, latency]. They lead into the cycle. */
function arcsInto({ states, arcs }: StateDiagram, { states: onCycle, latencies }: LatencyCycle): [string, number][] {
  const taken: [string, number][] = [];
  for (let state = 0; !onCycle.includes(states[state]);) {
    const wanted = latencies[taken.length % latencies.length];
    taken.push([states[state], wanted]);
    state = arcs[state].find(({ latency }) => latency === wanted)!.to;
  }
  return taken;
}

/** The whole diagram if it is small, or else the first best cycle and a way into it. */
export function pictureOf({ states, arcs }: StateDiagram, { cycles: [best] }: BestCycles): StatePicture {
  const marked = new Map(best.states.map((state, at) => [state, best.latencies[at]]));
  const isReturn = (latency: number): boolean => latency > states[0].length;
  const hasReturns = states.length <= MOST_STATES_WITH_RETURNS;
  const isWhole = arcs.reduce((count, leaving) => count + leaving.length - 1, 0) <= MOST_ARCS_DRAWN;
  const wayIn = arcsInto({ states, arcs }, best);
  const isOnWayIn = (state: string, latency: number): boolean =>
    wayIn.some(([from, by]) => from === state && by === latency);
  const shown = isWhole ? states : [...new Set([...wayIn.map(([state]) => state), ...best.states])];
  if (shown.length > MOST_ARCS_DRAWN)
    throw new LatchworkError(
      `the best cycle has ${plural(best.states.length, "state")}, too many to draw`,
      "Leave out -o.",
    );
  if (!isWhole) warn(`${plural(states.length, "state")} are too many to draw, so the picture has only the best cycle`);
  const drawn = shown.flatMap((state, from) =>
    arcs[states.indexOf(state)]
      .map(({ latency, to }) => ({ latency, to: shown.indexOf(states[to]), isMarked: marked.get(state) === latency }))
      .filter(
        ({ latency, isMarked }) => isMarked || (isWhole ? hasReturns || !isReturn(latency) : isOnWayIn(state, latency)),
      )
      .map(({ latency, to, isMarked }) => ({ from, to, isMarked, label: showLatency(latency, state) })),
  );
  return {
    title: `Collision vector ${showState(states[0])}`,
    notes: [
      `Best cycle (${best.latencies.join(", ")}), average latency ${showAverage(best)}`,
      ...(isWhole ? [] : [`Only it and a way in are shown, of ${plural(states.length, "state")}.`]),
      ...(hasReturns ? [] : [`From every state, ${states[0].length + 1}+ leads back to the first.`]),
    ],
    states: shown.map((state) => ({ label: showState(state), isMarked: marked.has(state) })),
    arcs: drawn,
  };
}
