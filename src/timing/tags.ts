import type { Vertex } from "../netlist/arcs/graph.js";
import { type ClockArrival, spreadOf } from "./clock-arrivals.js";
import type { Exceptions, Progress } from "./exceptions.js";
import { type ClockEdge, TOLERANCE } from "./schedule.js";

export type Origin = "flipFlop" | "latch" | "port" | "clock";

/** All that a check needs to know of a path's past. Of the paths with one tag, only the worst matters. */
export interface Tag {
  readonly id: number;
  readonly launch: ClockEdge;
  readonly origin: Origin;
  readonly progress: Progress;
  /** The last point of the launching clock's way that a capturing clock could share, if sharing it could matter. */
  readonly anchor?: ClockArrival;
  /** The same tag without an anchor. */
  readonly family: number;
}

export class Tags {
  readonly list: Tag[] = [];
  hasAnchors: boolean = false;
  private readonly known: Map<ClockArrival | undefined, Map<string, Tag>> = new Map();

  constructor(readonly exceptions: Exceptions) {}

  of(launch: ClockEdge, origin: Origin, progress: Progress, clock?: ClockArrival): Tag {
    const anchor = clock && spreadOf(clock) > TOLERANCE ? clock : undefined;
    const key = `${launch} ${origin} ${progress.id}`;
    if (!this.known.has(anchor)) this.known.set(anchor, new Map());
    const byKey = this.known.get(anchor)!;
    if (!byKey.has(key)) {
      const family = anchor ? this.of(launch, origin, progress).id : this.list.length;
      byKey.set(key, { id: this.list.length, launch, origin, progress, anchor, family });
      this.list.push(byKey.get(key)!);
      this.hasAnchors ||= anchor !== undefined;
    }
    return byKey.get(key)!;
  }

  /** What a tag becomes at a waypoint of some exception. */
  passing(id: number, vertex: Vertex): number {
    const { launch, origin, progress, anchor } = this.list[id];
    return this.of(launch, origin, this.exceptions.pass(progress, vertex), anchor).id;
  }
}
