import type { Bit } from "../../dsl/bits.js";
import { checkOptions, designError } from "../../dsl/caller.js";
import { cell } from "../../dsl/cells.js";
import type { Channel } from "../../dsl/channels.js";
import { constant, shapeOf } from "../../dsl/combine.js";
import { currentReset } from "../../dsl/domains.js";
import { netsFor, type Source, type Value, WIRING } from "../../dsl/value.js";
import { checkCount, checkInput } from "./checks.js";
import { merge } from "./merges.js";
import { channelFor, type Channels, type Data, offer, placeInLine, placePart } from "./part.js";

/** The options of `sequence`. */
export interface SequenceOptions {
  /** Each request follows the acknowledge before it at once, while that handshake is still returning to zero. */
  readonly overlap?: boolean;
}

/** Makes one whole handshake on `channel` after `start` rises, and gives a signal that says so until `start` falls. */
function handshakeOnce<V extends Data>(start: Bit, to: Channel<V>, data: V, overlap: boolean): Bit {
  const pending = cell.not(cell.cElement(start, to.ack, { reset: 0 }));
  offer(to, cell.and(start, pending), data);
  return overlap ? cell.not(pending) : cell.nor(pending, to.ack);
}

/** Gives each token to every output in turn. */
export function sequence<V extends Data, Count extends number = 2>(
  name: string,
  input: Channel<V>,
  count: Count = 2 as Count,
  options: SequenceOptions = {},
): Channels<V, Count> {
  checkInput(name, input, "fourPhase");
  checkOptions(options, ["overlap"]);
  const outputs = new Array<V>(checkCount(count, 1, "the number of a sequence's outputs")).fill(input.data);
  return placePart(name, { kind: "Sequence", inputs: [input], outputs }, {}, ([from], to) => {
    const last = to.pop()!;
    const start = to.reduce((go, each) => handshakeOnce(go, each, from.data, options.overlap === true), from.req);
    offer(last, start, from.data);
    from.ack.assign(last.ack);
  }) as Channels<V, Count>;
}

/** Sends `value` once after the reset, and then the tokens of `input`. A ring needs one, and two latch stages. */
export function initialToken<V extends Value>(name: string, input: Channel<V>, value: NoInfer<Source<V>>): Channel<V>;
/** The same for tokens without data. */
export function initialToken(name: string, input: Channel<undefined>): Channel<undefined>;
export function initialToken(name: string, input: Channel, value?: unknown): Channel {
  checkInput(name, input, "fourPhase");
  if (input.data && value === undefined)
    throw designError(
      `"${name}" needs the first token's value, since "${input.name}" carries data`,
      `Write initialToken("${name}", channel, 0).`,
    );
  if (input.data) netsFor(input.data[WIRING].layout, value, `the first token of "${name}"`);
  else if (value !== undefined)
    throw designError(`the first token of "${name}" cannot have a value, since "${input.name}" carries no data`);
  return placeInLine(name, "InitialToken", input, (from, to) => {
    const shape = from.data && shapeOf(from.data);
    const [first, rest] = ["first", "rest"].map((each) => channelFor(each, from.data));
    const started = handshakeOnce(cell.not(currentReset()), first, shape && constant(shape, value as Value), false);
    offer(rest, cell.and(started, from.req), from.data);
    from.ack.assign(rest.ack);
    to.assign(merge("merge", [first, rest]));
  });
}
