import { LatchworkError } from "../errors.js";
import { pathIn } from "../names.js";
import { suggestNames } from "../spelling.js";
import { type Time, toPicoseconds } from "../time.js";
import { Role } from "../library/library.js";
import { EDGES, type Element, type Node, nodeOf, type TimingGraph } from "./graph.js";

/** How far apart one clock edge may reach any two cells, or how late it reaches each named register or instance. */
export type Skew = Time | Readonly<Record<string, Time>>;

export const isNamedSkew = (skew: Skew | undefined): skew is Readonly<Record<string, Time>> =>
  typeof skew === "object" && skew !== null && !Array.isArray(skew);

/** The skew that may lie between any two cells, in picoseconds. */
export const generalSkew = (skew: Skew = 0): number => (isNamedSkew(skew) ? 0 : toPicoseconds(skew));

export function clockPinsOf(graph: TimingGraph, element: Element): Node[] {
  const pins = new Set<Node>();
  for (let arc = element.firstArc; arc < element.endArc; arc++)
    if (graph.roleIn(element, arc) === Role.launch) pins.add(nodeOf(graph.from[arc]));
  for (const { clock } of graph.checksOf(element)) pins.add(nodeOf(clock));
  return [...pins];
}

export function delayClock(graph: TimingGraph, element: Element, delay: number): void {
  for (const pin of clockPinsOf(graph, element)) {
    for (const edge of EDGES) {
      graph.early[graph.pinAt(pin)!.wire + edge] += delay;
      graph.late[graph.pinAt(pin)!.wire + edge] += delay;
    }
  }
}

/** The names that cover an element, its own first: `core.pc[3]`, `core.pc`, `core`. */
function namesOf(graph: TimingGraph, element: Element): string[] {
  const { scopes } = graph.netlist;
  const own = graph.elementName(element);
  const names = [own, own.replace(/\[\d+\]$/, "")];
  for (let scope = element.scope; scope > 0; scope = scopes[scope].parent)
    names.push(pathIn(scopes, scopes[scope].parent, scopes[scope].name));
  return names;
}

/** The closest name wins. */
export function applyNamedSkew(graph: TimingGraph, skew: Readonly<Record<string, Time>>): void {
  const known = new Set<string>();
  for (const element of graph.elements) {
    if (clockPinsOf(graph, element).length === 0) continue;
    const names = namesOf(graph, element);
    const closest = names.find((name) => Object.hasOwn(skew, name));
    if (closest !== undefined) delayClock(graph, element, toPicoseconds(skew[closest]));
    for (const name of names) known.add(name);
  }
  const stranger = Object.keys(skew).find((name) => !known.has(name));
  if (stranger === undefined) return;
  const words = [...known].filter((name) => !name.endsWith("]"));
  throw new LatchworkError(
    `${graph.netlist.name} has no clocked cell or instance "${stranger}" to skew`,
    suggestNames(stranger, words, "names"),
  );
}
