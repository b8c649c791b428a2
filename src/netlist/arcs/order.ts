import { findDeclaredLoopNets } from "../graph.js";
import { IntList } from "../int-list.js";
import type { Node, TimingGraph } from "./graph.js";

interface NodeOrder {
  /** Each node comes after those that lead to it, except along the arcs that close a loop. */
  readonly nodes: Int32Array;
  readonly closing: readonly number[];
}

/** Follows the arcs with one of `roles`. A loop that the user declared is opened at the wire that declares it. */
export function orderNodes(graph: TimingGraph, roles: number): NodeOrder {
  const { start, items } = graph.incoming;
  const [from, role] = [graph.from, graph.role];
  const [OPEN, DONE] = [1, 2];
  const state = new Uint8Array(graph.nodeCount);
  const cursor = start.slice();
  const [order, path] = [new IntList(), new IntList()];
  const closing: number[] = [];
  const visit = (root: Node): void => {
    state[root] = OPEN;
    for (path.push(root); path.length > 0;) {
      const node = path.items[path.length - 1];
      if (cursor[node] === start[node + 1]) {
        state[node] = DONE;
        order.push(path.pop());
        continue;
      }
      const arc = items[cursor[node]++];
      const before = from[arc] >> 1;
      if (((roles >> role[arc]) & 1) === 0 || state[before] === DONE) continue;
      if (state[before] === OPEN) closing.push(arc);
      else {
        state[before] = OPEN;
        path.push(before);
      }
    }
  };
  for (const net of findDeclaredLoopNets(graph.netlist)) if (state[net] === 0) visit(net);
  for (let node = 0; node < state.length; node++) if (state[node] === 0) visit(node);
  return { nodes: order.toArray(), closing };
}

/** Marks `roots` and all that they lead to, or that leads to them, along arcs with one of `roles`. */
export function markReach(
  graph: TimingGraph,
  roots: Iterable<Node>,
  direction: "forwards" | "backwards",
  roles: number,
  stopsAt: (node: Node) => boolean = () => false,
): Uint8Array {
  const { start, items } = direction === "forwards" ? graph.outgoing : graph.incoming;
  const far = direction === "forwards" ? graph.to : graph.from;
  const reached = new Uint8Array(graph.nodeCount);
  for (const pending = [...roots]; pending.length > 0;) {
    const node = pending.pop()!;
    if (reached[node]) continue;
    reached[node] = 1;
    if (stopsAt(node)) continue;
    for (let at = start[node]; at < start[node + 1]; at++)
      if (graph.hasRole(items[at], roles)) pending.push(far[items[at]] >> 1);
  }
  return reached;
}
