import { bundle, channelInput, channelOutput, defineModule, input, measure, mux, simulate } from "latchwork";
import { iterate } from "latchwork/parts";
import "latchwork/vitest";
import { expect, test } from "vitest";
import { inLine } from "../support/handshakes.js";

const State = bundle({ value: 8, steps: 8 });
const Collatz = defineModule("Collatz", { in: channelInput(State), out: channelOutput(State) }, (io) =>
  io.out.assign(
    iterate("loop", io.in, {
      until: ({ value }) => value.eq(1),
      step: ({ value, steps }) => ({
        value: mux(value.bit(0), value.mul(3).add(1), value.slice(7, 1).extend(8)),
        steps: steps.add(1),
      }),
    }),
  ),
);

// The number of Collatz steps from 1, 2, 3 and so on.
const STEPS = [0, 1, 7, 2, 5, 8, 16, 3, 19, 6];

test.each(["unit", "generic"])("iterate goes round until it is done, with %s delays spread by 30%%", (delays) => {
  const stimulus = STEPS.map((_, index) => ({ in: { value: index + 1, steps: 0 } }));
  const model = () => (tokens) => ({ out: { value: 1, steps: STEPS[Number(tokens.in.value) - 1] } });
  expect(Collatz).toMatchModel(model, { stimulus, delays, spread: 30, lanes: 4, stall: "30ns" });
  expect(Collatz).toMatchModel(model, { stimulus, delays, spread: 30, lanes: 2, stall: 0 });
  expect(Collatz).toMeetTiming({ delays, corner: "max", spread: 30 });
});

test("iterate holds one token at a time", () => {
  const sim = simulate(inLine("Down", 4, (from) => iterate("loop", from, { until: (n) => n.eq(0), step: () => 0 })));
  sim.reset();
  const meter = measure(sim);
  sim.source("in", [3, 2, 1]);
  sim.settle();
  expect([meter.channel("in").tokens, sim.get("in_req"), sim.get("in_ack")]).toEqual([2, 1n, 0n]);
  expect([meter.channel("loop.step").tokens, sim.get("out_req")]).toEqual([1, 1n]);
});

test("iterate's functions may read the module's own signals", () => {
  const Remainder = defineModule("Remainder", { by: input(4), in: channelInput(4), out: channelOutput(4) }, (io) =>
    io.out.assign(iterate("loop", io.in, { until: (rest) => rest.lt(io.by), step: (rest) => rest.sub(io.by) })),
  );
  const stimulus = Array.from({ length: 16 }, (_, token) => ({ by: 3, in: token }));
  expect(Remainder).toMatchModel(() => (tokens) => ({ out: tokens.in % 3n }), { stimulus });
});
