import { Cell, CellFlag, clockEdge, Pin, storedBit } from "../../netlist/cells.js";
import type { Net } from "../../netlist/logic.js";
import type { Netlist } from "../../netlist/netlist.js";
import { restingAssertions } from "../resting-assertions.js";
import { FALSE, inWords, type Literal, LogicGraph, Op, TRUE } from "./logic-graph.js";
import type { MemoryMap } from "./memory-map.js";
import type { Effect } from "./schedule.js";
import { type Leaves, SymbolicValues } from "./symbolic-values.js";

/** Past these the circuit is left to settle round by round as it runs. */
const MOST_ROUNDS = 96;
const MOST_NODES_PER_PIN = 12;

/** Inputs and stored bits that are taken to have these values when a program starts. */
export type IdleBits = ReadonlyMap<Net, Literal>;

/** An assertion that may fail, and the step of the program at which it would. */
export interface AssertionCheck {
  readonly cell: number;
  readonly step: number;
  readonly address: number;
}

/**
 * Simulates a netlist on expressions. Where the clocks are constants, closed latches and idle flip-flops drop out and
 * the rounds of an instant come to an end, so that what is left is straight-line code for one edge or a whole cycle.
 */
export class Unroller implements Leaves {
  readonly graph: LogicGraph = new LogicGraph();
  readonly effects: Effect[] = [];
  readonly checks: AssertionCheck[] = [];
  readonly values: SymbolicValues;
  /** Labels the checks that are added. */
  step: number = 0;
  changesState: boolean = false;

  private readonly heldValues: Map<Net, Literal>;
  /** The lanes that count. */
  private readonly active: Literal;
  private readonly lastClock: Map<Net, Literal> = new Map();
  /** The level-sensitive pins of each cell when it was last evaluated. With the same pins it would do the same again. */
  private readonly lastPins: Map<number, string> = new Map();
  private readonly memoryVersion: Map<number, number> = new Map();
  private readonly readsSinceWrite: Map<number, Set<Literal>> = new Map();
  private anyFailure: Literal = FALSE;
  private anyWrite: Literal = FALSE;

  constructor(
    readonly netlist: Netlist,
    readonly map: MemoryMap,
    private readonly forceable: ReadonlySet<Net>,
    private readonly idle: IdleBits = new Map(),
  ) {
    this.heldValues = new Map(idle);
    this.active = map.lanes === 1 ? TRUE : this.graph.load(map.active);
    this.values = new SymbolicValues(netlist, this.graph, this);
    this.map.lastClock.forEach((address, net) => this.lastClock.set(net, this.graph.load(address)));
  }

  held(net: Net): Literal {
    return this.heldValues.get(net) ?? (this.map.held[net] === 0 ? FALSE : this.graph.load(this.map.held[net]));
  }

  read(cell: number, address: readonly Literal[], bit: number): Literal {
    const { base, columnBytes, cellBytes, addressBits } = this.map.memories.get(cell)!;
    const op = cellBytes === 1 ? Op.readByte : Op.readWord;
    const column = base + (bit >> 5) * columnBytes;
    const word = this.graph.node(
      op,
      this.offsetOf(cell, address),
      FALSE,
      FALSE,
      column,
      this.memoryVersion.get(cell) ?? 0,
    );
    this.readsSinceWrite.set(cell, (this.readsSinceWrite.get(cell) ?? new Set<Literal>()).add(word));
    // The padding after the last word stays zero, so only the address bits that miss the region need testing.
    return address
      .slice(addressBits)
      .reduce((value, high) => this.graph.and(value, high ^ 1), this.graph.extract(word, bit & 31));
  }

  shown(net: Net, driven: Literal): Literal {
    if (!this.forceable.has(net)) return driven;
    const { graph, map } = this;
    const offset = net * map.bitBytes;
    return graph.or(graph.and(driven, graph.load(map.forcedLow + offset) ^ 1), graph.load(map.forcedHigh + offset));
  }

  valuesOf(nets: ArrayLike<Net>): Literal[] {
    return Array.from(nets, (net) => this.values.of(net));
  }

  setInput(net: Net, value: Literal): void {
    this.heldValues.set(net, value);
    this.values.forget();
  }

  /** For power-up: no clock has just made an edge. */
  assumeNoEdges(): void {
    for (const net of this.lastClock.keys()) this.lastClock.set(net, this.values.of(net));
  }

  /**
   * Uses the fact that the circuit was at rest with the clock ports as they are now. A clock that depends on nothing
   * that the outside can have changed since is therefore still what it was.
   */
  assumeAtRest(clockPorts: ReadonlySet<Net>): void {
    let unknowns = 0;
    const unknown = (): Literal => this.graph.load(-++unknowns);
    const earlier = new SymbolicValues(this.netlist, this.graph, {
      held: (net) => (this.netlist.driver[net] >= 0 || clockPorts.has(net) ? this.held(net) : unknown()),
      read: unknown,
      shown: (net, driven) => (this.forceable.has(net) ? unknown() : driven),
    });
    for (const net of this.lastClock.keys())
      if (earlier.of(net) === this.values.of(net)) this.lastClock.set(net, this.values.of(net));
  }

  /** Runs rounds until they change nothing, and says whether that came about. */
  settle(): boolean {
    const mostNodes = 20_000 + MOST_NODES_PER_PIN * this.netlist.cells.inputs.length;
    for (let round = 0; round < MOST_ROUNDS && this.graph.size < mostNodes; round++) if (!this.round()) return true;
    return false;
  }

  /** Every storage cell samples its pins, then all change together. Says whether any may have changed. */
  round(): boolean {
    const updates: [Net, Literal][] = [];
    const writes: [cell: number, nodes: Literal[]][] = [];
    for (const cell of this.map.storageCells) {
      const kind = this.netlist.kindOf(cell);
      if (kind === Cell.memory) writes.push([cell, this.memoryWrites(cell)]);
      else if (kind === Cell.assertion)
        this.check(cell, this.edge(this.netlist.inputOf(cell, 0), this.netlist.hasFlag(cell, CellFlag.invertedClock)));
      else {
        const output = this.netlist.outputOf(cell);
        const next = this.nextState(cell, this.held(output));
        if (next !== this.held(output)) updates.push([output, next]);
      }
    }
    this.assumeNoEdges();
    for (const [net, value] of updates) this.heldValues.set(net, value);
    const written = writes.filter(([, nodes]) => nodes.length > 0);
    for (const [cell, nodes] of written) {
      for (const value of this.readsSinceWrite.get(cell) ?? []) this.effects.push({ kind: "finishRead", value });
      for (const node of nodes) this.perform(node);
      this.readsSinceWrite.delete(cell);
      this.memoryVersion.set(cell, (this.memoryVersion.get(cell) ?? 0) + 1);
    }
    const changed = updates.length + written.length > 0;
    if (changed) this.values.forget();
    this.changesState ||= changed;
    return changed;
  }

  /** Checks the assertions that have no clock. */
  checkAtRest(): void {
    for (const cell of restingAssertions(this.netlist).cells) this.check(cell, TRUE);
  }

  /** High if the state now differs from that in memory. */
  anyChange(): Literal {
    let changed = this.anyWrite;
    this.heldValues.forEach(
      (value, net) => (changed = this.graph.or(changed, this.graph.xor(value, this.graph.load(this.map.held[net])))),
    );
    return this.graph.and(changed, this.active);
  }

  perform(node: Literal): void {
    this.effects.push({ kind: "perform", value: node });
  }

  store(address: number, value: Literal): void {
    if (value !== this.graph.load(address)) this.effects.push({ kind: "store", address, value });
  }

  /** Writes the new state back. Inputs are the engine's to keep. */
  commit(): void {
    const { graph, map } = this;
    let woke = FALSE;
    this.heldValues.forEach((value, net) => {
      const assumed = this.idle.get(net);
      if (this.netlist.driver[net] < 0 || value === assumed) return;
      this.store(map.held[net], value);
      if (assumed !== undefined) woke = graph.or(woke, value ^ assumed);
    });
    this.lastClock.forEach((value, net) => this.store(map.lastClock.get(net)!, value));
    if (woke !== FALSE) this.store(map.woke, woke);
  }

  /** Makes the checks known to the engine. Call it once, last. */
  reportFailures(): void {
    if (this.anyFailure !== FALSE) this.store(this.map.failed, this.anyFailure);
  }

  private edge(clock: Net, falling: boolean): Literal {
    return clockEdge(this.graph, this.lastClock.get(clock)!, this.values.of(clock), falling);
  }

  private nextState(cell: number, state: Literal): Literal {
    const { netlist, values } = this;
    const isLatch = netlist.kindOf(cell) === Cell.latch;
    const inverted = netlist.hasFlag(cell, CellFlag.invertedClock);
    const clock = netlist.inputOf(cell, Pin.clock);
    const clear = values.of(netlist.inputOf(cell, Pin.clear));
    const preset = values.of(netlist.inputOf(cell, Pin.preset));
    const load = isLatch ? values.of(clock) ^ Number(inverted) : this.edge(clock, inverted);
    const data = load === FALSE ? FALSE : values.of(netlist.inputOf(cell, Pin.data));
    if (isLatch || clear !== FALSE || preset !== FALSE) {
      const pins = isLatch ? `${clear} ${preset} ${load} ${data}` : `${clear} ${preset}`;
      if ((isLatch || load === FALSE) && this.lastPins.get(cell) === pins) return state;
      this.lastPins.set(cell, pins);
    } else if (this.lastPins.size > 0) this.lastPins.delete(cell);
    return storedBit(this.graph, clear, preset, load, data, state);
  }

  private check(cell: number, now: Literal): void {
    if (now === FALSE) return;
    const { graph, map } = this;
    const fails = graph.and(graph.and(now, this.values.of(this.netlist.inputOf(cell, 1)) ^ 1), this.active);
    if (fails === FALSE) return;
    const address = map.scratch + this.checks.length * map.bitBytes;
    this.checks.push({ cell, step: this.step, address });
    this.store(address, fails);
    this.anyFailure = this.graph.or(this.anyFailure, fails);
  }

  private offsetOf(cell: number, address: readonly Literal[]): Literal {
    const { cellBytes, addressBits } = this.map.memories.get(cell)!;
    return this.graph.pack(address.slice(0, addressBits), Math.log2(cellBytes));
  }

  private memoryWrites(cell: number): Literal[] {
    const { graph } = this;
    const { base, columnBytes, cellBytes } = this.map.memories.get(cell)!;
    const { depth } = this.netlist.memoryShapeOf(cell);
    const op = cellBytes === 1 ? Op.writeByte : Op.writeWord;
    return this.netlist.memoryPortsOf(cell).writes.flatMap((port) => {
      const edge = this.edge(port.clock, port.falling);
      if (edge === FALSE) return [];
      const address = this.valuesOf(port.address);
      const enable = graph.and(graph.and(edge, this.values.of(port.enable)), isBelow(graph, address, depth));
      if (enable === FALSE) return [];
      this.anyWrite = graph.or(this.anyWrite, enable);
      const offset = this.offsetOf(cell, address);
      // The tag keeps apart two writes that are alike but for their turn.
      return inWords(this.valuesOf(port.data)).map((bits, column) =>
        graph.node(op, enable, offset, graph.pack(bits), base + column * columnBytes, graph.size),
      );
    });
  }
}

function isBelow(graph: LogicGraph, bits: readonly Literal[], limit: number): Literal {
  if (limit >= 2 ** bits.length) return TRUE;
  return bits.reduce(
    (below, bit, index) => (Math.floor(limit / 2 ** index) % 2 ? graph.or(bit ^ 1, below) : graph.and(bit ^ 1, below)),
    FALSE,
  );
}
