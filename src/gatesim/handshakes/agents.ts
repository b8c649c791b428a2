// The test's end of each of the top module's channels.
import { type ChannelWires, isOffering } from "../../netlist/handshakes/channels.js";
import { HIGH, type Logic, type Net, UNKNOWN } from "../../netlist/logic.js";
import type { Random } from "../random.js";

/** Some tokens to send, or to receive. */
export interface Job {
  /** The longest wait before each step of a handshake, in picoseconds. */
  readonly stall: number;
  /** How many are left. */
  count: number;
  /** For sending. Nothing means that there are no more. */
  next?(): readonly Logic[] | undefined;
  /** A token has been acknowledged. */
  passed?(bits: readonly Logic[], time: number): void;
}

export type Drive = (net: Net, value: Logic) => void;

export abstract class Agent {
  readonly jobs: Job[] = [];
  /** When its next step is due, if it is stalling. */
  dueAt: number = Infinity;
  tokens: number = 0;
  /** It takes no step before this. */
  startsAt: number = 0;
  /** That of the job that the present handshake belongs to. */
  protected stall: number = 0;

  constructor(
    readonly channel: ChannelWires,
    private readonly random: Random,
  ) {}

  /** Takes the next step if its turn and its time have come, and says whether it did. */
  react(time: number, values: Uint8Array, drive: Drive): boolean {
    const [request, acknowledge] = [values[this.channel.request], values[this.channel.acknowledge]];
    if (request > HIGH || acknowledge > HIGH || !this.hasTurn(request, acknowledge, time, drive)) {
      this.dueAt = Infinity;
      return false;
    }
    // Half the steps do not wait and few wait long, so that a run has both races and back-pressure.
    if (this.dueAt === Infinity)
      this.dueAt =
        this.stall === 0 || this.random.chance(0.5)
          ? time
          : time + Math.round(this.stall * (this.random.word() / 2 ** 32) ** 2);
    this.dueAt = Math.max(this.dueAt, this.startsAt);
    if (this.dueAt > time) return false;
    this.dueAt = Infinity;
    this.step(request, values, time, drive);
    return true;
  }

  protected finishToken(bits: readonly Logic[], time: number): void {
    const [job] = this.jobs;
    this.tokens++;
    if (--job.count === 0) this.jobs.shift();
    job.passed?.(bits, time);
  }

  abstract forget(): void;
  protected abstract hasTurn(request: Logic, acknowledge: Logic, time: number, drive: Drive): boolean;
  protected abstract step(request: Logic, values: Uint8Array, time: number, drive: Drive): void;
}

/** It does the least that the protocol asks: the data comes with the request, and is unknown after the acknowledge. */
export class Source extends Agent {
  private token: readonly Logic[] | undefined;
  private isOffered: boolean = false;

  forget(): void {
    [this.jobs.length, this.dueAt, this.token, this.isOffered] = [0, Infinity, undefined, false];
  }

  protected hasTurn(request: Logic, acknowledge: Logic, time: number, drive: Drive): boolean {
    if (request !== acknowledge) return false;
    if (this.isOffered) {
      const token = this.token!;
      [this.token, this.isOffered] = [undefined, false];
      for (const net of this.channel.data) drive(net, UNKNOWN);
      this.finishToken(token, time);
    }

    while (!this.token && this.jobs.length > 0) {
      this.stall = this.jobs[0].stall;
      this.token = this.jobs[0].next!();
      if (!this.token) this.jobs.shift();
    }
    return this.token !== undefined || !isOffering(this.channel.protocol, request ^ 1, acknowledge);
  }

  protected step(request: Logic, _values: Uint8Array, _time: number, drive: Drive): void {
    const { channel } = this;
    this.isOffered = isOffering(channel.protocol, request ^ 1, request);
    if (this.isOffered) channel.data.forEach((net, bit) => drive(net, this.token![bit]));
    drive(channel.request, request ^ 1);
  }
}

export class Sink extends Agent {
  /** It has acknowledged a token, so the rest of that handshake is its to finish. */
  private isEngaged: boolean = false;

  forget(): void {
    [this.jobs.length, this.dueAt, this.isEngaged] = [0, Infinity, false];
  }

  protected hasTurn(request: Logic, acknowledge: Logic): boolean {
    if (request === acknowledge) return false;
    if (!isOffering(this.channel.protocol, request, acknowledge)) return this.isEngaged;
    if (this.jobs.length > 0) this.stall = this.jobs[0].stall;
    return this.jobs.length > 0;
  }

  protected step(request: Logic, values: Uint8Array, time: number, drive: Drive): void {
    const { channel } = this;
    this.isEngaged = isOffering(channel.protocol, request, request ^ 1);
    if (this.isEngaged)
      this.finishToken(
        channel.data.map((net) => values[net]),
        time,
      );
    drive(channel.acknowledge, request);
  }
}
