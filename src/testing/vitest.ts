import { join } from "node:path";
import { expect } from "vitest";
import type { Vectors } from "../formats/vectors/vectors.js";
import type { TimingOptions } from "../timing/options.js";
import type { TimingReport } from "../timing/report-types.js";
import { analyzeTiming } from "./analyze-timing.js";
import { type CompareOptions, compareWithModel } from "./compare.js";
import { explore, type ExploreOptions } from "./explore.js";
import type { ModelOf } from "./port-types.js";
import type { AnyModel } from "./recording.js";
import { compareWithVectors } from "./run-vectors.js";
import type { Circuit, SimulateOptions } from "./simulate.js";

/** For `toMeetTiming`. */
export interface TimingMatcherOptions extends TimingOptions {
  /** Without this, an endpoint that nothing checks fails the test, unless its paths are declared false. */
  readonly allowUnconstrained?: boolean;
}

declare module "vitest" {
  interface Matchers<T> {
    /** Runs the circuit beside a behavioural model, and compares every output in every cycle, or every token. */
    toMatchModel(model: ModelOf<T>, options?: CompareOptions): void;
    toMatchModel(model: AnyModel, options?: CompareOptions): void;
    /** Runs the inputs from `readVectors`, and compares the outputs that they expect. */
    toMatchVectors(vectors: Vectors, options?: SimulateOptions): void;
    /** Passes if static timing finds no violation. */
    toMeetTiming(options?: TimingMatcherOptions): void;
    /** Passes if no order of its gates' firings gives a hazard or a deadlock. Reaching the limit of states fails, even after `.not`. */
    toBeSpeedIndependent(options?: ExploreOptions): void;
  }
}

function waveformFor(circuit: Circuit, testName: string = ""): string {
  const name = `${circuit?.name} ${testName}`
    .replace(/[^\p{L}\p{N}]+/gu, "-")
    .slice(0, 80)
    .replace(/^-|-$/g, "");
  return join("waves", `${name}.vcd`);
}

const MOST_LISTED = 10;

const atPeriod = (period: number | null): string => (period === null ? "" : ` at ${period} ps`);

const withSeed = (message: string, seed: number): string =>
  message.includes("(seed ") ? message : `${message} (seed ${seed})`;

function describeFailure({ name, period, minPeriod, paths }: TimingReport, problems: readonly string[]): string {
  const [worst] = paths.filter(({ margin }) => margin < 0).sort((a, b) => a.margin - b.margin);
  const place = ({ location }: { location?: { file: string; line: number } }): string =>
    location ? `  ${location.file}:${location.line}` : "";
  return [
    `${name} does not meet timing${atPeriod(period)}${minPeriod === null ? "" : `; its minimum period is ${minPeriod} ps`}`,
    ...problems.slice(0, MOST_LISTED),
    ...(problems.length > MOST_LISTED ? [`and ${problems.length - MOST_LISTED} more`] : []),
    ...(worst ? [`The worst path, needed at ${worst.required} ps:`] : []),
    ...(worst?.steps ?? []).map(
      (step) => `${`${step.time}`.padStart(8)} ps  ${step.edge}  ${step.name} (${step.type})${place(step)}`,
    ),
  ].join("\n");
}

expect.extend({
  toBeSpeedIndependent(circuit: Circuit, options: ExploreOptions = {}) {
    const vcd = options.vcd ?? (this.isNot ? undefined : waveformFor(circuit, this.currentTestName));
    const { passed, reachedLimit, message } = explore(circuit, { ...options, vcd });
    return { pass: reachedLimit ? this.isNot === true : passed, message: (): string => message };
  },
  toMeetTiming(circuit: Circuit, { allowUnconstrained, ...options }: TimingMatcherOptions = {}) {
    const report = analyzeTiming(circuit, options);
    const unchecked = allowUnconstrained ? [] : report.unconstrained.filter(({ isDeclared }) => !isDeclared);
    const problems = [
      ...report.violations.map(({ message }) => message),
      ...unchecked.map(({ name, reason }) => `${name} is unconstrained: ${reason}`),
    ];
    return {
      pass: problems.length === 0,
      message: (): string =>
        problems.length > 0
          ? describeFailure(report, problems)
          : `${report.name} meets timing${atPeriod(report.period)}, but was expected not to${report.minPeriod === null ? "" : `; its minimum period is ${report.minPeriod} ps`}`,
    };
  },
  toMatchVectors(circuit: Circuit, vectors: Vectors, options?: SimulateOptions) {
    const { compared, firstMismatch } = compareWithVectors(circuit, vectors, options);
    return {
      pass: !firstMismatch,
      message: (): string =>
        firstMismatch?.message ??
        `${circuit.name} matched all ${compared} rows of ${vectors.file}, but was expected to differ`,
    };
  },

  toMatchModel(circuit: Circuit, model: AnyModel, options: CompareOptions = {}) {
    const vcd = options.vcd ?? (this.isNot ? undefined : waveformFor(circuit, this.currentTestName));
    const { compared, firstMismatch, firstViolation } = compareWithModel(circuit, model, { ...options, vcd });
    const failures = [
      firstViolation && withSeed(firstViolation.message, (options.seed ?? 1) + (firstViolation.lane ?? 0)),
      firstMismatch?.report,
    ].filter(Boolean);
    return {
      pass: failures.length === 0,
      message: (): string =>
        failures.join("\n") ||
        `${circuit.name} matched its model in all ${compared} comparisons, but was expected to differ`,
    };
  },
});
