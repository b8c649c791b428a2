import type { Vertex } from "../netlist/arcs/graph.js";
import { type ClockArrival, spreadOf } from "./clock-arrivals.js";
import type { Exceptions, Progress } from "./exceptions.js";
import { type ClockEdge, TOLERANCE } from "./schedule.js";

/** An `"untimed"` path starts at an input without a delay, and only a limit on its length can apply to it. */
type Origin = "flipFlop" | "latch" | "port" | "clock" | "untimed";

/** All that a check needs to know of a path's past. Of the paths with one tag, only the worst matters. */
export interface Tag {
  readonly id: number;
  readonly launch: ClockEdge;
  readonly origin: Origin;
  readonly progress: Progress;
  /** The last point of the launching clock's way that a capturing clock could share, if sharing it could matter. */
  readonly anchor?: ClockArrival;
  /** The bidirectional port at which it starts. */
  readonly port?: string;
  /** The same tag without an anchor. */
  readonly family: number;
}

export class Tags {
  readonly list: Tag[] = [];
  hasAnchors: boolean = false;
  private readonly known: Map<ClockArrival | undefined, Map<string, Tag>> = new Map();

  constructor(readonly exceptions: Exceptions) {}

  of(launch: ClockEdge, origin: Origin, progress: Progress, clock?: ClockArrival, port?: string): Tag {
    const anchor = clock && spreadOf(clock) > TOLERANCE ? clock : undefined;
    const key = `${launch} ${origin} ${progress.id} ${port ?? ""}`;
    if (!this.known.has(anchor)) this.known.set(anchor, new Map());
    const byKey = this.known.get(anchor)!;
    if (!byKey.has(key)) {
      const family = anchor ? this.of(launch, origin, progress, undefined, port).id : this.list.length;
      byKey.set(key, { id: this.list.length, launch, origin, progress, anchor, port, family });
      this.list.push(byKey.get(key)!);
      this.hasAnchors ||= anchor !== undefined;
    }
    return byKey.get(key)!;
  }

  /** What a tag becomes at a waypoint of some exception. */
  passing(id: number, vertex: Vertex): number {
    const { launch, origin, progress, anchor, port } = this.list[id];
    return this.of(launch, origin, this.exceptions.pass(progress, vertex), anchor, port).id;
  }
}
