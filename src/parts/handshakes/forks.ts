import type { Bundle } from "../../dsl/aggregates.js";
import { designError } from "../../dsl/caller.js";
import type { Channel } from "../../dsl/channels.js";
import { showHostValue } from "../../netlist/errors.js";
import { checkCount, checkInput, checkPartName, isFilledRecord } from "./checks.js";
import { bundleOf, type Channels, type Data, offer, placePart } from "./part.js";
import { allOf } from "./trees.js";

/** Gives each token to every output, and acknowledges it when they all have. */
export function fork<V extends Data, Count extends number = 2>(
  name: string,
  input: Channel<V>,
  count: Count = 2 as Count,
): Channels<V, Count> {
  checkInput(name, input);
  const outputs = new Array<V>(checkCount(count, 1, "the number of a fork's outputs")).fill(input.data);
  const protocols = [input.protocol, input.protocol] as const;
  return placePart(name, { kind: "Fork", inputs: [input], outputs, protocols }, {}, ([from], to) => {
    for (const each of to) offer(each, from.req, from.data);
    from.ack.assign(allOf(to.map(({ ack }) => ack)));
  }) as Channels<V, Count>;
}

type DataOf<Inputs extends Record<string, Channel>> = {
  [Key in keyof Inputs as Inputs[Key]["data"] extends undefined ? never : Key]: Inputs[Key]["data"];
};

/** A bundle with a field for each input that has data. */
export type Joined<Inputs extends Record<string, Channel>> = [keyof DataOf<Inputs>] extends [never]
  ? undefined
  : Bundle<DataOf<Inputs>>;

/** Waits for a token on every input, and sends them on as one. */
export function join<Inputs extends Record<string, Channel>>(name: string, inputs: Inputs): Channel<Joined<Inputs>> {
  checkPartName(name);
  if (!isFilledRecord(inputs))
    throw designError(`"${name}" needs channels by name, not ${showHostValue(inputs)}`, "Write { a, b }.");
  const [keys, channels] = [Object.keys(inputs), Object.values(inputs)];
  for (const each of channels) checkInput(name, each, channels[0]?.protocol);
  const joined = (from: readonly Channel[]): Data =>
    bundleOf(
      keys,
      from.map(({ data }) => data),
    );
  const protocols = [channels[0].protocol, channels[0].protocol] as const;
  const spec = { kind: "Join" as const, inputs: channels, outputs: [joined(channels)], protocols };
  const [output] = placePart(name, spec, {}, (from, [to]) => {
    offer(to, allOf(from.map(({ req }) => req)), joined(from));
    for (const { ack } of from) ack.assign(to.ack);
  });
  return output as Channel<Joined<Inputs>>;
}
