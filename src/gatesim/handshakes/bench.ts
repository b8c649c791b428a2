import { LatchworkError, listSome, SimulationError } from "../../netlist/errors.js";
import { channelsGoing, type ChannelWires, portChannels } from "../../netlist/handshakes/channels.js";
import { HIGH, type Logic, type Net } from "../../netlist/logic.js";
import type { Netlist } from "../../netlist/netlist.js";
import { suggestNames } from "../../netlist/spelling.js";
import { formatTime } from "../../netlist/time.js";
import type { Clocks } from "../clocks.js";
import type { Actor, Engine } from "../engine.js";
import { explainUnknown } from "../explain-unknown.js";
import { channelFault, type Finding, standstill } from "../findings.js";
import { areKnown } from "../host-values.js";
import { OscillationWatch, settleLimit } from "../oscillation.js";
import { Random } from "../random.js";
import { type Agent, type Drive, type Job, Sink, Source } from "./agents.js";
import { explainDeadlock } from "./deadlock.js";
import { ChannelMonitor, type MonitorHost } from "./monitor.js";
import { partMap } from "./parts.js";

/** How long the ports may go without a token: a million unit delays. */
export const USUAL_TIMEOUT = 100_000_000;

/** The ports keep still for this long after a reset, so that no token races its end. */
const RECOVERY = 1000;

/** What a bench needs from its run. */
interface BenchHost extends MonitorHost {
  readonly wasReset: boolean;
  readonly netlist: Netlist;
  readonly engine: Engine;
  readonly clocks: Clocks;
  read(nets: ArrayLike<Net>): Uint8Array;
  leaveInstant(): void;
  nextActivity(): number;
  advanceBy(duration: number): void;
  reportViolations(): void;
}

/** All that a run has for its channels: the checks on them, and the test's ends of those that are ports. */
export class Bench implements Actor {
  readonly monitor: ChannelMonitor;
  private readonly agents: readonly Agent[];
  /** Those that have been given work. A test may drive the wires of the others itself. */
  private readonly active: Agent[] = [];
  private hasDriven: boolean = false;

  private readonly drive: Drive = (net, value) => {
    // The monitor must see what the agent is answering before it sees the answer.
    if (!this.hasDriven) this.run.leaveInstant();
    this.hasDriven = true;
    this.run.engine.drive(net, value);
  };

  constructor(
    private readonly run: BenchHost,
    seed: number,
  ) {
    this.monitor = new ChannelMonitor(run.netlist, run);
    // Each port has its own numbers, so that its stalls do not depend on what the others do.
    const seeds = new Random(seed);
    this.agents = portChannels(run.netlist).map(
      (channel) => new (channel.direction === "input" ? Source : Sink)(channel, new Random(seeds.word() || 1)),
    );
  }

  get dueAt(): number {
    let first = Infinity;
    for (const agent of this.active) first = Math.min(first, agent.dueAt);
    return first;
  }

  get progress(): number {
    let tokens = 0;
    for (const agent of this.active) tokens += agent.tokens;
    return tokens;
  }

  /** The inputs that still have something to send. */
  get unsent(): ChannelWires[] {
    return this.active.flatMap((agent) => (agent instanceof Source && agent.jobs.length > 0 ? agent.channel : []));
  }

  /** One at a time, so that each sees what the one before has caused. */
  react(time: number, values: Uint8Array): boolean {
    this.hasDriven = false;
    for (const agent of this.active) if (agent.react(time, values, this.drive) || this.hasDriven) return true;
    return false;
  }

  forget(): void {
    for (const agent of this.active.splice(0)) agent.forget();
  }

  resetEnds(time: number, values: Uint8Array): void {
    this.monitor.resetEnds(time, values);
    for (const agent of this.agents) agent.startsAt = time + RECOVERY;
  }

  port(name: string, direction: "input" | "output"): ChannelWires {
    const { netlist } = this.run;
    const found = portChannels(netlist).find((channel) => channel.name === name);
    if (found?.direction === direction) return found;
    if (found)
      throw new LatchworkError(
        `"${name}" is an ${found.direction} of ${netlist.name}`,
        direction === "input" ? "Use receive() or sink()." : "Use send() or source().",
      );
    const names = channelsGoing(netlist, direction).map((channel) => channel.name);
    throw new LatchworkError(
      `${netlist.name} has no ${direction} channel "${name}"`,
      suggestNames(name, names, `${direction} channels`),
    );
  }

  give(channel: ChannelWires, job: Job): void {
    const agent = this.agents.find((each) => each.channel === channel)!;
    const values = this.run.read([]);
    const unknown = [channel.request, channel.acknowledge].filter((net) => values[net] > HIGH);
    if (unknown.length > 0)
      throw new SimulationError(
        `the handshake of "${channel.name}" is unknown (X) at ${formatTime(this.run.engine.time)}`,
        explainUnknown(this.run.netlist, values, unknown, this.run),
        channel.source,
      );
    if (agent instanceof Sink && agent.jobs.some(({ count }) => count === Infinity))
      throw new LatchworkError(`a sink already takes every token of "${channel.name}"`);
    if (!this.active.includes(agent)) this.active.push(agent);
    agent.jobs.push(job);
    this.run.engine.update();
  }

  /** Says whether a token that has come out is a number, and reports it if not. */
  isKnown(channel: ChannelWires, bits: readonly Logic[], time: number): boolean {
    if (areKnown(bits)) return true;
    const cause = explainUnknown(this.run.netlist, this.run.engine.read(channel.data), channel.data, this.run);
    this.run.violated(channelFault("bundling", channel, time, `its data is unknown (X) at the acknowledge. ${cause}`));
    return false;
  }

  /** Lets time pass until `isDone`, or until nothing can move. It gives a finding if the circuit is busy to no end. */
  runUntil(isDone: () => boolean, timeout: number): Finding | undefined {
    const { run, monitor } = this;
    const limit = run.clocks.running.length > 0 ? Infinity : settleLimit(run.netlist);
    const watch = new OscillationWatch(run.netlist);
    let [progress, progressAt, tokens, idleSteps] = [this.progress, run.engine.time, monitor.tokens, 0];
    for (run.reportViolations(); !isDone(); run.reportViolations()) {
      const next = run.nextActivity();
      if (next === Infinity) return undefined;
      if (this.progress !== progress) [progress, progressAt] = [this.progress, run.engine.time];
      if (monitor.tokens !== tokens) [tokens, idleSteps] = [monitor.tokens, 0];
      if (run.engine.time - progressAt > timeout && this.dueAt === Infinity && idleSteps < limit)
        return this.timedOut(timeout, progressAt);
      const ringing = idleSteps++ < limit ? undefined : watch.look(idleSteps - limit - 1, run.engine.readWatched());
      if (ringing) return standstill("oscillation", run.engine.time, ...watch.describe(ringing));
      run.advanceBy(next - run.engine.time);
    }
    return undefined;
  }

  /** For a circuit at rest, while the test waits on these channels. */
  deadlock(wanted: readonly ChannelWires[], symptom: string = "nothing can move"): Finding {
    const { netlist, engine } = this.run;
    const stop = { netlist, values: this.run.read([]), counts: this.monitor.states, wanted };
    const { cause, details, location } = explainDeadlock(stop);
    // While a clock runs, the wait may only have been too short.
    const problem = cause && this.run.clocks.running.length > 0 ? `${symptom}: ${cause}` : (cause ?? symptom);
    return standstill("deadlock", engine.time, wanted.at(0)?.name ?? netlist.name, `${problem}.${details}`, location);
  }

  private timedOut(timeout: number, since: number): Finding {
    const { netlist, engine } = this.run;
    const symptom = `no token has come in or gone out for ${formatTime(timeout)}`;
    const busy = this.monitor.states.flatMap((state) => (state.offeredAt > since + timeout / 2 ? state.channel : []));
    if (busy.length === 0)
      return this.deadlock(
        this.active.flatMap(({ jobs, channel }) => (jobs.length > 0 ? channel : [])),
        symptom,
      );
    const map = partMap(netlist);
    const places = busy.map((channel) => (map.isInsidePart(channel) ? map.ownerOf(channel.scope)! : channel));
    const names = [...new Set(places.map(({ name }) => `"${name}"`))];
    const [{ name, source: location }] = places;
    const problem = `the circuit is still at work. If it needs longer, raise the timeout.\n  Tokens still go round ${listSome(names, 6)}, but ${symptom}.`;
    return standstill("timeout", engine.time, name, problem, location);
  }
}
