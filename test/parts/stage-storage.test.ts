import { analyzeTiming, concat, defineModule, input, output, ram, wire } from "latchwork";
import { grantInOrder, selectOneHot, stageStorage } from "latchwork/parts";
import "latchwork/vitest";
import { describe, expect, test } from "vitest";
import { ENGINES } from "../support/helpers.js";

describe.each(["flipFlop", "twoPhase"])("%s", (storage) => {
  const ports = { x: input(4), count: output(4), total: output(4), old: output(4) };
  const Loops = defineModule("Loops", ports, (io) => {
    const stages = stageStorage({ storage });
    const count = stages.state("counted", 4, (now) => now.add(1), { reset: 3 });
    const next = wire("next", 4);
    const total = stages.end("sum", next, { reset: 0 });
    next.assign(stages.middle("half", total.add(io.x)).xor(5));
    const memory = ram("memory", 4, { depth: 4, initial: 0 });
    memory.write(stages.middle("address", count.truncate(2)), next, stages.atEnd);
    io.count.assign(count);
    io.total.assign(total);
    io.old.assign(memory.read(count.truncate(2)));
  });
  const model = () => {
    let [count, total] = [3n, 0n];
    const memory = [0n, 0n, 0n, 0n];
    return ({ x }) => {
      const outputs = { count, total, old: memory[Number(count % 4n)] };
      memory[Number(count % 4n)] = total = ((total + x) % 16n) ^ 5n;
      count = (count + 1n) % 16n;
      return outputs;
    };
  };

  test.each([...ENGINES.map((engine) => ({ engine })), { delays: "generic" }])(
    "loops act as on registers with %j",
    (options) => {
      expect(Loops).toMatchModel(model, { cycles: 200, ...options });
    },
  );

  test("they meet timing", () => expect(Loops).toMeetTiming({ period: "4ns" }));
});

test("a path from one end to the next with no middle is a race between latches", () => {
  const Skips = defineModule("Skips", { x: input(1), y: output(1) }, (io) => {
    const stages = stageStorage({ storage: "twoPhase", initial: 0 });
    io.y.assign(stages.end("second", stages.end("first", stages.middle("held", io.x))));
  });
  expect(analyzeTiming(Skips).violations).toEqual([expect.objectContaining({ name: "second/D", isRace: true })]);
});

test.each([1, 2, 3])("%i ports go to the requests in order, and one-hot selects pass their values", (ports) => {
  const Ports = defineModule("Ports", { requests: input(5), served: output(3 * ports) }, (io) => {
    const numbers = io.requests.bits().map((request, index) => request.repeat(3).and(index + 1));
    const served = grantInOrder(io.requests.bits(), ports).map((grants) =>
      selectOneHot(grants.map((grant, index) => [grant, numbers[index]])),
    );
    io.served.assign(concat(...served.reverse()));
  });
  const model =
    () =>
    ({ requests }) => {
      const asking = [1, 2, 3, 4, 5].filter((number) => (Number(requests) >> (number - 1)) & 1);
      return { served: asking.slice(0, ports).reduceRight((higher, number) => 8 * higher + number, 0) };
    };
  expect(Ports).toMatchModel(model, { stimulus: "exhaustive" });
});
