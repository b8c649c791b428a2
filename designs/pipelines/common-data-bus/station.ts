import {
  type Bit,
  type Bundle,
  defineModule,
  input,
  type ModuleOf,
  mux,
  output,
  register,
  type Shape,
  type UInt,
  when,
} from "latchwork";

/** A value, or the tag of the station that will produce it. On the bus it is both. The tag 0 is none. */
export type Tagged = Bundle<{ tag: UInt; value: UInt }>;

export const isTagged = ({ tag }: Tagged): Bit => tag.msb();

/** What `held` becomes once it has listened to the bus for a cycle. */
export function listen(held: Tagged, bus: Tagged): { tag: UInt; value: UInt } {
  const takes = isTagged(held).and(held.tag.eq(bus.tag));
  return { tag: mux(takes, 0, held.tag), value: mux(takes, bus.value, held.value) };
}

type Inputs = { issue: Bit; inverse: Bit; first: Tagged; second: Tagged; start: Bit; bus: Tagged };
type Outputs = { isOccupied: Bit; isReady: Bit; isInverse: Bit; a: UInt; b: UInt };

/** Holds an instruction from its issue until its own tag is on the bus. The inverse operations subtract and divide. */
export function Station(tag: number, shape: Shape<Tagged>, width: number): ModuleOf<Inputs, Outputs> {
  const ports = {
    ...{ issue: input(1), inverse: input(1), first: input(shape), second: input(shape) },
    ...{ start: input(1), bus: input(shape) },
    ...{ isOccupied: output(1), isReady: output(1), isInverse: output(1), a: output(width), b: output(width) },
  };
  return defineModule("Station", ports, (io) => {
    const [occupied, waiting, inverse] = ["occupied", "waiting", "inverts"].map((name) =>
      register(name, 1, { reset: 0 }),
    );
    const [sink, source] = ["sink", "source"].map((name) => register(name, shape, { reset: 0 }));
    sink.assign(mux(io.issue, io.first, listen(sink, io.bus)));
    source.assign(mux(io.issue, io.second, listen(source, io.bus)));
    when(io.issue, () => inverse.assign(io.inverse));
    occupied.assign(io.issue.or(occupied.and(io.bus.tag.ne(tag))));
    waiting.assign(io.issue.or(waiting.and(io.start.not())));
    io.isOccupied.assign(occupied);
    io.isReady.assign(waiting.and(isTagged(sink).or(isTagged(source)).not()));
    io.isInverse.assign(inverse);
    io.a.assign(sink.value);
    io.b.assign(source.value);
  });
}
