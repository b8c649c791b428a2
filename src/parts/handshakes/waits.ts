// Parts that hold a token back, or find out whether one is waiting.
import type { Bit } from "../../dsl/bits.js";
import { designError } from "../../dsl/caller.js";
import { cell } from "../../dsl/cells.js";
import type { Channel } from "../../dsl/channels.js";
import { concat } from "../../dsl/combine.js";
import { bitOf } from "../../dsl/value.js";
import { wire } from "../../dsl/wires.js";
import { checkInput, isFilledList } from "./checks.js";
import { type Data, offer, placeInLine, placePart } from "./part.js";
import { allOf } from "./trees.js";

/** Lets each side return to zero without waiting for the other. */
export function decouple<V extends Data>(name: string, input: Channel<V>): Channel<V> {
  return placeInLine(name, "Decouple", input, (from, to) => {
    const waiting = wire("waiting", 1);
    const free = cell.not(to.ack);
    const request = cell.cElement(waiting, { rise: [from.req, free], reset: 0 });
    waiting.assign(cell.cElement(cell.not(request), cell.not(from.req), { fall: [free], reset: 1 }));
    offer(to, request, from.data);
    from.ack.assign(cell.not(waiting));
  });
}

/** Holds each token until every condition has been high. While a token waits, a condition may rise but not fall. */
export function waitUntil<V extends Data>(name: string, input: Channel<V>, conditions: readonly Bit[]): Channel<V> {
  checkInput(name, input, "fourPhase");
  if (!isFilledList(conditions)) throw designError(`"${name}" needs a list of at least one condition`, "Write [a, b].");
  for (const each of conditions) bitOf(each, `a condition of "${name}"`);
  const spec = { kind: "WaitUntil" as const, inputs: [input], outputs: [input.data] };
  return placePart(name, spec, { conditions: concat(...conditions) }, ([from], [to], extras) => {
    const met = extras.conditions.bits().map((each) => cell.cElement(from.req, { rise: [each], reset: 0 }));
    offer(to, allOf(met), from.data);
    from.ack.assign(to.ack);
  })[0];
}

/** For each token of `turns`, passes on a token of `input` as `found` if one is waiting, and otherwise sends `none`. */
export function poll<V extends Data>(
  name: string,
  turns: Channel<undefined>,
  input: Channel<V>,
): {
  /** A token for each turn that found nothing. */
  readonly none: Channel<undefined>;
  /** The tokens of `input`. */
  readonly found: Channel<V>;
} {
  for (const each of [turns, input]) checkInput(name, each, "fourPhase");
  if (turns.data) throw designError(`the turns of "${name}" cannot carry data`, "Drop it with compute().");
  const spec = { kind: "Poll" as const, inputs: [turns, input] as Channel[], outputs: [undefined, input.data] };
  const [none, found] = placePart<Data, Data, Record<string, never>>(name, spec, {}, ([turn, from], [empty, to]) => {
    const [isEmpty, isWaiting] = cell.mutex(turn.req, from.req, { name: "grants" });
    const held = cell.cElement(turn.req, { rise: [isWaiting], reset: 0, name: "held" });
    const over = cell.not(held, { name: "over" });
    const taken = cell.cElement(to.ack, isWaiting, { reset: 0, name: "taken" });
    empty.req.assign(isEmpty);
    // Through the inverter, so that it is waited for in both directions.
    offer(to, cell.not(over), from.data);
    turn.ack.assign(cell.or(empty.ack, taken));
    // The input keeps the mutex until the turn is over, or the turn would get it as well.
    from.ack.assign(cell.cElement(taken, { rise: [over], reset: 0 }));
  });
  return { none: none as Channel<undefined>, found: found as Channel<V> };
}
