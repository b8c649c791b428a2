import {
  array,
  type Bit,
  bitsFor,
  concat,
  defineModule,
  input,
  type ModuleOf,
  mux,
  output,
  type UInt,
  type Vec,
} from "latchwork";
import { lruOrder } from "latchwork/parts";

/** High for each value that none is below. From the top bit down, those with a 1 drop out if any other has a 0. */
function areLeast(values: readonly UInt[]): Bit[] {
  let remaining: Bit[] | undefined;
  for (let bit = values[0].width - 1; bit >= 0; bit--) {
    const before = remaining;
    const zeros = values.map((value, at) =>
      value
        .bit(bit)
        .not()
        .and(before?.[at] ?? 1),
    );
    const noZero = concat(...zeros)
      .any()
      .not();
    remaining = zeros.map((hasZero, at) => hasZero.or(noZero.and(before?.[at] ?? 1)));
  }
  return remaining!;
}

/** `value` times one more than a two-bit counter, with a single adder. */
function timesSuccessor(value: UInt, counter: UInt, width: number): UInt {
  const [low, high] = counter.bits();
  const wide = value.extend(width);
  const evenPart = mux(low.and(high), wide.shl(2), mux(low.or(high), wide.shl(1), 0));
  return evenPart.add(mux(low, 0, wide));
}

/** The one-hot entry with the least (rank + 1) * (counter + 1), where the oldest has rank 0. Of equals it is the older. */
export function LeastProduct(entries: number): ModuleOf<{ ages: Vec<UInt>; counters: Vec<UInt> }, { victim: UInt }> {
  const ports = { ages: input(lruOrder(entries).shape), counters: input(array(entries, 2)), victim: output(entries) };
  const [rankBits, productBits] = [bitsFor(entries + 1), bitsFor(4 * entries + 1)];
  return defineModule("LeastProduct", ports, (io) => {
    const scores = io.counters.elements.map((counter, slot) => {
      // This is entries - age.
      const recency = io.ages.elements[slot]
        .extend(rankBits)
        .not()
        .add((entries + 1) % 2 ** rankBits);
      // Of two equal products, the older has the larger counter.
      return concat(timesSuccessor(recency, counter, productBits), counter.not());
    });
    io.victim.assign(concat(...areLeast(scores).reverse()));
  });
}
