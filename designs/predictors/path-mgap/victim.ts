import {
  array,
  type Bit,
  concat,
  defineModule,
  input,
  type ModuleOf,
  mux,
  output,
  type UInt,
  type Vec,
} from "latchwork";
import { lruOrder, selectOneHot } from "latchwork/parts";

/**
 * The one-hot entry with the least (rank + 1) * (counter + 1), where the oldest has rank 0. Of equals it is the older. The
 * oldest's product is at most 4, so only the next two can beat it, and only with a counter of 0.
 */
export function LeastProduct(entries: number): ModuleOf<{ ages: Vec<UInt>; counters: Vec<UInt> }, { victim: UInt }> {
  const ports = { ages: input(lruOrder(entries).shape), counters: input(array(entries, 2)), victim: output(entries) };
  return defineModule("LeastProduct", ports, (io) => {
    const [oldest, ...rivals] = [0, 1, 2].slice(0, entries).map((rank) => {
      const places = io.ages.elements.map((age) => age.eq(entries - 1 - rank));
      const counter: UInt = selectOneHot(io.counters.elements.map((each, slot) => [places[slot], each]));
      return { rank, places: concat(...places.reverse()), counter };
    });
    const beatsOldest = ({ rank, counter }: typeof oldest): Bit => counter.eq(0).and(oldest.counter.gt(rank));
    io.victim.assign(rivals.reduceRight((other, rival) => mux(beatsOldest(rival), rival.places, other), oldest.places));
  });
}
