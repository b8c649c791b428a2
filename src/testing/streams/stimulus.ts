// A design with channels takes its stimulus in steps, each of which adds tokens to some of its inputs.
import { type Token, tokenBits, tokenOf } from "../../gatesim/handshakes/tokens.js";
import type { HostValue } from "../../gatesim/host-values.js";
import { checkCount } from "../../gatesim/options.js";
import type { Random } from "../../gatesim/random.js";
import { LatchworkError } from "../../netlist/errors.js";
import { sum } from "../../netlist/groups.js";
import { channelsGoing, type ChannelWires, portChannels } from "../../netlist/handshakes/channels.js";
import type { Logic } from "../../netlist/logic.js";
import type { Netlist, Signal } from "../../netlist/netlist.js";
import { suggestNames } from "../../netlist/spelling.js";
import { type InputValues, stepsOf } from "../steps.js";
import { exhaustiveLength, type StimulusOptions } from "../stimulus.js";

/** Every step is held in memory, and runs on the event engine. */
const MOST_EXHAUSTIVE_BITS = 16;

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

/** A token for each input channel, from a source of bits. */
function stepFrom(channels: readonly ChannelWires[], nextBit: () => Logic): InputValues {
  return Object.fromEntries(channels.map((channel) => [channel.name, tokenOf(channel, channel.data.map(nextBit))]));
}

function streamSteps(netlist: Netlist, { stimulus = "random", cycles, seed }: StimulusOptions): Iterable<InputValues> {
  const channels = channelsGoing(netlist, "input");
  if (stimulus === "exhaustive") {
    const bits = sum(channels.map(({ data }) => data.length));
    return Array.from({ length: exhaustiveLength(netlist, bits, MOST_EXHAUSTIVE_BITS, cycles) }, (_, step) => {
      let bit = 0;
      return stepFrom(channels, () => (step >> bit++) & 1);
    });
  }
  const random = (source: Random): InputValues => stepFrom(channels, () => source.below(2));
  return stepsOf(stimulus === "random" ? random : stimulus, { cycles, seed }, "step");
}

export function readStreamInputs(netlist: Netlist, options: StimulusOptions): StreamInputs {
  if (options.cycles !== undefined) checkCount(options.cycles, "cycles");
  const channels = channelsGoing(netlist, "input");
  const plain = plainInputs(netlist).map(({ name }) => name);
  const streams = new Map(channels.map((channel): [ChannelWires, Logic[][]] => [channel, []]));
  const levels: Record<string, HostValue> = {};
  const steps: Record<string, Token | Token[]>[] = [];
  for (const given of streamSteps(netlist, options)) {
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
