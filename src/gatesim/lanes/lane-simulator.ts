import { LatchworkError, plural } from "../../netlist/errors.js";
import { bitsToInteger } from "../../netlist/integers.js";
import { bitsToText, type Logic, LOW } from "../../netlist/logic.js";
import type { Netlist, Signal } from "../../netlist/netlist.js";
import { refuseUnknownOptions } from "../../netlist/spelling.js";
import { CLOCKING_OPTIONS } from "../../netlist/waveform.js";
import { type Harness, HELD_INPUTS, RANDOM } from "../compiled/harness.js";
import { LANES } from "../compiled/planes.js";
import { failedAssertion, type Finding, inLane, reportViolations } from "../findings.js";
import { areKnown, hostBits, type HostValue } from "../host-values.js";
import { checkCount, type SimulatorOptions } from "../options.js";
import { type MemoryWord, SignalLookup } from "../signal-lookup.js";
import { hashText } from "../signature.js";
import { checkLanes, LaneRun } from "./lane-run.js";
import { withThreads } from "./threads.js";

/** Options of `simulateLanes`. */
export interface LaneOptions extends Pick<
  SimulatorOptions,
  "period" | "duty" | "pulseWidth" | "clocks" | "onViolation"
> {
  /** How many copies, up to 65,536. The default is 128, which run as fast as one. More are spread over threads. */
  readonly lanes?: number;
}

function twoValued(bits: readonly Logic[], subject: string): readonly Logic[] {
  if (areKnown(bits)) return bits;
  throw new LatchworkError(`lanes have only 0 and 1, so ${subject} cannot be ${bitsToText(bits)}`);
}

/**
 * Many copies of a circuit on the compiled engine, from `simulateLanes`. Each has its own inputs, state and memories.
 * They share their clocks, and state without an initial value starts at 0. Cycles are as in `Simulator`.
 */
export class LaneSimulator<Input extends string = string, Output extends string = string> {
  /** The gates that are being simulated. */
  readonly netlist: Netlist;
  /** How many copies there are. */
  readonly lanes: number;
  /** @internal */ private readonly core: LaneRun;
  /** @internal */ private readonly lookup: SignalLookup;
  /** @internal */ private readonly reportViolations: () => void;
  /** @internal */ private resetAt: number = 0;

  /** @internal */
  constructor(netlist: Netlist, options: LaneOptions = {}) {
    refuseUnknownOptions(options, ["lanes", ...CLOCKING_OPTIONS, "onViolation"]);
    const violations: Finding[] = [];
    this.netlist = netlist;
    this.lanes = checkLanes(options.lanes ?? LANES);
    this.core = new LaneRun(netlist, this.lanes, options, {
      assertionFailed: (lane, cell, time) => violations.push(inLane(failedAssertion(netlist, cell, time, LOW), lane)),
    });
    this.lookup = new SignalLookup(netlist, this.core.clocks);
    this.reportViolations = () =>
      reportViolations(
        violations.splice(0).sort((a, b) => a.time - b.time),
        options.onViolation,
      );
  }

  /** Picoseconds since power-up. */
  get time(): number {
    return this.core.groups[0].time;
  }

  /** Whole cycles since the last reset. */
  get cycles(): number {
    return Math.floor((this.time - this.resetAt) / this.core.clocks.period);
  }

  /** Holds every reset port active for `cycles` cycles of the slowest clock. The default is 1. */
  reset(cycles: number = 1): void {
    this.core.reset(checkCount(cycles, "the length of a reset"));
    this.resetAt = this.time;
    this.reportViolations();
  }

  /** Changes inputs, all at the same moment. An array gives each lane its own value; anything else goes to them all. */
  set(inputs: { readonly [Name in Input]?: HostValue | ArrayLike<HostValue> }): void {
    const changes = this.lookup.namesIn(inputs).map((name) => {
      const port = this.lookup.input(name);
      return { nets: port.nets, bitsByLane: this.bitsByLane(port, inputs[name as Input]) };
    });
    this.core.change((group) => {
      for (const { nets, bitsByLane } of changes) {
        if (bitsByLane.length === 1) nets.forEach((net, bit) => group.drive(net, bitsByLane[0][bit]));
        else
          for (const lane of group.lanes) nets.forEach((net, bit) => group.driveLane(lane, net, bitsByLane[lane][bit]));
      }
    });
    this.reportViolations();
  }

  /** A port's value in each lane. */
  get(port: Input | Output): bigint[] {
    return this.probe(port);
  }

  /** Like `get`, for any signal by its hierarchical name. */
  probe(path: string): bigint[] {
    const signal = this.lookup.signal(path);
    const values = this.core.groups.flatMap((group) => {
      group.checkAtRest();
      return group.read(signal).map((bits) => bitsToInteger(bits, signal.signed));
    });
    this.reportViolations();
    return values;
  }

  /**
   * Runs whole cycles (1 by default) of the first clock. With a clock's name, it runs until that one has risen so many
   * times and starts a new cycle. Every clock keeps running.
   */
  tick(cycles: number = 1, clock?: string): void {
    if (clock === undefined) return this.run(HELD_INPUTS, cycles);
    const span = this.core.clocks.spanOf(checkCount(cycles, "the number of cycles"), clock, this.time);
    if (span.odd > 0) this.core.advanceBy(span.odd);
    this.run(HELD_INPUTS, span.cycles);
  }

  /** Runs the standard random stimulus, from `seed + i` in lane i, and gives each lane's signature. */
  runRandom(cycles: number, seed: number = 1): string[] {
    checkLanes(this.lanes, seed);
    for (const group of this.core.groups) group.seedLanes(seed);
    this.run(RANDOM, cycles);
    return this.core.groups.flatMap((group) => group.lanes.map((lane) => hashText(group.hashOf(lane))));
  }

  /** One word of a memory, by its hierarchical name, in each lane. */
  readMemory(path: string, address: number): bigint[] {
    const cell = this.lookup.memory(path, address, 1);
    const { signed } = this.netlist.memoryShapeOf(cell);
    return this.core.groups.flatMap((group) =>
      group.lanes.map((lane) => bitsToInteger(group.readWord(cell, address, lane), signed)),
    );
  }

  /** Writes consecutive words of a memory from the address `start` (0 by default), in one lane or else in all. */
  loadMemory(path: string, words: Iterable<HostValue>, start: number = 0, lane?: number): void {
    const { cell, words: patterns } = this.lookup.memoryWords(path, words, start);
    this.writeWords(cell, patterns, lane);
  }

  /** @internal */
  writeWords(cell: number, words: readonly MemoryWord[], only?: number): void {
    if (only !== undefined && checkCount(only, "a lane") >= this.lanes)
      throw new LatchworkError(`there is no lane ${only}`, `The lanes are 0 to ${this.lanes - 1}.`);
    for (const { address, bits } of words) twoValued(bits, `word ${address}`);
    this.core.change((group) => {
      for (const lane of group.lanes.filter((each) => each === (only ?? each)))
        for (const { address, bits } of words) group.writeWord(cell, address, bits, lane);
    });
    this.reportViolations();
  }

  /** @internal */
  private run(harness: Harness, cycles: number): void {
    checkCount(cycles, "the number of cycles");
    withThreads((threads) => this.core.run(this.core.groups, harness, cycles, threads, this.reportViolations));
  }

  /** @internal One entry if every lane has the same. */
  private bitsByLane(port: Signal, given: unknown): (readonly Logic[])[] {
    const subject = `input "${port.name}"`;
    const convert = (value: unknown, where: string): readonly Logic[] =>
      twoValued(hostBits(value, port.nets.length, port, where), where);
    if (!Array.isArray(given) && !ArrayBuffer.isView(given)) return [convert(given, subject)];
    if (port.control === "clock")
      throw new LatchworkError(`the lanes share the clock "${port.name}"`, "Give it one value.");
    const values = given as ArrayLike<unknown>;
    if (values.length !== this.lanes)
      throw new LatchworkError(`${subject} has ${plural(values.length, "value")} for ${plural(this.lanes, "lane")}`);
    return Array.from(values, (value, lane) => convert(value, `${subject} in lane ${lane}`));
  }
}
