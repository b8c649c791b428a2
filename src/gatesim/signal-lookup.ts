import { LatchworkError, plural } from "../netlist/errors.js";
import { declaredChannels, isPortChannel } from "../netlist/handshakes/channels.js";
import type { Logic } from "../netlist/logic.js";
import { findMemory, findSignal, signalPath } from "../netlist/names.js";
import { type Netlist, oncePerNetlist, type Signal } from "../netlist/netlist.js";
import { suggestNames } from "../netlist/spelling.js";
import type { Clocks } from "./clocks.js";
import { hostBits, type HostValue } from "./host-values.js";
import { checkCount } from "./options.js";

export interface MemoryWord {
  readonly address: number;
  readonly bits: readonly Logic[];
}

const portsByName = oncePerNetlist((netlist) => new Map(netlist.portSignals.map((port) => [port.name, port])));

/** Finds what a test names, or says why it cannot be used. */
export class SignalLookup {
  private readonly ports: ReadonlyMap<string, Signal>;
  private readonly found: Map<string, Signal> = new Map();

  constructor(
    private readonly netlist: Netlist,
    private readonly clocks: Clocks,
    private readonly cureForOutputs?: string,
  ) {
    this.ports = portsByName(netlist);
  }

  signal(path: string): Signal {
    let signal = this.ports.get(path) ?? this.found.get(path);
    if (signal) return signal;
    this.refuseChannel(path);
    this.found.set(path, (signal = findSignal(this.netlist, path)));
    return signal;
  }

  /** The names in an argument of `set`. */
  namesIn(inputs: unknown): string[] {
    if (typeof inputs === "object" && inputs !== null) return Object.keys(inputs);
    throw new LatchworkError("set() takes an object of inputs", "Write set({ name: value }).");
  }

  input(name: string): Signal {
    const port = this.ports.get(name);
    if (port?.role !== "input") {
      const inputs = this.netlist.portSignals.filter(({ role }) => role === "input").map((each) => each.name);
      if (port) throw new LatchworkError(`"${name}" is an output of ${this.netlist.name}`, this.cureForOutputs);
      this.refuseChannel(name);
      throw new LatchworkError(`${this.netlist.name} has no input "${name}"`, suggestNames(name, inputs, "inputs"));
    }
    if (port.control && this.clocks.running.some((clock) => clock.name === name)) {
      throw new LatchworkError(
        `the simulator drives the clock "${name}"`,
        `Use tick(), or take it over with { clocks: { ${name}: "manual" } }.`,
      );
    }
    return port;
  }

  /** A test's words for a memory, as bits with their addresses. */
  memoryWords(path: string, values: Iterable<HostValue>, start: number): { cell: number; words: MemoryWord[] } {
    const list = [...values];
    const cell = this.memory(path, start, list.length);
    const shape = this.netlist.memoryShapeOf(cell);
    const words = list.map((value, index) => ({
      address: start + index,
      bits: hostBits(value, shape.width, shape, `word ${start + index} of "${path}"`),
    }));
    return { cell, words };
  }

  /** The cell of a memory that has `count` words from `start`. */
  memory(path: string, start: number, count: number): number {
    const cell = findMemory(this.netlist, path);
    const { depth } = this.netlist.memoryShapeOf(cell);
    if (checkCount(start, "an address") + count <= depth) return cell;
    throw new LatchworkError(`memory "${path}" has no word ${start + count - 1}`, `It has ${plural(depth, "word")}.`);
  }

  private refuseChannel(path: string): void {
    const { netlist } = this;
    const channel = declaredChannels(netlist).find(({ name }) => name === path);
    if (!channel || netlist.signals.some((signal) => signalPath(netlist, signal) === path)) return;
    const use = channel.direction === "input" ? `send("${path}", token)` : `receive("${path}")`;
    const wires = `wires, such as "${path}_req"`;
    throw new LatchworkError(
      `"${path}" is a channel, not a signal`,
      isPortChannel(channel) ? `Use await ${use}, or name one of its ${wires}.` : `Name one of its ${wires}.`,
    );
  }
}
