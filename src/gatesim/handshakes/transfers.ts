// What a test asks of the top module's channels: single tokens that it awaits, and streams that run by themselves.
import { setImmediate } from "node:timers";
import { LatchworkError, SimulationError } from "../../netlist/errors.js";
import {
  channelsGoing,
  type ChannelWires,
  isIdle,
  isOffered,
  portChannels,
} from "../../netlist/handshakes/channels.js";
import { refuseUnknownOptions } from "../../netlist/spelling.js";
import { type Time, toPicoseconds } from "../../netlist/time.js";
import type { Run } from "../run.js";
import type { Job } from "./agents.js";
import { type Bench, USUAL_TIMEOUT } from "./bench.js";
import { type Token, tokenBits, tokenOf } from "./tokens.js";

/** How slowly the test's end of a channel answers. */
export interface StallOptions {
  /** Before each step of a handshake, wait for a seeded time up to this. The default is to answer at once. */
  readonly stall?: Time;
}

/** When a test gives up on its channels. */
export interface TimeoutOptions {
  /** How long to go on while no token comes in or goes out. The default is 100 us. */
  readonly timeout?: Time;
}

interface Awaited {
  readonly channel: ChannelWires;
  readonly timeout: number;
  readonly promise: Promise<unknown>;
  readonly reject: (error: unknown) => void;
  /** Set once its token has passed. */
  resolve?: () => void;
}

export class Transfers {
  private awaited: Awaited[] = [];
  private isScheduled: boolean = false;

  constructor(
    private readonly run: Run,
    private readonly bench: Bench,
  ) {}

  send(name: string, token: unknown, options: StallOptions & TimeoutOptions): Promise<void> {
    const channel = this.bench.port(name, "input");
    const bits = tokenBits(channel, token, `the token for "${name}"`);
    return this.transfer(channel, options, { next: () => bits }, () => undefined);
  }

  receive(name: string, options: StallOptions & TimeoutOptions): Promise<Token> {
    const channel = this.bench.port(name, "output");
    return this.transfer(channel, options, {}, (bits) => tokenOf(channel, bits));
  }

  source(name: string, tokens: Iterable<unknown>, options: StallOptions): void {
    refuseUnknownOptions(options, ["stall"]);
    const channel = this.bench.port(name, "input");
    if (typeof tokens !== "object" || tokens === null || !(Symbol.iterator in tokens))
      throw new LatchworkError(`the source for "${name}" needs a list or a generator of tokens`);
    const iterator = tokens[Symbol.iterator]();
    let sent = 0;
    const next = (): number[] | undefined => {
      const item = iterator.next();
      return item.done ? undefined : tokenBits(channel, item.value, `token ${sent++} for "${name}"`);
    };
    this.bench.give(channel, { stall: toPicoseconds(options.stall ?? 0), count: Infinity, next });
  }

  sink(name: string, options: StallOptions): Token[] {
    refuseUnknownOptions(options, ["stall"]);
    const { bench } = this;
    const channel = bench.port(name, "output");
    const tokens: Token[] = [];
    bench.give(channel, {
      stall: toPicoseconds(options.stall ?? 0),
      count: Infinity,
      passed: (bits, time) => bench.isKnown(channel, bits, time) && tokens.push(tokenOf(channel, bits)),
    });
    return tokens;
  }

  /** `owed` gives the outputs from which more is expected. With it, tokens beyond those may be left at an output. */
  drain(options: TimeoutOptions, owed?: () => readonly ChannelWires[]): void {
    refuseUnknownOptions(options, ["timeout"]);
    const { bench, run } = this;
    const untaken = (values: Uint8Array): ChannelWires[] =>
      channelsGoing(run.netlist, "output").filter((port) => isOffered(port, values));
    const unfinished = (): ChannelWires[] => {
      const values = run.read([]);
      // A token that the test has yet to take may hold up the end of any handshake.
      const busy = untaken(values).length > 0 ? [] : portChannels(run.netlist).filter((port) => !isIdle(port, values));
      return [...new Set([...bench.unsent, ...busy, ...(owed?.() ?? [])])];
    };
    const failure = bench.runUntil(this.restTest(unfinished), toPicoseconds(options.timeout ?? USUAL_TIMEOUT));
    if (failure) return run.violated(failure);
    const stuck = [...(owed ? [] : untaken(run.read([]))), ...unfinished()];
    if (stuck.length > 0) run.violated(bench.deadlock(stuck));
  }

  /** A reset ends every transfer. */
  abandon(): void {
    this.fail(new SimulationError("the circuit was reset while a send or a receive was waiting"));
  }

  /** While a clock runs the circuit never rests, so it is done when its channels have been still for a while. */
  private restTest(unfinished: () => readonly ChannelWires[]): () => boolean {
    const { run, bench } = this;
    if (run.clocks.running.length === 0) return () => false;
    const quiet = 100 * Math.max(...run.clocks.running.map(({ period }) => period));
    let [tokens, since] = [bench.monitor.tokens, run.engine.time];
    return () => {
      if (bench.monitor.tokens !== tokens || bench.dueAt < Infinity)
        [tokens, since] = [bench.monitor.tokens, run.engine.time];
      return run.engine.time - since >= quiet && unfinished().length === 0;
    };
  }

  private transfer<T>(
    channel: ChannelWires,
    options: StallOptions & TimeoutOptions,
    job: Pick<Job, "next">,
    result: (bits: readonly number[]) => T,
  ): Promise<T> {
    refuseUnknownOptions(options, ["stall", "timeout"]);
    const [stall, timeout] = [toPicoseconds(options.stall ?? 0), toPicoseconds(options.timeout ?? USUAL_TIMEOUT)];
    let [resolve, reject]: [(value: T) => void, (error: unknown) => void] = [() => undefined, () => undefined];
    const promise = new Promise<T>((...settlers) => ([resolve, reject] = settlers));
    const awaited: Awaited = { channel, timeout, promise, reject };
    const passed = (bits: readonly number[], time: number): void => {
      const isKnown = this.bench.isKnown(channel, bits, time);
      const unknown = (): Error => new SimulationError(`the token from "${channel.name}" is not a number`);
      awaited.resolve = () => (isKnown ? resolve(result(bits)) : reject(unknown()));
    };
    this.bench.give(channel, { ...job, stall, count: 1, passed });
    this.awaited.push(awaited);
    this.schedule();
    return promise;
  }

  /** Time moves only when every task of the test has run as far as it can, so that their order does not matter. */
  private schedule(): void {
    if (this.isScheduled || this.awaited.length === 0) return;
    this.isScheduled = true;
    setImmediate(() => {
      this.isScheduled = false;
      try {
        if (this.awaited.length > 0) this.proceed();
      } catch (error) {
        this.fail(error);
      }
    });
  }

  private proceed(): void {
    const { bench, run, awaited } = this;
    const isDone = (): boolean => awaited.some(({ resolve }) => resolve !== undefined);
    try {
      const failure = bench.runUntil(isDone, Math.max(...awaited.map(({ timeout }) => timeout)));
      if (failure || !isDone()) {
        const { problem, location } = run.withSeed(failure ?? bench.deadlock(awaited.map(({ channel }) => channel)));
        throw new SimulationError(problem, undefined, location);
      }
    } finally {
      run.pause();
    }
    this.awaited = awaited.filter(({ resolve }) => !resolve);
    for (const { resolve } of awaited) resolve?.();
    this.schedule();
  }

  private fail(error: unknown): void {
    const failed = this.awaited.splice(0);
    // They share one cause, so it is enough that the test awaits the last.
    for (const { promise } of failed.slice(0, -1)) promise.catch(() => undefined);
    for (const { reject } of failed) reject(error);
  }
}
