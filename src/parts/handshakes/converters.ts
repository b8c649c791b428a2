import { cell } from "../../dsl/cells.js";
import type { Channel } from "../../dsl/channels.js";
import { latch } from "../../dsl/registers.js";
import { type Data, offer, placeInLine } from "./part.js";

/** Makes a four-phase handshake of each transition. */
export function toFourPhase<V extends Data>(name: string, input: Channel<V>): Channel<V> {
  const body = (from: Channel<V>, to: Channel<V>): void => {
    // A request that comes early waits here, so that the input need not wait for the return to zero.
    const seen = latch("seen", 1, { enable: to.ack, activeLow: true, reset: 0 });
    const taken = latch("taken", 1, { enable: to.ack, reset: 0 });
    seen.assign(from.req);
    taken.assign(seen);
    offer(to, cell.xor(seen, taken), from.data);
    from.ack.assign(taken);
  };
  return placeInLine(name, "ToFourPhase", input, body, ["twoPhase", "fourPhase"]);
}

/** Makes a transition of each four-phase handshake. */
export function toTwoPhase<V extends Data>(name: string, input: Channel<V>): Channel<V> {
  const body = (from: Channel<V>, to: Channel<V>): void => {
    const next = latch("next", 1, { enable: from.req, activeLow: true, reset: 1 });
    const phase = latch("phase", 1, { enable: from.req, reset: 0 });
    next.assign(cell.not(phase));
    phase.assign(next);
    offer(to, phase, from.data);
    from.ack.assign(cell.xnor(to.ack, next));
  };
  return placeInLine(name, "ToTwoPhase", input, body, ["fourPhase", "twoPhase"]);
}
