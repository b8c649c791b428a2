import type { Bundle } from "../../dsl/aggregates.js";
import { type Channel, checkChannel, matchedDelay, type MatchedDelayOptions } from "../../dsl/channels.js";
import { netsOf, type Value } from "../../dsl/value.js";
import { unused } from "../../dsl/wires.js";
import { checkInput, isFilledRecord } from "./checks.js";
import { bundleOf, channelFor, offer } from "./part.js";

function gatherFields(name: string, fields: Record<string, Value>): Value {
  for (const [key, value] of Object.entries(fields)) netsOf(value, `the field "${key}" of "${name}"`);
  return bundleOf(Object.keys(fields), Object.values(fields))!;
}

/** The tokens of `input` with `data`, which is worked out from theirs. The request waits for as long as its gates need. */
export function compute<V extends Value>(
  name: string,
  input: Channel,
  data: V,
  options?: MatchedDelayOptions,
): Channel<V>;
/** The tokens of `input` with a bundle of these fields, which are worked out from their data. */
export function compute<Fields extends Record<string, Value>>(
  name: string,
  input: Channel,
  fields: Fields,
  options?: MatchedDelayOptions,
): Channel<Bundle<Fields>>;
/** The tokens of `input` without their data. */
export function compute(name: string, input: Channel): Channel<undefined>;
export function compute(
  name: string,
  input: Channel,
  given?: Value | Record<string, Value>,
  options?: MatchedDelayOptions,
): Channel {
  checkInput(name, input);
  const data = isFilledRecord(given)
    ? gatherFields(name, given as Record<string, Value>)
    : (given as Value | undefined);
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
