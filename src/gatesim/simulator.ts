import { LatchworkError, SimulationError } from "../netlist/errors.js";
import { bitsToInteger } from "../netlist/integers.js";
import { bitsToText, CONSTANT_NETS, type Logic } from "../netlist/logic.js";
import type { Netlist, Signal } from "../netlist/netlist.js";
import { refuseUnknownOptions } from "../netlist/spelling.js";
import { formatTime, type Time, toPicoseconds } from "../netlist/time.js";
import { clockPorts } from "../netlist/waveform.js";
import { runColumns, runStandardStimulus } from "./batch.js";
import type { Column } from "./columns.js";
import { USE_EVENT_ENGINE } from "./compiled/refusal.js";
import type { EngineName } from "./engine.js";
import { explainUnknown } from "./explain-unknown.js";
import type { Finding } from "./findings.js";
import type { HostToken, Token } from "./handshakes/tokens.js";
import { type StallOptions, type TimeoutOptions, Transfers } from "./handshakes/transfers.js";
import { areKnown, hostBits, type HostValue, labelOf, showAlike } from "./host-values.js";
import { checkCount, checkSimulatorOptions, type SimulatorOptions } from "./options.js";
import { Run } from "./run.js";
import { SignalLookup } from "./signal-lookup.js";

/** Options of `waitFor`. */
export interface WaitOptions {
  /** How long to wait before it throws. The default is 100,000 cycles. */
  readonly timeout?: Time;
  /** When to look: between whole cycles (the default while a clock runs), or after every change. */
  readonly step?: "cycle" | "event";
}

const DEFAULT_WAIT_CYCLES = 100_000;

/**
 * A running circuit, from `simulate`. Inputs start at 0. By default a cycle starts with the clock low, which rises half
 * way through and falls at the end, so a value that is set between ticks is in time for the next edge.
 */
export class Simulator<
  Input extends string = string,
  Output extends string = string,
  Sent extends string = string,
  Received extends Record<string, Token> = Record<string, Token>,
> {
  /** The gates that are being simulated. */
  readonly netlist: Netlist;
  /** @internal */ readonly core: Run;
  /** @internal */ private readonly lookup: SignalLookup;
  /** @internal */ private ownTransfers: Transfers | undefined;

  /** @internal */
  constructor(netlist: Netlist, options: SimulatorOptions = {}) {
    checkSimulatorOptions(options);
    this.netlist = netlist;
    this.core = new Run(netlist, options);
    this.lookup = new SignalLookup(netlist, this.core.clocks, "To override it, use force().");
  }

  /** The engine that is running now. Unless you chose it, the compiled one gives way when an X could arise. */
  get engine(): EngineName {
    return this.core.engine.name;
  }

  /** Picoseconds since power-up. */
  get time(): number {
    return this.core.engine.time;
  }

  /** The length of a cycle in picoseconds. */
  get period(): number {
    return this.core.clocks.period;
  }

  /** Whole cycles since the last reset. */
  get cycles(): number {
    return this.core.cycles;
  }

  /** Pulses swallowed by gates of clockless control, which were disabled before they fired. It keeps 1,000. */
  get hazards(): readonly Finding[] {
    return this.core.hazards;
  }

  /** Holds every reset port active for `cycles` cycles of the slowest clock. The default is 1. */
  reset(cycles: number = 1): void {
    this.ownTransfers?.abandon();
    this.act(() => this.core.reset(checkCount(cycles, "the length of a reset")));
  }

  /** Changes inputs, all at the same moment. They keep their values until they are set again. */
  set(inputs: { readonly [Name in Input]?: HostValue }): void {
    const changes = this.lookup.namesIn(inputs).map((name) => {
      const port = this.lookup.input(name);
      return {
        nets: port.nets,
        bits: this.usable(hostBits(inputs[name as Input], port.nets.length, port, `input "${name}"`)),
      };
    });
    this.act(() =>
      this.core.change((engine) =>
        changes.forEach(({ nets, bits }) => nets.forEach((net, bit) => engine.drive(net, bits[bit]))),
      ),
    );
  }

  /** A port's value now; `probe` reads the signals inside. It throws if any bit is X or Z, and says where that comes from. */
  get(port: Input | Output): bigint {
    return this.probe(port);
  }

  /** Like `get`, for any signal by its hierarchical name, such as `"core.alu.sum"` or `"count[3]"`. */
  probe(path: string): bigint {
    const signal = this.lookup.signal(path);
    const bits = this.readBits(signal);
    if (areKnown(bits)) return bitsToInteger(bits, signal.signed);
    throw new SimulationError(
      `"${path}" is ${bitsToText(bits)} at ${formatTime(this.time)}, which is not a number`,
      this.explain(signal),
    );
  }

  /** Any signal's bits, the most significant first, such as `"10xz"`. */
  bits(path: string): string {
    return bitsToText(this.readBits(this.lookup.signal(path)));
  }

  /** The name of the member that a signal of an enumeration holds. */
  label(path: string): string {
    const code = this.probe(path);
    const label = labelOf(this.lookup.signal(path), code);
    if (label !== undefined) return label;
    throw new SimulationError(`"${path}" is ${code}, which is not a member of an enumeration`);
  }

  /**
   * Runs whole cycles (1 by default) of the first clock. With a clock's name, it runs until that one has risen so many
   * times and starts a new cycle. Every clock keeps running.
   */
  tick(cycles: number = 1, clock?: string): void {
    checkCount(cycles, "the number of cycles");
    const { core } = this;
    if (core.bench && clockPorts(this.netlist).length === 0) throw this.noClockFor("tick()");
    if (clock === undefined) return this.act(() => core.runCycles(cycles));
    const span = core.clocks.spanOf(cycles, clock, this.time);
    this.act(() => {
      if (span.odd > 0) core.advanceBy(span.odd);
      core.runCycles(span.cycles);
    });
  }

  /** Lets time pass until any clock starts a cycle, and gives the names of those that do, in the order of their ports. */
  nextCycle(): string[] {
    if (this.core.clocks.running.length === 0) throw this.noClockFor("nextCycle()");
    const { time, names } = this.core.clocks.nextStart(this.time);
    this.advance(time - this.time);
    return names;
  }

  /** Lets time pass, with the clocks running. */
  advance(duration: Time): void {
    this.act(() => this.core.advanceBy(toPicoseconds(duration)));
  }

  /** Lets time pass until no change is on its way. Without delays that is no time at all. */
  settle(): void {
    this.act(() => {
      this.core.settle();
      this.core.checkRestingAssertions();
    });
  }

  /** Runs until a signal has a value (1 by default), and gives the picoseconds that took. It throws on a timeout. */
  waitFor(path: string, value: HostValue = true, options: WaitOptions = {}): number {
    refuseUnknownOptions(options, ["timeout", "step"]);
    const signal = this.lookup.signal(path);
    const wanted = hostBits(value, signal.nets.length, signal, `"${path}"`);
    const start = this.time;
    const timeout = toPicoseconds(options.timeout ?? DEFAULT_WAIT_CYCLES * this.period);
    const byCycle = (options.step ?? (this.core.clocks.running.length > 0 ? "cycle" : "event")) === "cycle";
    while (this.readBits(signal).some((bit, index) => bit !== wanted[index])) {
      const next = byCycle ? this.time + this.period : this.core.nextActivity();
      if (next > start + timeout) {
        const reason =
          next === Infinity ? `the circuit came to rest at ${formatTime(this.time)}` : `${formatTime(timeout)} passed`;
        const [goal, found] = showAlike(signal, [wanted, this.readBits(signal)]);
        throw new SimulationError(`"${path}" did not become ${goal}: ${reason}, and it is ${found}`);
      }
      if (byCycle) this.act(() => this.core.runCycles(1));
      else this.advance(next - this.time);
    }
    return this.time - start;
  }

  /** Offers a token on an input channel, and resolves when it is acknowledged. Time passes while the test waits. */
  send(channel: Sent, token?: HostToken, options: StallOptions & TimeoutOptions = {}): Promise<void> {
    return this.transfers.send(channel, token, options);
  }

  /** Takes the next token from an output channel. Time passes while the test waits. */
  receive<Name extends keyof Received & string>(
    channel: Name,
    options: StallOptions & TimeoutOptions = {},
  ): Promise<Received[Name]> {
    return this.transfers.receive(channel, options) as Promise<Received[Name]>;
  }

  /** Sends these tokens on an input channel, one after another, whenever time passes. */
  source(channel: Sent, tokens: Iterable<HostToken>, options: StallOptions = {}): void {
    this.act(() => this.transfers.source(channel, tokens, options));
  }

  /** Takes every token of an output channel from now on, into the list that it returns. */
  sink<Name extends keyof Received & string>(channel: Name, options: StallOptions = {}): readonly Received[Name][] {
    return this.act(() => this.transfers.sink(channel, options)) as Received[Name][];
  }

  /** Lets time pass until nothing can move. It is a deadlock if a source still has tokens then. */
  drain(options: TimeoutOptions = {}): void {
    this.act(() => this.transfers.drain(options));
  }

  /** Holds a signal at a value, whatever drives it. Every name for the same nets sees it; stored state is untouched. */
  force(path: string, value: HostValue): void {
    const signal = this.lookup.signal(path);
    const bits = hostBits(value, signal.nets.length, signal, `"${path}"`);
    const stuck = signal.nets.findIndex((net, bit) => net < CONSTANT_NETS && net !== bits[bit]);
    if (stuck >= 0)
      throw new LatchworkError(
        `bit ${stuck} of "${path}" is a constant, so it cannot be forced`,
        "The logic that read it has been folded away.",
      );
    // A forced net can keep a reset from working.
    this.core.commitToEngine();
    this.core.hasForces = true;
    this.overrule(signal, this.usable(bits));
  }

  /** Gives a forced signal back to its driver. */
  release(path: string): void {
    this.overrule(this.lookup.signal(path), []);
  }

  /** One word of a memory, by its hierarchical name. It throws if any bit is X or Z. */
  readMemory(path: string, address: number): bigint {
    const cell = this.lookup.memory(path, address, 1);
    this.core.read([]);
    const bits = this.core.engine.readWord(cell, address);
    if (areKnown(bits)) return bitsToInteger(bits, this.netlist.memoryShapeOf(cell).signed);
    throw new SimulationError(
      `word ${address} of "${path}" is ${bitsToText(bits)}, which is not a number`,
      "Write it, load it or give the memory initial contents.",
    );
  }

  /** Writes consecutive words of a memory, from the address `start` (0 by default). */
  loadMemory(path: string, words: Iterable<HostValue>, start: number = 0): void {
    const { cell, words: patterns } = this.lookup.memoryWords(path, words, start);
    for (const { bits } of patterns) this.usable(bits);
    this.act(() =>
      this.core.change((engine) => patterns.forEach(({ address, bits }) => engine.writeWord(cell, address, bits))),
    );
  }

  /**
   * Runs many cycles without leaving the engine. Each column holds a port's bit pattern for every cycle; inputs without
   * one keep their value. The result holds each output as it was just before each rising edge.
   */
  run(cycles: number, inputs: { readonly [Name in Input]?: Column } = {}): Record<Output, Uint32Array> {
    const columns = new Map(
      Object.entries<Column>(inputs as Record<string, Column>).map(([name, column]) => [
        this.lookup.input(name),
        column,
      ]),
    );
    return this.act(() => runColumns(this.core, checkCount(cycles, "the number of cycles"), columns));
  }

  /** Runs the standard random stimulus, and gives the outputs' signature in hex, or null if any was X or Z. */
  runRandom(cycles: number, seed: number = 1): string | null {
    return this.act(() => runStandardStimulus(this.core, checkCount(cycles, "the number of cycles"), seed));
  }

  /** Finishes the waveform, if there is one. The file is valid even if this is never called. */
  close(): void {
    this.core.close();
  }

  /** @internal */
  get transfers(): Transfers {
    const { bench } = this.core;
    if (bench) return (this.ownTransfers ??= new Transfers(this.core, bench));
    throw new LatchworkError(
      `${this.netlist.name} has no channels`,
      "Declare them with channelInput() and channelOutput().",
    );
  }

  /** @internal Watchers learn of the pause even if `action` throws. */
  act<T>(action: () => T): T {
    try {
      return action();
    } finally {
      this.core.pause();
    }
  }

  /** @internal */
  explain(signal: Signal): string {
    return explainUnknown(this.netlist, this.core.read(signal.nets), signal.nets, this.core);
  }

  /** @internal */
  private noClockFor(method: string): LatchworkError {
    return new LatchworkError(
      `${this.netlist.name} has no running clock, so ${method} has no cycles to count`,
      this.core.bench ? "Let time pass with send(), receive(), drain() or advance()." : "Let time pass with advance().",
    );
  }

  /** @internal Makes sure that the engine can take these bits, before any of them is applied. */
  private usable(bits: readonly Logic[]): readonly Logic[] {
    if (areKnown(bits) || this.core.allowUnknowns()) return bits;
    throw new LatchworkError(
      `the compiled engine has only 0 and 1, so it cannot take ${bitsToText(bits)}`,
      USE_EVENT_ENGINE,
    );
  }

  /** @internal */
  private readBits({ nets }: Signal): Logic[] {
    return this.act(() => {
      const values = this.core.read(nets);
      const bits = nets.map((net) => values[net]);
      if (this.core.engine.isAtRest) this.core.checkRestingAssertions();
      return bits;
    });
  }

  /** @internal */
  private overrule(signal: Signal, bits: readonly Logic[]): void {
    this.act(() =>
      this.core.change((engine) => {
        engine.expectForces(signal.nets.filter((net) => net >= CONSTANT_NETS));
        signal.nets.forEach((net, bit) => net >= CONSTANT_NETS && engine.force(net, bits[bit]));
      }),
    );
  }
}
