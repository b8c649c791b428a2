import {
  type Check,
  DISABLED,
  EDGES,
  type Element,
  type Node,
  nodeOf,
  type TimingGraph,
  type Vertex,
  vertexOf,
} from "../../netlist/arcs/graph.js";
import { Cell, isGate } from "../../netlist/cells.js";
import type { Corner } from "../../netlist/delays.js";
import { isSetupLike } from "../../netlist/library/library.js";
import { CONSTANT_NETS, type Net } from "../../netlist/logic.js";
import { InnerDelays } from "./inner-delays.js";
import type { PathArc } from "./path-delays.js";
import type { Rewiring } from "./rewiring.js";
import { roundDown, roundUp } from "./rounding.js";
import type { Guarded, PulseLimit, Window } from "./timing-checks.js";

/** Gives each cell the delay lines, pin-to-pin delays and checks that its timing needs. */
export class Planner {
  readonly paths: Map<number, PathArc[]> = new Map();
  readonly windows: Window[] = [];
  readonly pulses: PulseLimit[] = [];
  private readonly lateInputs: Map<Net, Net> = new Map();

  constructor(
    private readonly graph: TimingGraph,
    private readonly wiring: Rewiring,
    private readonly corner: Corner,
  ) {}

  /** The test bench keeps behind the latest clock, so that it cannot race one. */
  delayInputs(delay: number): void {
    const { netlist } = this.graph;
    for (const { role, control, nets } of netlist.portSignals)
      if (role === "input" && control !== "clock")
        for (const net of nets) this.lateInputs.set(net, this.wiring.delayed(net, delay, delay, 0));
    this.wiring.redirectAll(this.lateInputs);
  }

  plan(element: Element): void {
    const { graph, wiring } = this;
    // A latch of gates shows for itself what a late change does to it.
    const checks = element.loop === undefined ? graph.checksOf(element) : [];
    const delays = new InnerDelays(graph, element, checks, (vertex) => this.wire(vertex));
    const inner = new Map<Node, Net>();
    for (const pin of element.pins.filter((each) => !graph.pinAt(each)!.drivesNet)) {
      const [fall, rise] = EDGES.map((edge) => delays.at(vertexOf(pin, edge)));
      const net = this.netOf(pin);
      inner.set(
        pin,
        fall + rise === 0 || net < CONSTANT_NETS ? net : wiring.delayed(net, fall, rise, element.cells[0]),
      );
      if (inner.get(pin) !== net) wiring.redirect(element.cells, net, inner.get(pin)!);
    }
    const mustMakeUpTime = checks.some(({ data, clock }) => delays.lagAt(data) > 0 || delays.lagAt(clock) > 0);
    if (element.libraryCell || mustMakeUpTime) this.planPaths(element);
    if (element.loop === undefined) this.planChecks(element, checks, inner, delays);
  }

  /** Delays are rounded inwards, so that a run stays within what static timing allows for. */
  private whole(time: number): number {
    return Math.max(0, this.corner === "max" ? roundDown(time) : roundUp(time));
  }

  private wire(vertex: Vertex): number {
    return this.whole(this.graph.late[this.graph.pinAt(nodeOf(vertex))!.wire + (vertex & 1)]);
  }

  private netOf(pin: Node): Net {
    const net = this.graph.netAt(pin);
    return this.lateInputs.get(net) ?? net;
  }

  private planPaths({ pins, cells, firstArc, endArc }: Element): void {
    const { graph, wiring } = this;
    const { netlist } = graph;
    for (const pin of pins.filter((each) => graph.pinAt(each)!.drivesNet)) {
      const arcs: PathArc[] = [];
      for (let arc = firstArc; arc < endArc; arc++) {
        const [from, to] = [graph.from[arc], graph.to[arc]];
        if (nodeOf(to) !== pin || graph.role[arc] === DISABLED) continue;
        const wire = graph.late[graph.pinAt(nodeOf(from))!.wire + (from & 1)];
        arcs.push({
          from: vertexOf(this.netOf(nodeOf(from)), from & 1),
          toEdge: to & 1,
          wire,
          delay: this.whole(wire + graph.late[arc]),
        });
      }
      const driver = netlist.driver[graph.netAt(pin)];
      const candidates =
        netlist.kindOf(driver) === Cell.bus
          ? Array.from(netlist.inputsOf(driver), (net) => netlist.driver[net])
          : [driver];
      const cell = candidates.find((each) => cells.includes(each));
      if (arcs.length === 0 || cell === undefined) continue;
      const longest = arcs.reduce((most, { delay }) => Math.max(most, delay), 0);
      wiring.setDelay(netlist.outputOf(cell), longest, longest);
      this.paths.set(wiring.detach(cell), arcs);
    }
  }

  private planChecks(
    element: Element,
    checks: readonly Check[],
    inner: ReadonlyMap<Node, Net>,
    delays: InnerDelays,
  ): void {
    const { graph } = this;
    const cells = element.cells.filter((cell) => !isGate(graph.netlist.kindOf(cell)));
    const watched = (vertex: Vertex): Vertex =>
      vertexOf(inner.get(nodeOf(vertex)) ?? this.netOf(nodeOf(vertex)), vertex & 1);
    const guarded = (vertex: Vertex): Guarded => ({ graph, node: nodeOf(vertex), cells, inner });
    const holds = new Map<string, Window>();
    for (const check of checks.toSorted((a, b) => Number(isSetupLike(a.kind)) - Number(isSetupLike(b.kind)))) {
      const key = `${check.data} ${check.clock}`;
      this.windows.push({
        check,
        cell: guarded(check.data),
        data: watched(check.data),
        clock: watched(check.clock),
        reach: delays.reachOf(check),
        lag: delays.lagAt(check.clock),
        hold: holds.get(key),
      });
      if (!isSetupLike(check.kind)) holds.set(key, this.windows.at(-1)!);
    }
    for (const { leading, limit } of graph.widthsOf(element))
      if (limit >= 2)
        this.pulses.push({
          cell: guarded(leading),
          leading: vertexOf(this.netOf(nodeOf(leading)), leading & 1),
          limit: Math.floor(limit),
        });
  }
}
