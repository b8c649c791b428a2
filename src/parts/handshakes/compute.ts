import type { Bundle } from "../../dsl/aggregates.js";
import { designError } from "../../dsl/caller.js";
import { type Channel, matchedDelay, type MatchedDelayOptions } from "../../dsl/channels.js";
import { netsOf, type Value } from "../../dsl/value.js";
import { unused } from "../../dsl/wires.js";
import { checkInput, checkUnnamedInput, isFilledRecord } from "./checks.js";
import { bundleOf, channelFor, type Data, offer } from "./part.js";

function checkSignal(value: unknown, subject: string): void {
  if (typeof value === "number" || typeof value === "bigint")
    throw designError(`${subject} needs a signal, not ${value}`, `Give it a width: constant(width, ${value}).`);
  netsOf(value as Value, subject);
}

function gatherFields(name: string, fields: Record<string, Value>): Value {
  for (const [key, value] of Object.entries(fields)) checkSignal(value, `the field "${key}" of "${name}"`);
  return bundleOf(Object.keys(fields), Object.values(fields))!;
}

/** The tokens of `input` with what `logic` makes of their data. The request waits for as long as its gates need. */
export function compute<In extends Data, V extends Value>(
  name: string,
  input: Channel<In>,
  logic: (data: In) => V,
  options?: MatchedDelayOptions,
): Channel<V>;
/** The tokens of `input` with a bundle of the fields that `logic` makes of their data. */
export function compute<In extends Data, Fields extends Record<string, Value>>(
  name: string,
  input: Channel<In>,
  logic: (data: In) => Fields,
  options?: MatchedDelayOptions,
): Channel<Bundle<Fields>>;
/** The tokens of `input` with `data`, which must hold still until each is acknowledged, as their own data does. */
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
  dataOrLogic?: Value | Record<string, Value> | ((data: Data) => Value | Record<string, Value>),
  options?: MatchedDelayOptions,
): Channel {
  checkInput(name, input);
  const given = typeof dataOrLogic === "function" ? dataOrLogic(input.data) : dataOrLogic;
  if (given === undefined && dataOrLogic !== undefined)
    throw designError(
      `the function of "${name}" returns nothing`,
      "Return a signal, or fields as in () => ({ a, b }).",
    );
  const data = isFilledRecord(given)
    ? gatherFields(name, given as Record<string, Value>)
    : (given as Value | undefined);
  if (data !== undefined) checkSignal(data, `the data of "${name}"`);
  const result = channelFor(name, data, input.protocol);
  if (data === undefined && input.data) unused(input.data);
  offer(result, data === undefined ? input.req : matchedDelay(input.req, options), data);
  input.ack.assign(result.ack);
  return result;
}

/** Takes every token, and does nothing with it. */
export function discard(input: Channel): void {
  checkUnnamedInput("discard", input);
  if (input.data) unused(input.data);
  input.ack.assign(input.req);
}
