import { COMBINATIONAL, nodeOf, type TimingGraph, type Vertex } from "../netlist/arcs/graph.js";
import { markReach } from "../netlist/arcs/order.js";
import type { Derates } from "../netlist/constraints.js";
import { IntList, resized } from "../netlist/int-list.js";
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

const FEW_SEEDS = 200;

const doubled = <T extends Int32Array | Float64Array>(items: T): T => resized(items, 2 * items.length);

/** The earliest or the latest that each edge can come, for each tag. Each such time is an entry. */
export class Arrivals {
  count: number = 0;
  vertex: Int32Array;
  /** The entry before it on its path, or the complement of its seed's number. */
  previous: Int32Array;
  time: Float64Array;
  private tag: Int32Array;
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
    this.vertex = new Int32Array(this.first.length);
    this.previous = new Int32Array(this.first.length);
    this.tag = new Int32Array(this.first.length);
    this.time = new Float64Array(this.first.length);
    this.sign = corner === "late" ? 1 : -1;
    if (seeds.length > 0) this.propagate();
  }

  tagOf(entry: number): Tag {
    return this.sweep.tags.list[this.tag[entry]];
  }

  private propagate(): void {
    const { first, end, seeds } = this;
    const { graph, tags, derates } = this.sweep;
    // A few seeds, such as one latch among thousands of flip-flops, reach few nodes.
    const reached =
      seeds.length < FEW_SEEDS
        ? markReach(
            graph,
            seeds.map(({ vertex }) => nodeOf(vertex)),
            "forwards",
            COMBINATIONAL,
          )
        : undefined;
    const { order } = this.sweep;
    const { start, items } = graph.incoming;
    const [from, to, role, delays] = [graph.from, graph.to, graph.role, graph[this.corner]];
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
      if (reached?.[node] === 0) continue;
      const isWaypoint = waypoints.size > 0 && waypoints.has(node);
      for (let vertex = 2 * node; vertex < 2 * node + 2; vertex++) {
        first[vertex] = this.count;
        for (let seed = firstSeed[vertex]; seed !== 0; seed = nextSeed[seed])
          this.offer(vertex, seeds[seed - 1].tag.id, isWaypoint, -seed, seeds[seed - 1].time);
        for (let at = start[node]; at < start[node + 1]; at++) {
          const arc = items[at];
          if (to[arc] !== vertex || ((COMBINATIONAL >> role[arc]) & 1) === 0) continue;
          const delay = delays[arc] * (role[arc] === Role.wire ? wireFactor : cellFactor);
          for (let entry = first[from[arc]]; entry < end[from[arc]]; entry++)
            this.offer(vertex, this.tag[entry], isWaypoint, entry, delay);
        }
        if (tags.hasAnchors && !this.links && this.count - first[vertex] > 1) this.prune(first[vertex]);
        end[vertex] = this.count;
      }
    }
  }

  private offer(vertex: Vertex, earlierTag: number, isWaypoint: boolean, previous: number, delay: number): void {
    const { slots, links } = this;
    const tag = isWaypoint ? this.sweep.tags.passing(earlierTag, vertex) : earlierTag;
    const time = (previous < 0 ? 0 : this.time[previous]) + delay;
    while (slots.length <= tag) slots.push(-1);
    let entry = slots[tag];
    const isNew = entry < this.first[vertex] || entry >= this.count || this.tag[entry] !== tag;
    if (isNew) {
      if (this.count === this.time.length) this.grow();
      entry = slots[tag] = this.count++;
      this.vertex[entry] = vertex;
      this.tag[entry] = tag;
    }
    if (isNew || this.sign * time > this.sign * this.time[entry]) {
      this.time[entry] = time;
      this.previous[entry] = previous;
    }
    if (!links) return;
    links.from.push(previous);
    links.to.push(entry);
    links.delay.push(delay);
  }

  private grow(): void {
    this.vertex = doubled(this.vertex);
    this.previous = doubled(this.previous);
    this.tag = doubled(this.tag);
    this.time = doubled(this.time);
  }

  /** Drops each entry that another of its family beats even after getting back all its clock's spread. */
  private prune(start: number): void {
    const { time, sign, tag, previous } = this;
    const floors = new Map<number, { worst: number; entry: number }>();
    for (let entry = start; entry < this.count; entry++) {
      const { family, anchor } = this.tagOf(entry);
      const worst = sign * time[entry] - (anchor ? spreadOf(anchor) : 0);
      if (worst > (floors.get(family)?.worst ?? -Infinity)) floors.set(family, { worst, entry });
    }
    let kept = start;
    for (let entry = start; entry < this.count; entry++) {
      const floor = floors.get(this.tagOf(entry).family)!;
      if (entry !== floor.entry && sign * time[entry] <= floor.worst) continue;
      time[kept] = time[entry];
      tag[kept] = tag[entry];
      previous[kept++] = previous[entry];
    }
    this.count = kept;
  }
}
