import { COMBINATIONAL, type TimingGraph, type Vertex } from "../netlist/arcs/graph.js";
import type { Derates } from "../netlist/constraints.js";
import { IntList } from "../netlist/int-list.js";
import { Role } from "../netlist/library/library.js";
import { spreadOf } from "./clock-arrivals.js";
import type { Tag, Tags } from "./tags.js";

/** Where a path starts. Times count from its launching edge, wherever that falls, so they hold for any period. */
export interface Seed {
  readonly vertex: Vertex;
  readonly tag: Tag;
  readonly time: number;
  /** The clock pin or the data pin that it comes from, and the delay from there. */
  readonly from?: Vertex;
  readonly delay?: number;
}

/** Every step that was tried, in order, so that all the times can be worked out again from other seeds. */
export class Links {
  readonly from: IntList = new IntList();
  readonly to: IntList = new IntList();
  readonly delay: number[] = [];
}

export interface Sweep {
  readonly graph: TimingGraph;
  readonly order: Int32Array;
  readonly tags: Tags;
  readonly derates: Derates;
}

/** The earliest or the latest that each edge can come, for each tag. Each such time is an entry. */
export class Arrivals {
  readonly vertex: IntList = new IntList();
  readonly tag: IntList = new IntList();
  /** The entry before it on its path, or the complement of its seed's number. */
  readonly previous: IntList = new IntList();
  readonly time: number[] = [];
  /** A vertex's entries lie between these. */
  readonly first: Int32Array;
  readonly end: Int32Array;
  private readonly sign: number;
  private readonly slots: number[] = [];

  constructor(
    private readonly sweep: Sweep,
    readonly corner: "early" | "late",
    readonly seeds: readonly Seed[],
    private readonly links?: Links,
  ) {
    this.first = new Int32Array(2 * sweep.graph.nodeCount);
    this.end = new Int32Array(this.first.length);
    this.sign = corner === "late" ? 1 : -1;
    if (seeds.length > 0) this.propagate();
  }

  tagOf(entry: number): Tag {
    return this.sweep.tags.list[this.tag.items[entry]];
  }

  private propagate(): void {
    const { first, end, seeds, time } = this;
    const { graph, order, tags, derates } = this.sweep;
    const { start, items } = graph.incoming;
    const [from, to, role, delays] = [graph.from.items, graph.to.items, graph.role.items, graph[this.corner]];
    const [wireFactor, cellFactor] = [derates.wire, derates.cell].map(
      (factors) => factors[Number(this.corner === "late")],
    );
    // The seeds of each vertex, as a chain; numbers here are one more than the seeds'.
    const [firstSeed, nextSeed] = [new Int32Array(first.length), new Int32Array(seeds.length + 1)];
    seeds.forEach(({ vertex }, index) => {
      nextSeed[index + 1] = firstSeed[vertex];
      firstSeed[vertex] = index + 1;
    });
    const { waypoints } = tags.exceptions;
    for (let rank = 0; rank < order.length; rank++) {
      const node = order[rank];
      const isWaypoint = waypoints.size > 0 && waypoints.has(node);
      for (let vertex = 2 * node; vertex < 2 * node + 2; vertex++) {
        first[vertex] = time.length;
        for (let seed = firstSeed[vertex]; seed !== 0; seed = nextSeed[seed])
          this.offer(vertex, seeds[seed - 1].tag.id, isWaypoint, -seed, 0, seeds[seed - 1].time);
        for (let at = start[node]; at < start[node + 1]; at++) {
          const arc = items[at];
          if (to[arc] !== vertex || ((COMBINATIONAL >> role[arc]) & 1) === 0) continue;
          const delay = delays[arc] * (role[arc] === Role.wire ? wireFactor : cellFactor);
          for (let entry = first[from[arc]]; entry < end[from[arc]]; entry++)
            this.offer(vertex, this.tag.items[entry], isWaypoint, entry, time[entry], delay);
        }
        if (tags.hasAnchors && !this.links && time.length - first[vertex] > 1) this.prune(first[vertex]);
        end[vertex] = time.length;
      }
    }
  }

  private offer(
    vertex: Vertex,
    earlierTag: number,
    isWaypoint: boolean,
    previous: number,
    base: number,
    delay: number,
  ): void {
    const { slots, time, links } = this;
    const tag = isWaypoint ? this.sweep.tags.passing(earlierTag, vertex) : earlierTag;
    while (slots.length <= tag) slots.push(-1);
    let entry = slots[tag];
    if (entry < this.first[vertex] || entry >= time.length || this.tag.items[entry] !== tag) {
      entry = slots[tag] = time.length;
      time.push(base + delay);
      this.vertex.push(vertex);
      this.tag.push(tag);
      this.previous.push(previous);
    } else if (this.sign * (base + delay) > this.sign * time[entry]) {
      time[entry] = base + delay;
      this.previous.items[entry] = previous;
    }
    if (!links) return;
    links.from.push(previous);
    links.to.push(entry);
    links.delay.push(delay);
  }

  /** Drops each entry that another of its family beats even after getting back all its clock's spread. */
  private prune(start: number): void {
    const { time, sign, tag, previous } = this;
    const floors = new Map<number, { worst: number; entry: number }>();
    for (let entry = start; entry < time.length; entry++) {
      const { family, anchor } = this.tagOf(entry);
      const worst = sign * time[entry] - (anchor ? spreadOf(anchor) : 0);
      if (worst > (floors.get(family)?.worst ?? -Infinity)) floors.set(family, { worst, entry });
    }
    let kept = start;
    for (let entry = start; entry < time.length; entry++) {
      const floor = floors.get(this.tagOf(entry).family)!;
      if (entry !== floor.entry && sign * time[entry] <= floor.worst) continue;
      time[kept] = time[entry];
      tag.items[kept] = tag.items[entry];
      previous.items[kept++] = previous.items[entry];
    }
    time.length = this.vertex.length = tag.length = previous.length = kept;
  }
}
