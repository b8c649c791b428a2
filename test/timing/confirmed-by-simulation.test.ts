import {
  analyzeTiming,
  cell,
  clockInput,
  concat,
  defineModule,
  input,
  latch,
  output,
  Random,
  register,
  resetInput,
  simulate,
  wire,
} from "latchwork";
import { clockGate, phaseGenerator } from "latchwork/parts";
import { describe, expect, test } from "vitest";
import { seeds } from "../support/observe.js";
import { endpoint } from "../support/timing.js";

const WIDTH = 3;
const STYLES = ["flipFlop", "gated", "twoLevels", "generatedPhases", "twoPorts", "pulsed"];

/**
 * Stages of random gates with random delays, and a path back from the last to the first. With `isExercised`, all gates
 * are XORs and buffers of one delay each, so that random data takes every path. `asFlipFlops` makes the twin of a pulsed
 * pipeline, which without delays would be one wire.
 */
function randomPipeline(seed, style, { isExercised = false, asFlipFlops = false } = {}) {
  const ports = {
    ...(style === "twoPorts"
      ? { clk: clockInput({ duty: 40 }), other: clockInput({ phase: 2, duty: 40 }) }
      : { clk: clockInput(style === "pulsed" ? { pulseWidth: 200 } : {}) }),
    rst: resetInput(),
    d: input(WIDTH),
    q: output(WIDTH),
  };
  return defineModule("Pipe", ports, (io) => {
    const random = new Random(seed);
    const time = (least, most) => least + random.below(most - least);
    const range = (least) => ((max) => [Math.ceil(0.8 * max), max])(time(least, 400));
    const delay = (least = 20) => (isExercised ? time(least, 400) : { rise: range(least), fall: range(least) });
    const logic = (value) => {
      if (isExercised) {
        let line = value.bit(0);
        for (let count = time(1, 6); count > 0; count--) line = cell.buf(line, { delay: delay(100) });
        return concat(
          ...value
            .bits()
            .slice(1)
            .map((bit) => cell.buf(bit, { delay: delay(300) })),
          line,
        );
      }
      const pool = value.bits();
      for (let count = time(WIDTH, 14); count > 0; count--) {
        const kind = random.pick(["xor", "xor", "xnor", "nand", "or", "mux"]);
        const inputs = Array.from({ length: kind === "mux" ? 3 : 2 }, () => random.pick(pool.slice(-5)));
        pool.push(cell[kind](...inputs, { delay: delay() }));
      }
      return cell.xor(value, concat(...pool.slice(-WIDTH)), { delay: delay(200) });
    };
    const timing = () => ({ delay: delay(100), setup: time(40, 150), hold: time(-30, 1), initial: 0 });
    const store = (name, value, make) => {
      const stored = make(name, WIDTH);
      stored.assign(value);
      return stored;
    };
    const flipFlops = (clock) => (name, width) => register(name, width, { ...timing(), clock });
    const latches =
      (enable, activeLow = false) =>
      (name, width) =>
        latch(name, width, { ...timing(), enable, activeLow });
    const phases =
      style === "generatedPhases"
        ? phaseGenerator("phase")
        : { high: io.clk, low: style === "twoPorts" ? io.other : undefined };
    const back = wire("back", WIDTH);
    let value = isExercised ? io.d : cell.xor(io.d, back, { delay: delay() });
    for (let stage = 0, count = time(2, 5); stage < count; stage++) {
      const name = `stage${stage}`;
      const next = stage === 0 ? value : logic(value);
      if (style === "flipFlop" || asFlipFlops) value = store(name, next, flipFlops(io.clk));
      else if (style === "gated")
        value = store(name, next, flipFlops(stage % 2 ? clockGate(`gate${stage}`, value.any()) : io.clk));
      else if (style === "pulsed") value = store(name, next, latches(io.clk));
      else
        value = store(
          name,
          logic(store(`${name}Master`, next, phases.low ? latches(phases.low) : latches(io.clk, true))),
          latches(phases.high),
        );
    }
    back.assign(value);
    io.q.assign(value);
  });
}

function run(circuit, options, cycles = 60) {
  const violations = [];
  const sim = simulate(circuit, { ...options, init: 0, onViolation: (violation) => violations.push(violation) });
  return { signature: sim.runRandom(cycles), violations: violations.map(({ message }) => message) };
}

const withoutDelays = (seed, style, more = {}) =>
  run(randomPipeline(seed, style, { ...more, asFlipFlops: style === "pulsed" }), { engine: "compiled" });

describe.each(STYLES)("random pipelines of style %s", (style) => {
  test("run without a violation, and as they do without delays, at the minimum period and at the greatest skew", () => {
    let confirmed = 0;
    for (const seed of seeds(12)) {
      const circuit = randomPipeline(seed, style);
      const jitter = seed % 3 === 0 ? 15 : 0;
      const { minPeriod } = analyzeTiming(circuit, { jitter });
      const report = analyzeTiming(circuit, { jitter, period: minPeriod });
      // A random pipeline may have a race, and that is all that may fail here.
      expect(report.violations.filter(({ isRace }) => !isRace)).toEqual([]);
      if (!report.passed) continue;
      confirmed++;
      const period = Math.round(1.2 * minPeriod);
      const { maxSkew: skew } = analyzeTiming(circuit, { jitter, period });
      for (const corner of ["min", "max"]) {
        const options = { delays: "generic", corner, jitter, seed };
        expect(run(circuit, { ...options, period: minPeriod }), `seed ${seed}`).toEqual(withoutDelays(seed, style));
        expect(run(circuit, { ...options, period, skew }), `seed ${seed}, skew ${skew}`).toEqual(
          withoutDelays(seed, style),
        );
      }
    }
    expect(confirmed).toBeGreaterThanOrEqual(9);
  });
});

describe.each(["flipFlop", "twoLevels", "twoPorts", "pulsed"])(
  "pipelines of style %s whose every path is exercised",
  (style) => {
    const pipelines = seeds(8).map((seed) => ({ seed, circuit: randomPipeline(seed, style, { isExercised: true }) }));
    const passes = ({ seed, circuit }, options) =>
      JSON.stringify(run(circuit, { delays: "generic", ...options })) ===
      JSON.stringify(withoutDelays(seed, style, { isExercised: true }));

    test("fail 1 ps below the minimum period", () => {
      for (const each of pipelines) {
        const { minPeriod } = analyzeTiming(each.circuit);
        expect(
          [minPeriod, minPeriod - 1].map((period) => passes(each, { period })),
          `seed ${each.seed}`,
        ).toEqual([true, false]);
      }
    });

    test("allow for jitter, also where they borrow", () => {
      for (const each of pipelines) {
        const { minPeriod: period } = analyzeTiming(each.circuit, { jitter: 20 });
        expect(passes(each, { jitter: 20, period }), `seed ${each.seed}`).toBe(true);
      }
    });

    test("fail 1 ps above the greatest skew", () => {
      let tried = 0;
      for (const each of pipelines) {
        const period = analyzeTiming(each.circuit).minPeriod + 40 * each.seed;
        const { maxSkew } = analyzeTiming(each.circuit, { period });
        // A latch that borrows has no new data to launch as it opens, so no stimulus exercises its shortest path.
        const report = analyzeTiming(each.circuit, { period, skew: maxSkew + 1 });
        const worst = report.paths.find(({ margin }) => margin < 0);
        if (worst.check === "hold" && endpoint(report, worst.from.replace(/G$/, "D"))?.borrow > 0) continue;
        tried++;
        // The seed decides which cells get the skew, and only some choices are the worst.
        const failing = (skew, count) => seeds(count).find((seed) => !passes(each, { period, skew, seed }));
        const seed = failing(maxSkew + 1, 100);
        expect(seed, `seed ${each.seed}, skew ${maxSkew}`).toBeDefined();
        expect(failing(maxSkew, Math.max(4, seed)), `seed ${each.seed}`).toBeUndefined();
      }
      expect(tried).toBeGreaterThanOrEqual(5);
    });
  },
);
