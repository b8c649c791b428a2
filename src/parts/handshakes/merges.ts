import { type Bit, type UInt, unsignedOf } from "../../dsl/bits.js";
import { cell } from "../../dsl/cells.js";
import { type Channel, matchedDelay } from "../../dsl/channels.js";
import { cast, concat, shapeOf } from "../../dsl/combine.js";
import { netsOf, WIRING } from "../../dsl/value.js";
import { checkAlike } from "./checks.js";
import { channelFor, type Data, offer, placePart } from "./part.js";
import { anyOf } from "./trees.js";

/** The data of the input that is requesting. */
function requestedData<V extends Data>(inputs: readonly Channel<V>[]): V {
  const [{ data: model }] = inputs;
  if (!model) return model;
  const { layout } = model[WIRING];
  const words = inputs.map(({ req, data }): UInt => unsignedOf(netsOf(data!)).and(req.repeat(layout.width)));
  const bits = words[0].bits().map((_, bit) => anyOf(words.map((word) => word.bit(bit))));
  return cast(shapeOf(model), concat(...bits.reverse()));
}

/** Sends on the tokens of inputs that take turns: one's handshake must be over before another's begins. */
export function merge<V extends Data>(name: string, inputs: readonly Channel<V>[]): Channel<V> {
  checkAlike(name, inputs);
  return placePart(name, { kind: "Merge", inputs, outputs: [inputs[0].data] }, {}, (from, [to]) => {
    offer(to, matchedDelay(anyOf(from.map(({ req }) => req))), requestedData(from));
    for (const { req, ack } of from) ack.assign(cell.cElement(req, to.ack, { reset: 0 }));
  })[0];
}

function arbitratePair<V extends Data>(from: readonly Channel<V>[]): Channel<V> {
  const grants = cell.mutex(from[0].req, from[1].req, { name: "grants" });
  const granted = from.map(({ data }, side) => channelFor(`granted${side}`, data));
  const over: Bit[] = granted.map(({ ack }) => cell.not(ack));
  from.forEach(({ ack, data }, side) => {
    offer(granted[side], cell.and(grants[side], over[side ^ 1]), data);
    // Through the same inverter, so that the other side is shut out before this one lets go of the mutex.
    ack.assign(cell.not(over[side]));
  });
  return merge("merge", granted);
}

/** Sends on the tokens of inputs that may come at any time. Of more than two, it is a tree. */
export function arbiter<V extends Data>(name: string, inputs: readonly Channel<V>[]): Channel<V> {
  checkAlike(name, inputs);
  return placePart(name, { kind: "Arbiter", inputs, outputs: [inputs[0].data] }, {}, (from, [to]) => {
    const middle = Math.ceil(from.length / 2);
    const halves = [from.slice(0, middle), from.slice(middle)].filter((half) => half.length > 0);
    const sides = halves.map((half, side) => (half.length === 1 ? half[0] : arbiter(`side${side}`, half)));
    to.assign(sides.length === 1 ? sides[0] : arbitratePair(sides));
  })[0];
}
