import { Cell, CellFlag, clockEdge, Pin, storedBit } from "../../netlist/cells.js";
import type { Net } from "../../netlist/logic.js";
import type { Netlist } from "../../netlist/netlist.js";
import { restingAssertions } from "../findings.js";
import { FALSE, type Literal, LogicGraph, Op, TRUE } from "./logic-graph.js";
import { type MemoryMap, memoryMapOf } from "./memory-map.js";
import type { Effect } from "./schedule.js";
import { type Leaves, SymbolicValues } from "./symbolic-values.js";

/** Past these the circuit is left to settle round by round as it runs. */
const MOST_ROUNDS = 96;
const MOST_NODES_PER_PIN = 12;

/** An assertion that may fail, and the step of the program at which it would. */
export interface Check {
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
  readonly checks: Check[] = [];
  readonly values: SymbolicValues;
  /** Labels the checks that are added. */
  step: number = 0;

  private readonly map: MemoryMap;
  private readonly heldValues: Map<Net, Literal> = new Map();
  private readonly lastClock: Map<Net, Literal> = new Map();
  /** The level-sensitive pins of each cell when it was last evaluated. With the same pins it would do the same again. */
  private readonly lastPins: Map<number, string> = new Map();
  private readonly memoryVersion: Map<number, number> = new Map();
  private readonly readsSinceWrite: Map<number, Set<Literal>> = new Map();
  private anyFailure: Literal = FALSE;
  private anyWrite: Literal = FALSE;

  constructor(
    private readonly netlist: Netlist,
    private readonly forceable: ReadonlySet<Net>,
  ) {
    this.map = memoryMapOf(netlist);
    this.values = new SymbolicValues(netlist, this.graph, this);
    this.map.lastClock.forEach((address, net) => this.lastClock.set(net, this.graph.load(address)));
  }

  held(net: Net): Literal {
    return this.heldValues.get(net) ?? (this.map.held[net] === 0 ? FALSE : this.graph.load(this.map.held[net]));
  }

  read(cell: number, address: readonly Literal[], bit: number): Literal {
    const { base, strideShift, addressBits } = this.map.memories.get(cell)!;
    const offset = this.graph.pack(address.slice(0, addressBits), strideShift);
    const op = strideShift === 0 ? Op.readByte : Op.readWord;
    const word = this.graph.node(op, offset, FALSE, FALSE, base + 4 * (bit >> 5), this.memoryVersion.get(cell) ?? 0);
    this.readsSinceWrite.set(cell, (this.readsSinceWrite.get(cell) ?? new Set<Literal>()).add(word));
    // The padding after the last word stays zero, so only the address bits that miss the region need testing.
    return address
      .slice(addressBits)
      .reduce((value, high) => this.graph.and(value, high ^ 1), this.graph.extract(word, bit & 31));
  }

  shown(net: Net, driven: Literal): Literal {
    if (!this.forceable.has(net)) return driven;
    const { graph, map } = this;
    return graph.or(graph.and(driven, graph.load(map.forcedLow + net) ^ 1), graph.load(map.forcedHigh + net));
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
    const writes: [cell: number, effects: Effect[]][] = [];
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
    const written = writes.filter(([, effects]) => effects.length > 0);
    for (const [cell, effects] of written) {
      this.effects.push({ kind: "finishReads", reads: [...(this.readsSinceWrite.get(cell) ?? [])] }, ...effects);
      this.readsSinceWrite.delete(cell);
      this.memoryVersion.set(cell, (this.memoryVersion.get(cell) ?? 0) + 1);
    }
    const changed = updates.length + written.length > 0;
    if (changed) this.values.forget();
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
    return changed;
  }

  store(address: number, value: Literal): void {
    if (value !== this.graph.load(address)) this.effects.push({ kind: "store", address, value });
  }

  /** Writes the new state back. Inputs are the engine's to keep. */
  commit(): void {
    this.heldValues.forEach((value, net) => this.netlist.driver[net] >= 0 && this.store(this.map.held[net], value));
    this.lastClock.forEach((value, net) => this.store(this.map.lastClock.get(net)!, value));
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
    const fails = now === FALSE ? FALSE : this.graph.and(now, this.values.of(this.netlist.inputOf(cell, 1)) ^ 1);
    if (fails === FALSE) return;
    const address = this.map.scratch + this.checks.length;
    this.checks.push({ cell, step: this.step, address });
    this.store(address, fails);
    this.anyFailure = this.graph.or(this.anyFailure, fails);
  }

  private memoryWrites(cell: number): Effect[] {
    const { graph } = this;
    const { base, strideShift, addressBits } = this.map.memories.get(cell)!;
    const { depth, width } = this.netlist.memoryShapeOf(cell);
    const literalsOf = (nets: readonly Net[]): Literal[] => nets.map((net) => this.values.of(net));
    return this.netlist.memoryPortsOf(cell).writes.flatMap((port): Effect[] => {
      const edge = this.edge(port.clock, port.falling);
      if (edge === FALSE) return [];
      const address = literalsOf(port.address);
      const enable = graph.and(graph.and(edge, this.values.of(port.enable)), isBelow(graph, address, depth));
      this.anyWrite = graph.or(this.anyWrite, enable);
      const offset = graph.pack(address.slice(0, addressBits), strideShift);
      return Array.from({ length: Math.ceil(width / 32) }, (_, word) => {
        const value = graph.pack(literalsOf(port.data.slice(32 * word, 32 * word + 32)));
        return { kind: "write", address: base + 4 * word, isByte: strideShift === 0, enable, offset, value };
      });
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
