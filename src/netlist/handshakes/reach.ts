import type { Vertex } from "../arcs/graph.js";
import type { Grouping } from "../int-list.js";

/** A breadth-first search that goes only as far as it is asked, and takes up again where it stopped. */
export class Reach {
  /** One bit for each vertex, since a search is kept for each channel. */
  private readonly seen: Uint8Array;
  private level: Vertex[];

  /** It goes on from the `starts` and from each vertex that is not barred. */
  constructor(
    private readonly arcs: Grouping,
    starts: readonly Vertex[],
    private readonly isBarred: (vertex: Vertex) => boolean,
    private readonly onStep?: (from: Vertex, to: Vertex) => void,
  ) {
    this.seen = new Uint8Array((arcs.start.length >> 3) + 1);
    this.level = [...starts];
    for (const vertex of starts) this.seen[vertex >> 3] |= 1 << (vertex & 7);
  }

  has(vertex: Vertex): boolean {
    return ((this.seen[vertex >> 3] >> (vertex & 7)) & 1) === 1;
  }

  /** Searches until it has seen one of these, and says whether it has. */
  findsAny(wanted: readonly Vertex[]): boolean {
    while (!wanted.some((vertex) => this.has(vertex))) {
      if (this.level.length === 0) return false;
      this.widen();
    }
    return true;
  }

  private widen(): void {
    const { start, items } = this.arcs;
    const next: Vertex[] = [];
    for (const from of this.level)
      for (let arc = start[from]; arc < start[from + 1]; arc++) {
        const to = items[arc];
        if (this.has(to)) continue;
        this.seen[to >> 3] |= 1 << (to & 7);
        this.onStep?.(from, to);
        if (!this.isBarred(to)) next.push(to);
      }
    this.level = next;
  }
}
