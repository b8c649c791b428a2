import type { Bundle } from "../../dsl/aggregates.js";
import type { Bit, UInt } from "../../dsl/bits.js";
import { cell } from "../../dsl/cells.js";
import { type Channel, matchedDelay } from "../../dsl/channels.js";
import { concat, constant } from "../../dsl/combine.js";
import { bundle, unsigned } from "../../dsl/shape.js";
import { checkInput } from "./checks.js";
import { compute, discard } from "./compute.js";
import { offer, placePart } from "./part.js";
import { sequence } from "./sequences.js";
import { allOf } from "./trees.js";

type Total<W extends number> = Bundle<{ sum: UInt<W>; carry: Bit }>;

/**
 * For each token, a + b + carryIn, which are worked out from its data. The carries ripple on two rails and say when they
 * are all known, so it takes as long as the longest run of bits that pass a carry on. The input is acknowledged only
 * after the whole handshake on the output.
 */
export function selfTimedAdder<W extends number>(
  name: string,
  input: Channel,
  a: UInt<W>,
  b: UInt<NoInfer<W>>,
  carryIn: Bit = constant(1, 0),
): Channel<Total<W>> {
  checkInput(name, input, "fourPhase");
  const shape = bundle({ sum: unsigned(a.width), carry: 1 });
  const spec = {
    kind: "SelfTimedAdder" as const,
    inputs: [compute(`${name}Start`, input)],
    outputs: [constant(shape, 0)],
  };
  return placePart(name, spec, { a, b, carryIn }, ([from], [to], given) => {
    // The input is acknowledged only when the rails are low again, since until then they heed its data.
    const [adding, over] = sequence("steps", from);
    discard(over);
    const [first, second]: UInt[] = [given.a, given.b];
    const kinds = {
      makes: concat(first.and(second), given.carryIn),
      stops: concat(first.or(second), given.carryIn).not(),
      passes: first.xor(second),
    };
    const sorted = compute("sorted", adding, kinds);
    const { makes, stops, passes } = sorted.data;
    const [ones, zeros] = [makes, stops].map((starts) => {
      const rail = [cell.and(sorted.req, starts.bit(0))];
      passes.bits().forEach((goesOn, bit) => {
        rail.push(cell.or(cell.and(sorted.req, starts.bit(bit + 1)), cell.and(sorted.req, goesOn, rail[bit])));
      });
      return rail;
    });
    const known = allOf(ones.map((one, bit) => cell.or(one, zeros[bit])));
    const carry = ones.pop()!;
    offer(to, matchedDelay(known), constant(shape, { sum: passes.xor(concat(...ones.reverse())), carry } as never));
    sorted.ack.assign(to.ack);
  })[0];
}
