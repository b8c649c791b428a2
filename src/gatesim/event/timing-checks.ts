import { type Check, type Node, nodeOf, type TimingGraph, type Vertex } from "../../netlist/arcs/graph.js";
import { Cell, Pin } from "../../netlist/cells.js";
import { evaluateFunction, isSetupLike } from "../../netlist/library/library.js";
import { fourValued, HIGH, type Logic, LOW, type Net, UNKNOWN } from "../../netlist/logic.js";
import type { Netlist } from "../../netlist/netlist.js";
import { type Finding, missedWindow, shortPulse } from "../findings.js";
import { roundDown } from "./rounding.js";

/** A checked pin, and the storage that a violation there spoils. */
export interface Guarded {
  readonly graph: TimingGraph;
  readonly node: Node;
  readonly cells: readonly number[];
  /** The nets that its cell really reads. */
  readonly inner: ReadonlyMap<Node, Net>;
}

/** A check in terms of the edges of nets. */
export interface Window {
  readonly check: Check;
  readonly cell: Guarded;
  readonly data: Vertex;
  readonly clock: Vertex;
  /** How long before the clock, or after it, the data must hold still. */
  readonly reach: number;
  /** How much later that clock is than the one at the cell's pin. */
  readonly lag: number;
  /** For a setup check: the one on the other side of the edge. */
  readonly hold?: Window;
}

export interface PulseLimit {
  readonly cell: Guarded;
  readonly leading: Vertex;
  readonly limit: number;
}

interface CheckedEngine {
  /** Makes a cell's state unknown, and says whether it had anything to lose. `pin` counts from its first checked one. */
  spoil(cell: number, pin: number): boolean;
  /** Nothing is checked during a reset. */
  readonly isChecking: boolean;
  report(violation: Finding): void;
}

/** All that hangs on one edge of one net, with bounds that spare nearly every edge a look at the lists. */
class Hook {
  changedAt: number = -Infinity;
  /** As data: the clocks that it is checked against, with its longest setup and hold. */
  readonly clocks: Hook[] = [];
  readonly asData: Window[] = [];
  setup: number = 0;
  hold: number = 0;
  /** As a clock: an edge before `quietAt` may be too soon after some data. */
  readonly asClock: Window[] = [];
  quietAt: number = -Infinity;
  readonly pulses: PulseLimit[] = [];
  pulse: number = 0;
}

/** Setup, hold, recovery, removal and pulse width. A change to or from X is not checked: its doubt is already showing. */
export class TimingChecks {
  readonly nets: Set<Net> = new Set();
  private readonly hooks: (Hook | undefined)[];
  private readonly seen: Uint8Array;
  private readonly edges: Vertex[] = [];
  private hasSpoilt: boolean = false;

  constructor(
    private readonly netlist: Netlist,
    windows: readonly Window[],
    pulses: readonly PulseLimit[],
    private readonly values: Uint8Array,
    private readonly engine: CheckedEngine,
  ) {
    this.hooks = new Array<Hook | undefined>(2 * netlist.netLimit).fill(undefined);
    this.seen = values.slice();
    for (const window of windows) {
      const side = isSetupLike(window.check.kind) ? "setup" : "hold";
      if (window.reach <= (side === "setup" ? 1 : 0)) continue;
      const [data, clock] = [this.hookAt(window.data), this.hookAt(window.clock)];
      data[side] = Math.max(data[side], window.reach);
      data.asData.push(window);
      clock.asClock.push(window);
      if (!data.clocks.includes(clock)) data.clocks.push(clock);
    }
    for (const pulse of pulses) {
      const trailing = this.hookAt(pulse.leading ^ 1);
      trailing.pulses.push(pulse);
      trailing.pulse = Math.max(trailing.pulse, pulse.limit);
    }
  }

  /** Says whether any state has been spoilt. */
  flush(changed: Int32Array, time: number): boolean {
    const { values, seen, hooks, edges } = this;
    let count = 0;
    this.hasSpoilt = false;
    for (let at = 0; at < changed.length; at++) {
      const net = changed[at];
      if ((values[net] ^ seen[net]) === 1 && values[net] <= HIGH && hooks[2 * net])
        edges[count++] = 2 * net + values[net];
      seen[net] = values[net];
    }
    // Clocks go first, so that data which comes with its edge counts as after it.
    for (let at = 0; at < count; at++) {
      const hook = hooks[edges[at]]!;
      if (hook.quietAt > time) this.checkEarlierData(hook, time);
      const width = time - hooks[edges[at] ^ 1]!.changedAt;
      if (width < hook.pulse && width > 0) this.checkPulse(hook, width, time);
    }
    for (let at = 0; at < count; at++) hooks[edges[at]]!.changedAt = time;
    for (let at = 0; at < count; at++) {
      const hook = hooks[edges[at]]!;
      let isTooSoon = false;
      for (const clock of hook.clocks) {
        clock.quietAt = Math.max(clock.quietAt, time + Math.max(1, hook.setup));
        isTooSoon ||= time < clock.changedAt + hook.hold;
      }
      if (isTooSoon)
        for (const window of hook.asData)
          if (!isSetupLike(window.check.kind)) this.check(window, time, hooks[window.clock]!.changedAt);
    }
    return this.hasSpoilt;
  }

  private hookAt(vertex: Vertex): Hook {
    this.nets.add(nodeOf(vertex));
    this.hooks[vertex ^ 1] ??= new Hook();
    return (this.hooks[vertex] ??= new Hook());
  }

  private checkEarlierData({ asClock }: Hook, time: number): void {
    for (const window of asClock) {
      const { changedAt } = this.hooks[window.data]!;
      if (isSetupLike(window.check.kind) === changedAt < time) this.check(window, changedAt, time);
    }
  }

  private check(window: Window, dataAt: number, clockAt: number): void {
    const marginOf = ({ check, reach }: Window): number =>
      (isSetupLike(check.kind) ? clockAt - dataAt : dataAt - clockAt) - reach;
    if (marginOf(window) >= 0 || !this.matters(window) || !this.spoil(window.cell)) return;
    // A clock that was delayed on its way in makes a change just after the pin's own edge look early.
    const isAfterEdge = isSetupLike(window.check.kind) && Math.floor(window.check.limit) + marginOf(window) <= 0;
    const blamed = (isAfterEdge && window.hold) || window;
    const [{ check, cell, lag }, margin] = [blamed, marginOf(blamed)];
    const [name, location] = [cell.graph.nameOf(cell.node), cell.graph.sourceOf(cell.node)];
    this.engine.report(missedWindow(check.kind, name, clockAt - lag, roundDown(check.limit), margin, location));
  }

  private checkPulse({ pulses }: Hook, width: number, time: number): void {
    for (const { cell, leading, limit } of pulses) {
      if (width >= limit || this.isOverridden(cell) || !this.spoil(cell)) continue;
      this.engine.report(
        shortPulse(cell.graph.nameOf(cell.node), leading & 1, time, width, limit, cell.graph.sourceOf(cell.node)),
      );
    }
  }

  private pinOf(cell: number, pin: number): Logic {
    return this.netlist.kindOf(cell) === Cell.memory ? LOW : this.values[this.netlist.inputOf(cell, pin)];
  }

  private isOverridden({ cells }: Guarded): boolean {
    return cells.some((cell) => this.pinOf(cell, Pin.clear) === HIGH || this.pinOf(cell, Pin.preset) === HIGH);
  }

  /** The end of a reset matters only if the clock would have stored something else. */
  private matters({ check: { when, forces }, cell }: Window): boolean {
    if (
      this.isOverridden(cell) ||
      (forces !== undefined && cell.cells.every((each) => this.pinOf(each, Pin.data) === forces))
    )
      return false;
    const valueOf = (name: string): Logic =>
      this.values[[...cell.inner].find(([pin]) => cell.graph.pinAt(pin)!.name === name)?.[1] ?? UNKNOWN];
    return !when || evaluateFunction(fourValued, when, valueOf) !== LOW;
  }

  private spoil({ graph, node, cells }: Guarded): boolean {
    if (!this.engine.isChecking) return false;
    const pin = node - graph.pinAt(node)!.element!.pins[0];
    const spoilt = cells.filter((cell) => this.engine.spoil(cell, pin));
    this.hasSpoilt ||= spoilt.length > 0;
    return spoilt.length > 0 || cells.length === 0;
  }
}
