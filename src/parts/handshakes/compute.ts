import { type Channel, checkChannel, matchedDelay, type MatchedDelayOptions } from "../../dsl/channels.js";
import { netsOf, type Value } from "../../dsl/value.js";
import { unused } from "../../dsl/wires.js";
import { channelFor, checkInput, offer } from "./part.js";

/** The tokens of `input` with other data, or with none. The request waits for as long as the data's gates need. */
export function compute<V extends Value>(
  name: string,
  input: Channel,
  data: V,
  options?: MatchedDelayOptions,
): Channel<V>;
export function compute(name: string, input: Channel): Channel<undefined>;
export function compute(name: string, input: Channel, data?: Value, options?: MatchedDelayOptions): Channel {
  checkInput(name, input);
  if (data !== undefined) netsOf(data, `the data of "${name}"`);
  const result = channelFor(name, data, input.protocol);
  if (data === undefined && input.data) unused(input.data);
  offer(result, data === undefined ? input.req : matchedDelay(input.req, options), data);
  input.ack.assign(result.ack);
  return result;
}

/** Takes every token, and does nothing with it. */
export function discard(input: Channel): void {
  checkChannel(input, "discard()");
  if (input.data) unused(input.data);
  input.ack.assign(input.req);
}
