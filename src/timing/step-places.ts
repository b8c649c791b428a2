import type { Node, TimingGraph } from "../netlist/arcs/graph.js";
import type { Net } from "../netlist/logic.js";
import type { PathStep } from "./report-types.js";

/** The node of the timing graph behind each step, which the public report leaves out. */
const stepNodes = new WeakMap<PathStep, { graph: TimingGraph; node: Node }>();

export function atNode(graph: TimingGraph, node: Node, step: PathStep): PathStep {
  stepNodes.set(step, { graph, node });
  return step;
}

/** The net that changes in a step and, at a pin, a cell of the element that the pin is on. */
export function placeOfStep(step: PathStep): { net: Net; cell: number | undefined } {
  const { graph, node } = stepNodes.get(step)!;
  return { net: graph.netAt(node), cell: graph.pinAt(node)?.element?.cells[0] };
}
