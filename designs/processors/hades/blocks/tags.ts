import {
  type Bundle,
  bundle,
  type Channel,
  channelInput,
  channelOutput,
  constant,
  defineModule,
  type ModuleOf,
  mux,
  register,
  type Shape,
  type UInt,
  unsigned,
  vec,
} from "latchwork";
import { compute, latchStage } from "latchwork/parts";
import { onlyIf, wordOf } from "../../../shared/circuits/words.js";
import { type Decoded, decodedShape, type Reading, readingShape } from "./decoder.js";
import { PRODUCERS, REGISTER_BITS } from "./signals.js";

/** The sources are those to read from the file. `fromA` and `fromB` have a bit for the producer that will forward one. */
export type Routed = Bundle<{ decoded: Decoded; sourceA: UInt; sourceB: UInt; fromA: UInt; fromB: UInt }>;

export const routedShape = (): Shape<Routed> => {
  const [source, producers] = [unsigned<number>(REGISTER_BITS), unsigned(PRODUCERS.length)];
  return bundle({ decoded: decodedShape(), sourceA: source, sourceB: source, fromA: producers, fromB: producers });
};

/** The second stage of ID2. Each producer's tag names the register that it holds or is about to, and is 0 for none. */
export function Tags(): ModuleOf<{ in: Channel<Reading> }, { out: Channel<Routed> }> {
  return defineModule("Tags", { in: channelInput(readingShape()), out: channelOutput(routedShape()) }, (io) => {
    const { decoded, sourceA, sourceB } = io.in.data;
    const { units, integer, isComputed } = decoded;
    const tags = PRODUCERS.map((name) =>
      register(name, REGISTER_BITS, { clock: io.in.ack, reset: 0, resetKind: "async" }),
    );
    // Only the youngest writer of a register keeps its tag.
    const next = tags.map((tag, unit) =>
      mux(units.bit(unit).and(integer.any()), integer, onlyIf(tag.ne(integer), tag)),
    );
    tags.forEach((tag, unit) => tag.assign(next[unit]));
    // The branch unit takes no forwarded operand.
    const [fromA, fromB] = [sourceA, sourceB].map((source) =>
      onlyIf(source.any().and(isComputed.not()), wordOf(tags.map((tag) => tag.eq(source)))),
    );
    const routed = {
      decoded,
      sourceA: onlyIf(fromA.any().not(), sourceA),
      sourceB: onlyIf(fromB.any().not(), sourceB),
      fromA,
      fromB,
    };
    // The request waits for the next tags too, since the acknowledge stores them.
    io.out.assign(latchStage("stage", compute("routed", compute("next", io.in, vec(next)), routed)));
  });
}

/** Without forwarding, every source comes from the file. */
export function withoutTags(reading: Channel<Reading>): Channel<Routed> {
  const { decoded, sourceA, sourceB } = reading.data;
  const none = constant(PRODUCERS.length, 0);
  return compute("routed", reading, { decoded, sourceA, sourceB, fromA: none, fromB: none });
}
