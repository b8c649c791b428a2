// Data that reaches a latch after it opens goes straight on, and the next stage starts late. That is the only part of
// timing in which arrivals depend on the period, so it is kept as a flat list of steps that is quick to run again.
import { nodeOf, type Vertex } from "../netlist/arcs/graph.js";
import { isSetupLike, Role } from "../netlist/library/library.js";
import { Arrivals, Links, type Seed, type Sweep } from "./arrivals.js";
import { type ClockArrival, spreadOf } from "./clock-arrivals.js";
import type { ClockNetwork } from "./clock-network.js";
import type { Endpoint } from "./endpoints.js";
import { arrivalOf, marginOf, otherEndOf, type Requirement, type RequirementMaker, timeOf } from "./requirements.js";
import { type Schedule, TOLERANCE } from "./schedule.js";

/** One edge going through one latch, in the pulse of one clock. */
export interface Passage {
  readonly data: Vertex;
  readonly open: ClockArrival;
  /** That of the path's first launch: the latch's own clock plays no part in when borrowed data comes. */
  readonly anchor?: ClockArrival;
  /** When the data comes, from the opening edge; minus infinity while it does not borrow. */
  time: number;
  /** The latest that it could have come. */
  limit: number;
  cause?: Requirement;
  /** The latch that the data came through before. */
  earlier?: Passage;
}

/** Every anchor multiplies the steps, so beyond this many they are moved up the clock tree, which is safe. */
const MOST_ANCHORS = 4;

type Anchor = ClockArrival | undefined;

/** For the anchor of each path that reaches a latch, the one that it keeps as it goes on. */
function chooseAnchors(direct: readonly Requirement[], network: ClockNetwork): Map<Anchor, Anchor> {
  const anchors = new Map<Anchor, Anchor>();
  for (const { opening, arrivals, entry } of direct) {
    const { anchor } = arrivals.tagOf(entry);
    // As in OpenSTA, the spread of an ideal clock's source is not given back beyond a latch.
    if (opening) anchors.set(anchor, anchor && network.clockOf(anchor).isPropagated ? anchor : undefined);
  }
  while (new Set(anchors.values()).size > MOST_ANCHORS) {
    const deepest = [...anchors.values()].reduce(
      (most, anchor) => Math.max(most, anchor?.late ?? -Infinity),
      -Infinity,
    );
    for (const [own, kept] of anchors)
      if (kept?.late === deepest)
        anchors.set(own, kept.lateFrom && spreadOf(kept.lateFrom) > TOLERANCE ? kept.lateFrom : undefined);
  }
  return anchors;
}

export class Borrowing {
  /** The checks on paths that start by going through a latch. */
  readonly requirements: readonly Requirement[];
  /** After `solve`: the latches of a loop that takes longer than its clocks allow. */
  slowLoop: readonly Passage[] | undefined;
  private readonly passages: Passage[] = [];
  private readonly seedPassages: Passage[] = [];
  private readonly links: Links = new Links();
  private readonly arrivals: Arrivals;
  private readonly seedOfEntry: Int32Array;
  private readonly feeds: Record<"direct" | "continued", (readonly [Requirement, Passage])[]>;

  constructor(
    sweep: Sweep,
    network: ClockNetwork,
    endpoints: readonly Endpoint[],
    maker: RequirementMaker,
    direct: readonly Requirement[],
  ) {
    const byData = new Map<Vertex, Passage[]>();
    const anchors = chooseAnchors(direct, network);
    const kept = [...new Set(anchors.values())];
    for (const { isLatch, kind, data, clock } of endpoints.flatMap(({ checks }) => checks)) {
      if (!isLatch || !isSetupLike(kind) || byData.has(data)) continue;
      const opens = network.at(clock).flatMap((closing) => otherEndOf(network, closing) ?? []);
      byData.set(
        data,
        opens.flatMap((open) => kept.map((anchor) => ({ data, open, anchor, time: -Infinity, limit: Infinity }))),
      );
      this.passages.push(...byData.get(data)!);
    }
    this.arrivals = new Arrivals(sweep, "late", this.makeSeeds(sweep), this.links);
    this.seedOfEntry = new Int32Array(this.arrivals.count);
    this.requirements = maker.make(endpoints, this.arrivals, true);
    const feedsOf = (requirements: readonly Requirement[]): (readonly [Requirement, Passage])[] =>
      requirements.flatMap((each) => {
        if (!each.opening) return [];
        const own = each.arrivals.tagOf(each.entry).anchor;
        const wanted = each.arrivals === this.arrivals ? own : anchors.get(own);
        const passage = byData
          .get(each.check.data)
          ?.find(({ open, anchor }) => open === each.opening!.clock && anchor === wanted);
        return passage ? [[each, passage] as const] : [];
      });
    this.feeds = { direct: feedsOf(direct), continued: feedsOf(this.requirements) };
  }

  /** The latch through which a requirement's path starts, if it does. */
  passageOf({ arrivals, entry }: Requirement): Passage | undefined {
    return arrivals === this.arrivals ? this.seedPassages[this.seedOfEntry[entry]] : undefined;
  }

  /**
   * Finds how late each latch's data is, and gives the least margin of the paths that follow. With `forgives`, data that
   * misses a latch goes on as if it had just made it, so that one fault is not reported all down the pipeline.
   */
  solve(schedule: Schedule, forgives: boolean = false): number {
    const counts = (requirement: Requirement): boolean => !(schedule.scenario.ignoresPorts && requirement.touchesPort);
    this.slowLoop = undefined;
    for (const passage of this.passages)
      Object.assign(passage, { time: -Infinity, cause: undefined, earlier: undefined });
    for (const [requirement, passage] of this.feeds.direct)
      if (counts(requirement)) this.feed(requirement, passage, schedule, forgives);
    for (let hasChanged = true; hasChanged;) {
      this.runLinks();
      hasChanged = false;
      for (const [requirement, passage] of this.feeds.continued)
        hasChanged = this.feed(requirement, passage, schedule, forgives) || hasChanged;
      const loop = hasChanged ? this.findLoop() : undefined;
      if (!loop) continue;
      this.slowLoop ??= loop;
      if (!forgives) return -Infinity;
      // Each time round is later than the last, until one latch can give no more.
      const room = loop.reduce((least, { time, limit }) => Math.min(least, limit - time), Infinity);
      for (const passage of loop) passage.time += Math.max(0, room);
      for (const passage of loop) if (passage.time >= passage.limit - TOLERANCE) passage.earlier = undefined;
    }
    let least = Infinity;
    for (const requirement of this.requirements)
      if (counts(requirement)) least = Math.min(least, marginOf(requirement, schedule));
    return least;
  }

  private makeSeeds({ graph, tags, derates }: Sweep): Seed[] {
    return this.passages.flatMap((passage) => {
      const { data, open, anchor } = passage;
      const arcs = [...graph.arcsFrom(nodeOf(data))].filter(
        (arc) => graph.from[arc] === data && graph.role[arc] === Role.transparent,
      );
      return arcs.map((arc) => {
        const vertex = graph.to[arc];
        const progress = tags.exceptions.start([data, open.vertex, vertex].map(nodeOf), vertex & 1, open.edge);
        const delay = graph.late[arc] * derates.cell[1];
        this.seedPassages.push(passage);
        return { vertex, tag: tags.of(open.edge, "latch", progress, anchor), time: delay, from: data, delay };
      });
    });
  }

  /** Says whether the passage has become later. */
  private feed(requirement: Requirement, passage: Passage, schedule: Schedule, forgives: boolean): boolean {
    const arrival = arrivalOf(requirement, schedule);
    const opening = requirement.opening!;
    if (arrival <= timeOf(opening, schedule)) return false;
    const edge = schedule.separation(opening.pair);
    const limit = Math.max(timeOf(requirement, schedule), timeOf(opening, schedule)) - edge;
    const time = forgives ? Math.min(arrival - edge, limit) : arrival - edge;
    if (time <= passage.time + TOLERANCE) return false;
    passage.time = time;
    passage.limit = limit;
    passage.cause = requirement;
    passage.earlier = forgives && time === limit ? undefined : this.passageOf(requirement);
    return true;
  }

  private runLinks(): void {
    const { seedOfEntry, seedPassages } = this;
    const { time, previous } = this.arrivals;
    const [from, to, { delay }] = [this.links.from.items, this.links.to.items, this.links];
    time.fill(-Infinity, 0, this.arrivals.count);
    for (let link = 0; link < delay.length; link++) {
      const before = from[link];
      const arrival = (before < 0 ? seedPassages[~before].time : time[before]) + delay[link];
      if (!(arrival > time[to[link]])) continue;
      time[to[link]] = arrival;
      previous[to[link]] = before;
      seedOfEntry[to[link]] = before < 0 ? ~before : seedOfEntry[before];
    }
  }

  /** A latch that is late on its own account is on a loop that cannot keep up. */
  private findLoop(): Passage[] | undefined {
    const startedAt = new Map<Passage, Passage>();
    for (const start of this.passages) {
      let passage: Passage | undefined = start;
      for (; passage && !startedAt.has(passage); passage = passage.earlier) startedAt.set(passage, start);
      if (!passage || startedAt.get(passage) !== start) continue;
      const loop = [passage];
      while (loop.at(-1)!.earlier !== passage) loop.push(loop.at(-1)!.earlier!);
      return loop.reverse();
    }
    return undefined;
  }
}
