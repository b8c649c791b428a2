// A design with channels takes its stimulus in steps, each of which adds tokens to some of its inputs.
import { type Token, tokenBits, tokenOf } from "../../gatesim/handshakes/tokens.js";
import type { HostValue } from "../../gatesim/host-values.js";
import { checkCount } from "../../gatesim/options.js";
import { Random } from "../../gatesim/random.js";
import { LatchworkError, plural, showHostValue } from "../../netlist/errors.js";
import { channelsGoing, type ChannelWires, portChannels } from "../../netlist/handshakes/channels.js";
import type { Logic } from "../../netlist/logic.js";
import type { Netlist, Signal } from "../../netlist/netlist.js";
import { suggestNames } from "../../netlist/spelling.js";
import type { InputValues, StimulusOptions } from "../stimulus.js";

export const USUAL_STEPS = 1000;
/** A generator that goes on for this long without a `cycles` is taken to be endless. */
const MOST_LISTED_STEPS = 1_000_000;

export interface StreamInputs {
  /** What a model is given in each step: a token or a list of them, as the stimulus had it. */
  readonly steps: readonly Readonly<Record<string, Token | readonly Token[]>>[];
  readonly streams: ReadonlyMap<ChannelWires, readonly Logic[][]>;
  /** Plain inputs, which hold one value throughout. */
  readonly levels: Readonly<Record<string, HostValue>>;
}

export const takesStreams = (netlist: Netlist): boolean => portChannels(netlist).length > 0;

/** Those that are neither in a channel nor a clock or a reset. */
export function plainInputs(netlist: Netlist): Signal[] {
  const acknowledges = portChannels(netlist).map(({ name }) => `${name}_ack`);
  return netlist.portSignals.filter(
    (port) => port.role === "input" && !port.control && !port.handshake && !acknowledges.includes(port.name),
  );
}

function* stepsOf(netlist: Netlist, { stimulus = "random", cycles, seed = 1 }: StimulusOptions): Generator<unknown> {
  const random = new Random(seed);
  const randomStep = (): InputValues =>
    Object.fromEntries(
      channelsGoing(netlist, "input").map((channel) => [
        channel.name,
        tokenOf(
          channel,
          channel.data.map(() => random.below(2)),
        ),
      ]),
    );
  const make = stimulus === "random" ? randomStep : stimulus;
  if (typeof make === "function") {
    for (let step = 0; step < (cycles ?? USUAL_STEPS); step++) yield make(random, step);
    return;
  }
  if (typeof stimulus !== "object" || stimulus === null || !(Symbol.iterator in stimulus))
    throw new LatchworkError(
      `${netlist.name} has channels, so its stimulus cannot be ${showHostValue(stimulus)}`,
      'Use "random", a list of steps or a function.',
    );
  let count = 0;
  for (const step of cycles === 0 ? [] : stimulus) {
    yield step;
    if (++count === cycles) return;
    if (count > MOST_LISTED_STEPS && cycles === undefined)
      throw new LatchworkError("the stimulus seems never to end", "Say how many steps to run, as cycles.");
  }
  if (count < (cycles ?? 0))
    throw new LatchworkError(
      `the stimulus ends after ${plural(count, "step")}, but ${cycles} were asked for`,
      "Leave cycles out to run the whole list.",
    );
}

export function readStreamInputs(netlist: Netlist, options: StimulusOptions): StreamInputs {
  if (options.cycles !== undefined) checkCount(options.cycles, "cycles");
  const channels = channelsGoing(netlist, "input");
  const plain = plainInputs(netlist).map(({ name }) => name);
  const streams = new Map(channels.map((channel): [ChannelWires, Logic[][]] => [channel, []]));
  const levels: Record<string, HostValue> = {};
  const steps: Record<string, Token | Token[]>[] = [];
  for (const given of stepsOf(netlist, options)) {
    if (typeof given !== "object" || given === null)
      throw new LatchworkError(
        `step ${steps.length} of the stimulus is ${showHostValue(given)}`,
        "Give an object with a token, or a list of them, for some of the input channels.",
      );
    const step: Record<string, Token | Token[]> = {};
    for (const [name, value] of Object.entries(given as Record<string, unknown>)) {
      const channel = channels.find((each) => each.name === name);
      if (!channel && !plain.includes(name))
        throw new LatchworkError(
          `the stimulus sets "${name}", which is not an input of ${netlist.name}`,
          suggestNames(name, [...channels.map((each) => each.name), ...plain], "inputs"),
        );
      if (value === undefined) continue;
      if (!channel && steps.length > 0 && levels[name] !== value)
        throw new LatchworkError(
          `the stimulus changes "${name}" in step ${steps.length}, but steps have no times`,
          "Set a plain input in the first step only, or make it a channel.",
        );
      if (!channel) levels[name] = value as HostValue;
      const add = (token: unknown): Token => {
        const bits = tokenBits(channel!, token, `the token for "${name}" in step ${steps.length}`);
        streams.get(channel!)!.push(bits);
        return tokenOf(channel!, bits);
      };
      if (channel) step[name] = Array.isArray(value) ? value.map(add) : add(value);
    }
    steps.push(step);
  }
  return { steps, streams, levels };
}
