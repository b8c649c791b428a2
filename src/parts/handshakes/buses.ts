import type { Bit } from "../../dsl/bits.js";
import { cell } from "../../dsl/cells.js";
import type { Channel } from "../../dsl/channels.js";
import { wire } from "../../dsl/wires.js";
import { checkAlike } from "./checks.js";
import { merge } from "./merges.js";
import { channelFor, type Data, offer, placePart } from "./part.js";

/** A mutex for each pair, met in the rounds of a tournament. All take theirs in that order, so none can wait in a circle. */
function mutexOf(name: string, requests: readonly Bit[]): Bit[] {
  const grants = [...requests];
  const rounds = requests.length - 1 + (requests.length % 2);
  for (let round = 0; round < rounds; round++)
    for (let first = 0; first < rounds; first++) {
      const opposite = (round + rounds - first) % rounds;
      const second = opposite === first ? rounds : opposite;
      if (first < second && second < grants.length)
        [grants[first], grants[second]] = cell.mutex(grants[first], grants[second], {
          name: `${name}_${first}_${second}`,
        });
    }
  return grants;
}

/**
 * Sends each input's tokens, in order, down whichever of two buses is free. An input asks for both, keeps the first that it
 * wins and withdraws from the other (Endecott, 1996, section 6.5).
 */
export function shareBuses<V extends Data>(name: string, inputs: readonly Channel<V>[]): [Channel<V>, Channel<V>] {
  checkAlike(name, inputs);
  const [{ data }] = inputs;
  return placePart(name, { kind: "SharedBuses", inputs, outputs: [data, data] }, {}, (from, buses) => {
    const asks = buses.map((_, bus) => from.map((_, at) => wire(`asks${bus}_${at}`, 1)));
    const wins = asks.map((each, bus) => mutexOf(`pair${bus}`, each));
    const uses = from.map((input, at) => {
      const keeps = cell.mutex(wins[0][at], wins[1][at], { name: `keeps${at}` });
      const ways = keeps.map((kept, bus) => {
        const way = channelFor(`way${bus}_${at}`, input.data);
        offer(way, cell.and(kept, input.req), input.data);
        return way;
      });
      const delivered = cell.or(ways[0].ack, ways[1].ack);
      // It keeps the bus until the handshake on it is over.
      const wants = cell.or(input.req, delivered);
      asks.forEach((each, bus) => each[at].assign(cell.and(wants, cell.not(keeps[bus ^ 1]))));
      input.ack.assign(cell.cElement(delivered, cell.or(...keeps), { reset: 0 }));
      return ways;
    });
    buses.forEach((each, bus) =>
      each.assign(
        merge(
          `bus${bus}`,
          uses.map((ways) => ways[bus]),
        ),
      ),
    );
  }) as [Channel<V>, Channel<V>];
}
