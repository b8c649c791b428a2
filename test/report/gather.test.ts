import { join } from "node:path";
import {
  analyzeTiming,
  census,
  channelInput,
  channelOutput,
  defineModule,
  elaborate,
  feedback,
  input,
  measure,
  output,
  register,
  simulate,
  toggleCoverage,
  cell,
} from "latchwork";
import { bimode, harpPipe } from "latchwork/designs";
import { compute } from "latchwork/parts";
import { expect, test } from "vitest";
import { gatherReport } from "../../src/report/gather/report.js";
import { WAVE_BUDGET } from "../../src/report/gather/wave-recorder.js";
import { indexAt, Traces, valueIn } from "../../src/report/page/traces.js";
import { formatValue } from "../../src/report/page/values.js";
import { Counter } from "../../examples/counter.js";
import { adjust, scratch } from "../support/helpers.js";
import { parseVcd } from "../support/vcd.js";

function reportOn(module, { cycles = 50, stimulus, options = {}, timing = {}, model } = {}) {
  const run = {
    options,
    streamOptions: { stall: 0 },
    stimulus: { cycles, stimulus, seed: 1 },
    model,
    prepare: () => {},
  };
  return gatherReport(elaborate(module), { title: "", gtkwaveCommand: "", run, timing });
}

const signalOf = ({ circuit }, name) => circuit.signals.find((each) => each.scope === 0 && each.name === name);

test.each([{}, { delays: "generic" }, { skew: 20 }])(
  "the waves are those of a dump of the same run, with %j",
  (options) => {
    const circuit = bimode.circuit({ indexBits: 3 });
    const data = reportOn(circuit, { options });
    const vcd = join(scratch(), "a.vcd");
    const sim = simulate(circuit, { ...options, vcd });
    sim.reset();
    sim.runRandom(50);
    sim.close();
    const traces = new Traces(data.run.waves);
    for (const name of ["clk", "pc", "index", "prediction"]) {
      const { times, values } = traces.of(signalOf(data, name).nets);
      const short = (bits) => bits.replace(/^0+(?=[01])/, "").replace(/^x+/, "x");
      expect(times.length).toBeGreaterThan(5);
      expect(times.map((time, at) => [time, short(values[at])])).toEqual(
        parseVcd(vcd).variables[`Bimode.${name}`].map(([time, bits]) => [time, short(bits)]),
      );
    }
  },
);

test("a run that is too long keeps its start, or else its first failure", () => {
  adjust(WAVE_BUDGET, { changes: 2000 });
  const wrongAt = (wrong) => () => {
    let cycle = -1;
    return () => ({ count: ++cycle === wrong ? 0 : cycle % 256 });
  };
  const [good, bad] = [-1, 1500].map((wrong) =>
    reportOn(Counter(8), { cycles: 2000, stimulus: () => ({ enable: 1 }), model: wrongAt(wrong) }),
  );
  expect(new Traces(good.run.waves).start).toBe(0);
  expect(good.run.waves.end).toBeLessThan(good.run.end / 5);
  // After one cycle of reset, cycle 1,500 is sampled just before the clock rises half way through it.
  const time = 1501.5 * 10_000 - 1;
  expect(bad.run.marks).toMatchObject([{ kind: "mismatch", name: "count", time }]);
  const traces = new Traces(bad.run.waves);
  const count = traces.of(signalOf(bad, "count").nets);
  expect([traces.start > 0, traces.end > time]).toEqual([true, true]);
  for (const at of [traces.start, time])
    expect(parseInt(valueIn(count, at), 2)).toBe((Math.floor((at + 5000) / 10_000) - 1) % 256);
});

test("timing violations are marked where the simulator reports them", () => {
  const options = { delays: "generic", period: 500 };
  const expected = [];
  const sim = simulate(Counter(8), { ...options, onViolation: (found) => expected.push(found) });
  sim.reset();
  sim.runRandom(50);
  sim.close();
  expect(expected.length).toBeGreaterThan(0);
  const placesOf = (marks) => marks.map(({ time, name }) => `${time} ${name}`).sort();
  expect(placesOf(reportOn(Counter(8), { options }).run.marks)).toEqual(placesOf(expected));
});

test("an output that stays unknown gets a warning", () => {
  const module = defineModule("Unset", { y: output(2) }, (io) => {
    const held = register("held", 2);
    held.assign(held.add(1));
    io.y.assign(held);
  });
  expect(reportOn(module).run.warnings).toEqual([expect.stringMatching(/"y" is still X.*held/s)]);
});

test("a circuit that oscillates and cannot be timed still gets a page", () => {
  const ring = defineModule("Ring", { go: input(1), y: output(1) }, (io) => {
    const loop = feedback("loop", 1);
    loop.assign(cell.nand(io.go, loop));
    io.y.assign(loop);
  });
  const { run } = reportOn(ring, { options: { delays: "zero" } });
  expect(run.marks.at(-1).message).toMatch(/oscillat/);
});

test.each(["fourPhase", "twoPhase"])("each token of a %s channel is marked with its data", (protocol) => {
  const tokens = [5, 9, 9, 0, 14];
  const ports = { in: channelInput(4, { protocol }), out: channelOutput(4, { protocol }) };
  const inverter = defineModule("Inverter", ports, (io) => io.out.assign(compute("inverse", io.in, io.in.data.not())));
  const data = reportOn(inverter, { cycles: 5, stimulus: tokens.map((token) => ({ in: token })) });
  const traces = new Traces(data.run.waves);
  const tokensOn = (name) =>
    traces
      .tokensOn(data.circuit.channels.find((each) => each.name === name))
      .values.flatMap((value) => (value ? parseInt(value.slice(1), 2) : []));
  expect([tokensOn("in"), tokensOn("out")]).toEqual([tokens, tokens.map((token) => 15 - token)]);
});

test("the cost agrees with the census, the meter and toggle coverage", () => {
  const circuit = bimode.circuit({ indexBits: 4 });
  const sim = simulate(circuit);
  sim.reset();
  const meter = measure(sim);
  sim.runRandom(6);
  const { modules, untoggled } = reportOn(circuit, { cycles: 6 }).cost;
  const { cells, registerBits, memoryBits } = census(elaborate(circuit));
  const { nets, toggled } = toggleCoverage(circuit, { cycles: 6 });
  expect(modules[0]).toMatchObject({ cells, registerBits, memoryBits, nets, toggled });
  expect(untoggled).toHaveLength(nets - toggled);
  expect(modules.map((each) => [each.cells, each.energy])).toEqual(
    meter.modules().map((each) => [each.cells, each.energy]),
  );
});

test("the map, the borrowing and the path agree with timing at the same settings", () => {
  const circuit = harpPipe.circuit({ width: 16, slots: 1, codeBits: 4, dataBits: 5 });
  const { timing, circuit: drawn } = reportOn(circuit, { cycles: 1 });
  const { periods, skews, passing } = timing.map;
  const firstGood = passing.findIndex((count) => count > 0);
  const passes = (column, row) => analyzeTiming(circuit, { period: periods[column], skew: skews[row] }).passed;
  expect(passes(firstGood - 1, 0)).toBe(false);
  for (const column of [firstGood, periods.length - 1])
    expect([passes(column, passing[column] - 1), passes(column, passing[column])]).toEqual([true, false]);

  const report = analyzeTiming(circuit, { period: timing.minPeriod });
  expect(timing.period).toBe(report.minPeriod);
  expect(timing.stages[0].borrow).toBe(Math.max(...report.endpoints.map(({ borrow }) => borrow)));
  const { steps } = timing.paths[0];
  expect(steps.map(({ name }) => name)).toEqual(report.criticalPath.steps.map(({ name }) => name));
  // Each step's cell is on its own net and on that of the step before.
  steps
    .slice(1)
    .forEach(({ cell: at, net }, before) =>
      expect(drawn.cells[at].nets).toEqual(expect.arrayContaining([net, steps[before].net])),
    );
});

test.each([
  ["11111110", "hex", "0xfe"],
  ["11111110", "signed", "-2"],
  ["11111110", "unsigned", "254"],
  ["101101", "hex", "0x2d"],
  ["0011", "binary", "0b0011"],
  ["1x00zzzz0001", "hex", "0xXz1"],
  ["01x", "unsigned", "X"],
  ["zz", "hex", "z"],
  ["10", "name", "busy"],
  ["11", "name", "3"],
  [`1${"0".repeat(69)}1`, "unsigned", String(2n ** 70n + 1n)],
])("%s as %s is %s", (bits, radix, text) => expect(formatValue(bits, radix, { idle: 0, busy: 2 })).toBe(text));

test("a time belongs to the change at or before it", () => {
  expect([-1, 0, 9, 10, 99].map((time) => indexAt([0, 10, 20], time))).toEqual([0, 0, 0, 1, 2]);
});
