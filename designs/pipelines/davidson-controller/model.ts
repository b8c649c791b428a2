import type { Model } from "latchwork";
import { parseReservationTable } from "latchwork/models";
import type { DavidsonParameters } from "./parameters.js";

const asNumber = (flags: readonly boolean[]): bigint => flags.reduceRight((high, flag) => 2n * high + BigInt(flag), 0n);

/** A diary for each segment, with no collision vector: a task may start if its table, laid over the diaries, meets no entry. */
export function davidsonControllerModel({ table }: DavidsonParameters): Model {
  const { steps, segments } = parseReservationTable(table);
  const lookAhead = Math.max(1, ...segments.map(({ busy }) => (busy.at(-1) ?? 0) - (busy.at(0) ?? 0)));
  return () => {
    // How many tasks have booked each segment for this cycle, the next, and so on.
    const diaries = segments.map(() => new Array<number>(steps + lookAhead).fill(0));
    const finishes = new Set<number>();
    let now = 0;
    const wouldCollide = (wait: number): boolean =>
      segments.some(({ busy }, segment) => busy.some((step) => diaries[segment][wait + 1 + step] > 0));
    return ({ request, force }) => {
      const grant = force === 1n || (request === 1n && !wouldCollide(0));
      const outputs = {
        grant,
        state: asNumber(Array.from({ length: lookAhead }, (_, wait) => wouldCollide(wait))),
        busy: asNumber(diaries.map((diary) => diary[0] > 0)),
        collision: asNumber(diaries.map((diary) => diary[0] > 1)),
        done: finishes.delete(now),
      };
      if (grant) finishes.add(now + steps);
      for (const [segment, diary] of diaries.entries()) {
        diary.shift();
        diary.push(0);
        if (grant) for (const step of segments[segment].busy) diary[step]++;
      }
      now++;
      return outputs;
    };
  };
}
