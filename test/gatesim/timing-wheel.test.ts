import { Random } from "latchwork";
import { expect, test } from "vitest";
import { TimingWheel } from "../../src/gatesim/event/timing-wheel.js";
import { IntList } from "../../src/netlist/int-list.js";

test("events near and far come back as a stable sort would give them", () => {
  const random = new Random(1);
  const wheel = new TimingWheel();
  const [added, taken] = [[], []];
  for (let now = 0; now !== Infinity; now = wheel.nextTime()) {
    const due = new IntList();
    wheel.moveTo(now, due);
    for (const id of due.view()) taken.push({ time: now, id });
    for (let count = 0; count < 2 && added.length < 4000; count++) {
      const delay = random.pick([1, 100, 16_383, 16_384, 16_484, 1 + random.below(50_000), 2 ** 33]);
      wheel.add(delay, added.length);
      added.push({ time: now + delay, id: added.length });
    }
  }
  expect(taken).toEqual(added.toSorted((a, b) => a.time - b.time));
});
