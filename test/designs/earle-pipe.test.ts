import { analyzeTiming, cell, clockInput, defineModule, faultCoverage, input, output, simulate } from "latchwork";
import { earlePipe } from "latchwork/designs";
import { earleLatch } from "latchwork/parts";
import "latchwork/vitest";
import { describe, expect, test } from "vitest";

test.each([{}, { stages: 2, width: 1, logicLevels: 1 }, { stages: 5, width: 7, logicLevels: 3, gateDelay: 40 }])(
  "matches its model at %j, and meets its timing",
  (sizes) => {
    for (const transport of [false, true])
      expect(earlePipe.circuit(sizes)).toMatchModel(earlePipe.model(sizes), { cycles: 300, transport });
    expect(earlePipe.circuit(sizes)).toMeetTiming();
  },
);

test("its check detects at least 70% of stuck-at faults", () => {
  const { injected, detected } = faultCoverage(earlePipe.circuit(), earlePipe.model(), { cycles: 100 });
  expect(detected / injected).toBeGreaterThan(0.7);
});

test("gates of 2.5 ns give Ramamoorthy and Li's 100 MHz", () => {
  expect(analyzeTiming(earlePipe.circuit()).minPeriod).toBe(10_000);
  expect(earlePipe.circuit()).toMatchModel(earlePipe.model(), { period: "10ns", pulseWidth: "5ns", cycles: 200 });
});

describe("the static table", () => {
  const twoLatches = (gate, logic) =>
    defineModule("Segment", { clk: clockInput({ phase: 0 }), d: input(1), q: output(1) }, (io) => {
      const first = earleLatch("first", io.d, { delay: gate });
      io.q.assign(earleLatch("second", cell.buf(first, { delay: logic }), { delay: gate }));
    });
  const ps = (times) => times.map((ns) => 1000 * ns);

  test.each([
    [[2.5, 2.5], [5, 5], 0, [5, 10], 10, 10],
    [[2.5, 2.5], [5, 5], 1, [6, 9], 11, 12],
    [[2, 3], [8, 18], 1, [8, 11], 25, 16],
    [[2, 3], [4, 6], 1, [8, 7], 13, 16],
  ])(
    "gates of %j ns, logic of %j and skew of %d allow widths of %j and a period of %d, or %d by doubling",
    (gate, logic, skew, widths, least, doubled) => {
      const report = analyzeTiming(twoLatches(ps(gate), ps(logic)), {
        skew: 1000 * skew,
        period: "30ns",
        pulseWidth: "8ns",
      });
      const [min, max] = ps(widths);
      expect(report.classical.cotten).toEqual({
        pulseWidth: { min, max },
        minPeriod: 1000 * least,
        doubledPeriod: 1000 * doubled,
      });
      expect(report.minPeriod).toBe(1000 * least);
      expect(report.passed).toBe(min <= max);
      expect(report.pulseWidthRange === null).toBe(min > max);
    },
  );

  test("a breach of (5) or (6) is an error, and one of the doubling rule a warning", () => {
    const at = (period, pulseWidth) => analyzeTiming(twoLatches(2500, 5000), { skew: "1ns", period, pulseWidth });
    const bounds = ({ violations }) =>
      violations.filter(({ kind }) => kind === "bound").map(({ name, margin, isRace }) => [name, margin, isRace]);
    expect(at("12ns", "6ns")).toMatchObject({ passed: true, warnings: [] });
    expect(at("11ns", "6ns")).toMatchObject({ passed: true, warnings: [expect.stringContaining("under 12 ns")] });
    expect(bounds(at("10.9ns", "7ns"))).toEqual([["Cotten's least period (6)", -100, false]]);
    expect(bounds(at("50ns", "9.1ns"))).toEqual([["Cotten's greatest pulse width (5)", -100, true]]);
  });

  test("Hallin and Flynn's bounds take the inverse clock's lag and the jitter, and can be the ones enforced", () => {
    const lagging = defineModule("Lagging", { clk: clockInput({ phase: 0 }), d: input(1), q: output(1) }, (io) => {
      const options = { enableNot: cell.not(io.clk, { delay: 300 }), delay: 1000 };
      io.q.assign(earleLatch("second", cell.buf(earleLatch("first", io.d, options), { delay: 6000 }), options));
    });
    const options = { skew: 500, jitter: 100, period: "20ns" };
    const { classical, pulseWidthRange } = analyzeTiming(lagging, {
      ...options,
      pulseWidth: "4ns",
      bounds: "hallin-flynn",
    });
    expect(classical.hallinFlynn).toEqual({
      pulseWidth: { min: 2000 + 500, max: 6000 + 1000 },
      minLogicDelay: 2000 + 500 + 300 + 100,
    });
    expect(pulseWidthRange.max).toBe(7000);
    expect(analyzeTiming(lagging, { ...options, pulseWidth: "4ns" }).pulseWidthRange.max).toBeGreaterThan(7000);
  });
});

describe("the dynamic check: three latches, gates of 10 ps and 20 ps of logic", () => {
  const circuit = earlePipe.circuit({ stages: 3, width: 1, gateDelay: 10 });
  // Every run of four values appears. A segment is a buffer and an inverter.
  const DATA = [0, 0, 0, 0, 1, 1, 1, 1, 0, 1, 1, 0, 0, 1, 0, 1, 0, 0, 0, 0];

  /** Whether each latch holds its value from 20 ps after its own rising edge until 20 ps after the next. */
  function isCorrect({ period, pulseWidth, transport, lateness = [0, 0, 0], onlyBeforeEdges = false }) {
    const skew = Object.fromEntries(lateness.map((delay, stage) => [`stage${stage}`, delay]));
    const sim = simulate(circuit, { period, pulseWidth, transport, skew });
    for (let time = 0; time < DATA.length * period; time++, sim.advance(1)) {
      if (time >= lateness[0] && (time - lateness[0]) % period === 0)
        sim.set({ data: DATA[(time - lateness[0]) / period] });
      for (let stage = 0; stage < 3; stage++) {
        const since = time - lateness[stage];
        const cycle = Math.floor((since - 20) / period);
        if (cycle < 3 || (onlyBeforeEdges && (since + 1) % period !== 0)) continue;
        if (sim.bits(`stage${stage}`) !== `${DATA[cycle - stage] ^ (stage % 2)}`) return false;
      }
    }
    return true;
  }
  const between = (first, last) => Array.from({ length: last - first + 1 }, (_, index) => first + index);
  const widths = (options) => between(1, 59).filter((pulseWidth) => isCorrect({ ...options, period: 60, pulseWidth }));
  const leastPeriod = (options) => between(30, 50).find((period) => isCorrect({ ...options, period }));

  test.each([
    { transport: true, narrowest: 20, widest: 40, widestWhenLater: 35 },
    { transport: false, narrowest: 11, widest: 49, widestWhenLater: 44 },
  ])("with transport $transport", ({ transport, narrowest, widest, widestWhenLater }) => {
    expect(widths({ transport })).toEqual(between(narrowest, widest));
    expect(leastPeriod({ transport, pulseWidth: 20 })).toBe(40);
    expect(widths({ transport, lateness: [0, 5, 10] }).at(-1)).toBe(widestWhenLater);
    expect(leastPeriod({ transport, pulseWidth: 25, lateness: [10, 5, 0] })).toBe(45);
  });

  test("sampling only before each rising edge hides the race", () => {
    expect(widths({ transport: true, onlyBeforeEdges: true })).toEqual(between(20, 59));
  });

  test("static timing gives the figures for transport delays", () => {
    expect(analyzeTiming(circuit, { period: 60, pulseWidth: 20 })).toMatchObject({
      pulseWidthRange: { min: 20, max: 40 },
      minPeriod: 40,
    });
    expect(analyzeTiming(circuit, { period: 60, skew: { stage1: 5, stage2: 10 } }).pulseWidthRange.max).toBe(35);
    expect(analyzeTiming(circuit, { period: 60, pulseWidth: 25, skew: { stage0: 10, stage1: 5 } }).minPeriod).toBe(45);
  });
});
