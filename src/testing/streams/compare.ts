import { showToken } from "../../gatesim/handshakes/tokens.js";
import type { SimulatorOptions } from "../../gatesim/options.js";
import { LatchworkError, listSome, plural } from "../../netlist/errors.js";
import type { ChannelWires } from "../../netlist/handshakes/channels.js";
import { type Logic, UNKNOWN } from "../../netlist/logic.js";
import type { Netlist } from "../../netlist/netlist.js";
import { suggestNames } from "../../netlist/spelling.js";
import { formatTime } from "../../netlist/time.js";
import type { Comparison } from "../compare.js";
import { saveFailureWaveform } from "../failure-waveform.js";
import type { Mismatch } from "../mismatch.js";
import type { AnyModel } from "../recording.js";
import { recordWaveform } from "../simulate.js";
import type { StimulusOptions } from "../stimulus.js";
import { Awaiting, expectStreams, type ExpectedStreams, type ExpectedToken, type OrderKeys } from "./expected.js";
import { runStreams, type StreamHooks, type StreamOptions } from "./run.js";
import { readStreamInputs, type StreamInputs, takesStreams } from "./stimulus.js";

export interface StreamTestOptions extends StreamOptions {
  /** For channels: by output, a function of a token. Only tokens for which it gives the same key must keep their order. */
  readonly orderWithin?: OrderKeys;
}

export const STREAM_OPTIONS: readonly string[] = ["stall", "timeout", "orderWithin"];

export function refuseStreamOptions(netlist: Netlist, options: object): void {
  const given = Object.entries(options).find(([name, value]) => STREAM_OPTIONS.includes(name) && value !== undefined);
  if (given && !takesStreams(netlist))
    throw new LatchworkError(`${netlist.name} has no channels, so "${given[0]}" means nothing for it`);
}

/** How much of a long run the saved waveform keeps, before the failure. */
const TIME_SAVED = 2_000_000;
const TOKENS_SHOWN = 3;

const NO_TOKEN = "no token";

function showInputs(inputs: unknown): string {
  if (Array.isArray(inputs)) return `[${listSome(inputs.map(showInputs))}]`;
  if (typeof inputs !== "object" || inputs === null) return String(inputs);
  const fields = Object.entries(inputs).map(([name, value]) => `${name}: ${showInputs(value)}`);
  return fields.length === 0 ? "no tokens" : `{ ${listSome(fields)} }`;
}

interface TestHooks extends Pick<StreamHooks, "prepare" | "started"> {
  readonly onMismatch?: (mismatch: Mismatch, time: number) => void;
}

/** A stimulus with what the model makes of it, which can be run many times. */
export class StreamTest {
  private readonly inputs: StreamInputs;
  private readonly expected: ExpectedStreams;
  private readonly strayReads: string[] = [];
  private readonly orderWithin: OrderKeys;
  private readonly options: SimulatorOptions & StreamOptions;

  constructor(
    readonly netlist: Netlist,
    model: AnyModel,
    { stimulus, cycles, orderWithin = {}, ...options }: StimulusOptions & SimulatorOptions & StreamTestOptions,
  ) {
    this.inputs = readStreamInputs(netlist, { stimulus, cycles, seed: options.seed });
    this.expected = expectStreams(netlist, model, this.inputs, this.strayReads);
    [this.orderWithin, this.options] = [orderWithin, options];
    const names = [...this.expected.keys()].map(({ name }) => name);
    for (const [name, keyOf] of Object.entries(orderWithin)) {
      if (!names.includes(name))
        throw new LatchworkError(`orderWithin names "${name}"`, suggestNames(name, names, "output channels"));
      if (typeof keyOf !== "function")
        throw new LatchworkError(`orderWithin needs a function for "${name}"`, "For any order, use (token) => token.");
    }
  }

  /** With `vcd`, a failure's waveform is saved there. */
  compare(vcd?: string): Comparison {
    const { failedAt, ...result } = this.run();
    if (vcd === undefined || failedAt === undefined) return result;
    const window = { file: vcd, from: Math.max(0, failedAt - TIME_SAVED) };
    const saved = saveFailureWaveform(vcd, () => this.run({ prepare: (sim) => recordWaveform(sim, window) }, true));
    const { firstMismatch, firstViolation } = result;
    const note = `\n  ${saved.note}`;
    return firstMismatch
      ? { ...result, firstMismatch: { ...firstMismatch, vcd: saved.vcd, report: firstMismatch.report + note } }
      : { ...result, firstViolation: { ...firstViolation!, message: firstViolation!.message + note } };
  }

  run({ onMismatch, ...given }: TestHooks = {}, stopsAtMismatch: boolean = false): Comparison & { failedAt?: number } {
    const outputs = new Map(
      [...this.expected].map(([channel, tokens]) => {
        const keyOf = Object.hasOwn(this.orderWithin, channel.name) ? this.orderWithin[channel.name] : undefined;
        return [channel, { awaiting: new Awaiting(channel, tokens, keyOf as never), seen: [] as (readonly Logic[])[] }];
      }),
    );
    let [compared, mismatches] = [0, 0];
    let first: { mismatch: Mismatch; time: number } | undefined;
    const differs = (time: number, describe: () => Mismatch): void => {
      if (first && !onMismatch) return;
      const mismatch = describe();
      first ??= { mismatch, time };
      onMismatch?.(mismatch, time);
    };
    const received = (channel: ChannelWires, actual: readonly Logic[], time: number): boolean => {
      const { awaiting, seen } = outputs.get(channel)!;
      const wanted = awaiting.take(actual);
      compared++;
      if (!wanted?.bits.every((bit, index) => bit === UNKNOWN || bit === actual[index])) {
        mismatches++;
        differs(time, () => this.describe(channel, seen, actual, wanted, time));
      }
      seen.push(actual);
      // A circuit that sends more than it should may never stop.
      return !(first && stopsAtMismatch) && seen.length <= 2 * this.expected.get(channel)!.length;
    };
    const owed = (): ChannelWires[] =>
      [...outputs].flatMap(([channel, { awaiting }]) => (awaiting.left > 0 ? channel : []));
    const wanted = (channel: ChannelWires): number => this.expected.get(channel)!.length;
    const hooks = { ...given, received, owed, wanted };
    const { sim, violation: found } = runStreams(this.netlist, this.inputs, this.options, hooks);
    // The tokens that a deadlock keeps back are not mismatches as well.
    const notes = (found?.kind === "deadlock" || found?.kind === "timeout" ? owed() : []).map((channel) =>
      this.describeOwed(channel, outputs.get(channel)!.awaiting),
    );
    const violation = found && {
      ...found,
      problem: found.problem + notes.join(""),
      message: found.message + notes.join(""),
    };
    return {
      engine: sim.engine,
      compared,
      mismatches,
      firstMismatch: first?.mismatch,
      violations: violation ? 1 : 0,
      firstViolation: violation,
      failedAt: first?.time ?? violation?.time,
    };
  }

  private describeOwed(channel: ChannelWires, { left, missing }: Awaiting): string {
    const { bits, step } = missing!;
    const token = channel.data.length > 0 ? `${showToken(channel, bits)} ` : "";
    return `\n  The model gives ${plural(left, "more token")} on "${channel.name}", starting ${token && "with "}${token}in step ${step}, for ${showInputs(this.inputs.steps[step])}`;
  }

  private describe(
    channel: ChannelWires,
    earlier: readonly (readonly Logic[])[],
    came: readonly Logic[],
    wanted: ExpectedToken | undefined,
    time: number,
  ): Mismatch {
    const { seed = 1 } = this.options;
    const [actual, expected] = [came, wanted?.bits].map((bits) => (bits ? showToken(channel, bits) : NO_TOKEN));
    const before = earlier.slice(-TOKENS_SHOWN).map((bits) => showToken(channel, bits));
    const report = [
      `${this.netlist.name} differs from its model at ${formatTime(time)} (seed ${seed}): token ${earlier.length} on "${channel.name}" is ${actual}, but the model gives ${wanted ? expected : "no such token"}`,
      ...(wanted
        ? [`  The model gave that in step ${wanted.step}, for ${showInputs(this.inputs.steps[wanted.step])}`]
        : []),
      ...(before.length > 0 && channel.data.length > 0 ? [`  Before it came ${before.join(", ")}`] : []),
      ...this.strayReads,
    ].join("\n");
    return { cycle: earlier.length, port: channel.name, expected, actual, seed, report };
  }
}

/** Runs a test for each of `count` seeds. The first that fails is the one that is described. */
export function compareSeeds(
  testFor: (seed: number) => StreamTest,
  first: number,
  count: number,
  vcd?: string,
): Comparison {
  let total: Comparison = { engine: "event", compared: 0, mismatches: 0, violations: 0 };
  for (let seed = first; seed < first + count; seed++) {
    const hasFailed = total.mismatches + total.violations > 0;
    const own = testFor(seed).compare(hasFailed ? undefined : vcd);
    total = {
      ...(hasFailed ? total : own),
      compared: total.compared + own.compared,
      mismatches: total.mismatches + own.mismatches,
      violations: total.violations + own.violations,
    };
  }
  return total;
}
