import { fieldBits, splitToken, type Token, tokenOf } from "../../gatesim/handshakes/tokens.js";
import { hostBits } from "../../gatesim/host-values.js";
import { LatchworkError, showHostValue } from "../../netlist/errors.js";
import { channelsGoing, type ChannelWires } from "../../netlist/handshakes/channels.js";
import { bitsToInteger } from "../../netlist/integers.js";
import { type Logic, UNKNOWN } from "../../netlist/logic.js";
import type { Netlist } from "../../netlist/netlist.js";
import { suggestNames } from "../../netlist/spelling.js";
import { type AnyModel, asyncModel, startModel } from "../recording.js";
import { noteStrayReads } from "../stray-reads.js";
import { plainInputs, type StreamInputs } from "./stimulus.js";

/** For an output whose tokens may overtake each other: those with the same key must keep their order. */
export type OrderKeys = Readonly<Record<string, (token: never) => unknown>>;

export interface ExpectedToken {
  /** An unknown bit is one that does not matter. */
  readonly bits: readonly Logic[];
  /** The step in which the model gave it. */
  readonly step: number;
}

export type ExpectedStreams = ReadonlyMap<ChannelWires, readonly ExpectedToken[]>;

function expectedBits(channel: ChannelWires, token: unknown, subject: string): Logic[] {
  if (token === null) return channel.data.map(() => UNKNOWN);
  return splitToken(channel, token, subject).flatMap((value, index) =>
    value === null ? channel.fields[index].signal.nets.map(() => UNKNOWN) : fieldBits(channel, index, value, subject),
  );
}

/** Runs the model over the steps, and collects what it gives for each output. It adds to `strayReads`. */
export function expectStreams(
  netlist: Netlist,
  model: AnyModel,
  { steps, levels }: StreamInputs,
  strayReads: string[],
): ExpectedStreams {
  const step = startModel(model);
  const channels = channelsGoing(netlist, "output");
  const expected = new Map(channels.map((channel): [ChannelWires, ExpectedToken[]] => [channel, []]));
  const plain = Object.fromEntries(
    plainInputs(netlist).map((port) => {
      const bits = hostBits(levels[port.name] ?? 0, port.nets.length, port, `input "${port.name}"`);
      return [port.name, bitsToInteger(bits, port.signed)];
    }),
  );
  const inputNames = [...channelsGoing(netlist, "input").map(({ name }) => name), ...Object.keys(plain)];
  steps.forEach((inputs, index) => {
    const given = { ...plain, ...inputs };
    const outputs = step(index > 0 ? given : noteStrayReads(given, inputNames, strayReads));
    if (outputs instanceof Promise) throw asyncModel();
    if (typeof outputs !== "object" || outputs === null)
      throw new LatchworkError(
        `the model gave ${showHostValue(outputs)} in step ${index}`,
        "Return an object with a token, or a list of them, for each output that gets any.",
      );
    for (const [name, value] of Object.entries(outputs as Record<string, unknown>)) {
      const channel = channels.find((each) => each.name === name);
      if (!channel) {
        const names = channels.map((each) => each.name);
        const problem = `the model gives "${name}", which is not an output channel of ${netlist.name}`;
        throw new LatchworkError(problem, suggestNames(name, names, "output channels"));
      }
      for (const token of value === undefined ? [] : Array.isArray(value) ? (value as unknown[]) : [value])
        expected
          .get(channel)!
          .push({ bits: expectedBits(channel, token, `the model's "${name}" in step ${index}`), step: index });
    }
  });
  if ([...expected.values()].every((tokens) => tokens.length === 0))
    throw new LatchworkError(
      `this comparison of ${netlist.name} would check nothing`,
      strayReads.at(0) ?? "It needs at least one step in which the model gives a token.",
    );
  return expected;
}

/** Hands out one output's expected tokens as the real ones come. */
export class Awaiting {
  left: number;
  private readonly queues: Map<unknown, { tokens: ExpectedToken[]; next: number }> = new Map();

  constructor(
    private readonly channel: ChannelWires,
    tokens: readonly ExpectedToken[],
    private readonly keyOf?: (token: Token) => unknown,
  ) {
    this.left = tokens.length;
    for (const token of tokens) {
      const key = this.key(token.bits.map((bit) => (bit === UNKNOWN ? 0 : bit)));
      if (!this.queues.has(key)) this.queues.set(key, { tokens: [], next: 0 });
      this.queues.get(key)!.tokens.push(token);
    }
  }

  /** One of those that have not come. */
  get missing(): ExpectedToken | undefined {
    const queue = [...this.queues.values()].find(({ tokens, next }) => next < tokens.length);
    return queue?.tokens[queue.next];
  }

  /** Nothing, if no such token is expected. */
  take(actual: readonly Logic[]): ExpectedToken | undefined {
    const queue = this.queues.get(this.key(actual));
    if (!queue || queue.next === queue.tokens.length) return undefined;
    this.left--;
    return queue.tokens[queue.next++];
  }

  private key(bits: readonly Logic[]): unknown {
    const key = this.keyOf?.(tokenOf(this.channel, bits));
    return typeof key === "object" && key !== null ? Object.values(key).join() : key;
  }
}
