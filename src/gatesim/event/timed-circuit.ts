// Turns what static timing knows of a netlist into what the event engine runs, so that the two cannot disagree.
import { buildTimingGraph } from "../../netlist/arcs/build.js";
import { Constants } from "../../netlist/arcs/constants.js";
import { nodeOf, type TimingGraph } from "../../netlist/arcs/graph.js";
import { applyLibraryDelays } from "../../netlist/arcs/library-delays.js";
import { applyNamedSkew, delayClock, generalSkew, isNamedSkew, type Skew } from "../../netlist/arcs/skew.js";
import { computeDelays, type Corner, type DelayModel, longestPath, type NetDelays } from "../../netlist/delays.js";
import { combinationalPins } from "../../netlist/graph.js";
import type { Netlist } from "../../netlist/netlist.js";
import { Random } from "../random.js";
import type { PathArc } from "./path-delays.js";
import { Planner } from "./planner.js";
import { Rewiring } from "./rewiring.js";
import type { PulseLimit, Window } from "./timing-checks.js";

interface DelaySettings {
  readonly model: DelayModel;
  readonly corner: Corner;
  readonly skew: Skew;
  readonly jitter: number;
  /** A percentage. */
  readonly spread: number;
  readonly seed: number;
}

export interface TimedCircuit {
  /** The user's netlist, with delay lines added after its own nets and cells. */
  readonly netlist: Netlist;
  readonly original: Netlist;
  readonly delays: NetDelays;
  /** For each line whose delay depends on which input has changed. */
  readonly paths: ReadonlyMap<number, readonly PathArc[]>;
  readonly windows: readonly Window[];
  readonly pulses: readonly PulseLimit[];
  readonly longestPath: number;
}

/** Limits of 0, such as a synchroniser's, are what every cell has without delays. */
export const hasOwnLimits = ({ cells }: Netlist): boolean =>
  cells.details.some((details) => details?.limits && Object.values(details.limits).some((limit) => limit !== 0));

/** Each cell gets all of the skew or none, since the worst cases lie at the ends. A clock's own dividers get none. */
function scatterSkew(graph: TimingGraph, skew: number, seed: number): void {
  const { netlist } = graph;
  const { first, end } = combinationalPins(netlist);
  const inTree = new Set(graph.checks.map(({ clock }) => graph.netAt(nodeOf(clock))));
  const loops = new Set(graph.elements.map(({ loop }) => loop));
  for (const net of inTree)
    for (let pin = first[net]; pin < end[net] && !loops.has(net); pin++) inTree.add(netlist.cells.inputs[pin]);
  const random = new Random(seed);
  for (const element of graph.elements) {
    const makesClock = element.pins.some((pin) => graph.pinAt(pin)!.drivesNet && inTree.has(graph.netAt(pin)));
    if (!makesClock && random.chance(0.5)) delayClock(graph, element, skew);
  }
}

/** Each delay gets its own factor for the whole run. It is rounded towards the usual value, so that it stays in range. */
function spreadDelays(delays: Float64Array, spread: number, random: Random): void {
  for (let index = 0; index < delays.length; index++)
    delays[index] += Math.trunc((delays[index] * spread * (random.word() / 2 ** 31 - 1)) / 100);
}

function plan(netlist: Netlist, { model, corner, skew, jitter, spread, seed }: DelaySettings): TimedCircuit {
  const own = computeDelays(netlist, model, corner);
  const random = new Random(seed);
  if (spread > 0) for (const delays of [own.rise, own.fall]) spreadDelays(delays, spread, random);
  const scatter = generalSkew(skew);
  const isPlain = model === "zero" && !isNamedSkew(skew) && scatter + jitter === 0 && !hasOwnLimits(netlist);
  if (isPlain || netlist.cellCount === 0)
    return {
      netlist,
      original: netlist,
      delays: own,
      paths: new Map(),
      windows: [],
      pulses: [],
      longestPath: longestPath(netlist, own),
    };
  const graph = buildTimingGraph(netlist, model, corner, "without gates");
  if (netlist.scopes.some((scope) => scope.libraryCell)) new Constants(graph, new Map()).disableArcs();
  applyLibraryDelays(graph, model);
  graph.keepCorner(corner);
  for (const { libraryCell, firstArc, endArc } of spread > 0 ? graph.elements : [])
    if (libraryCell) spreadDelays(graph.late.subarray(firstArc, endArc), spread, random);
  if (isNamedSkew(skew)) applyNamedSkew(graph, skew);
  else if (scatter > 0) scatterSkew(graph, scatter, seed);
  const wiring = new Rewiring(netlist, own);
  const planner = new Planner(graph, wiring, corner);
  if (scatter + jitter > 0) planner.delayInputs(scatter + jitter);
  for (const element of graph.elements) planner.plan(element);
  const { paths, windows, pulses } = planner;
  const rewired = wiring.finish();
  return {
    ...rewired,
    original: netlist,
    paths,
    windows,
    pulses,
    longestPath: longestPath(netlist, rewired.delays) + scatter + jitter,
  };
}

const latest = new WeakMap<Netlist, { key: string; circuit: TimedCircuit }>();

/** Tests and fault runs start one simulation after another with the same settings. */
export function timedCircuit(netlist: Netlist, settings: DelaySettings): TimedCircuit {
  const key = JSON.stringify({ ...settings, seed: (settings.skew || settings.spread) && settings.seed });
  if (latest.get(netlist)?.key !== key) latest.set(netlist, { key, circuit: plan(netlist, settings) });
  return latest.get(netlist)!.circuit;
}
