import { analyzeTiming, elaborate, faultCoverage } from "latchwork";
import "latchwork/vitest";
import { expect } from "vitest";
import { cureFor, defaultOf, valuesOf } from "../../src/testing/parameters.js";

export const testOf = (predictor, sizes, cycles) => ({ stimulus: predictor.stimulus(sizes), cycles });

/** Small values, but for the `given` ones. A range that spans zero is sampled near it. */
export function randomSizes({ parameters }, random, given = {}) {
  const sizes = {};
  for (const [name, spec] of Object.entries(parameters)) {
    const all = valuesOf(spec, sizes);
    const near = "choices" in spec ? all : all[0] < -20 ? all.filter((value) => Math.abs(value) < 20) : all.slice(0, 6);
    const values = near.filter((value) => !cureFor(spec, value, sizes));
    sizes[name] = given[name] ?? (values.length > 0 ? random.pick(values) : defaultOf(spec, sizes));
  }
  return sizes;
}

export function expectCleanMatch(predictor, sizes, cycles) {
  const netlist = elaborate(predictor.circuit(sizes));
  expect(netlist.warnings, JSON.stringify(sizes)).toEqual([]);
  expect(netlist, JSON.stringify(sizes)).toMatchModel(predictor.model(sizes), testOf(predictor, sizes, cycles));
}

export function expectFaultsFoundAndClockRate(netlist, predictor, sizes, faults, cycles) {
  const options = { faults, ...testOf(predictor, sizes, cycles) };
  const { injected, detected } = faultCoverage(netlist, predictor.model(sizes), options);
  expect(detected / injected, JSON.stringify(sizes)).toBeGreaterThanOrEqual(0.7);
  expect(analyzeTiming(netlist).minPeriod).toBeGreaterThan(500);
}
