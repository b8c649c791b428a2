import { join } from "node:path";
import { expect } from "vitest";
import { type CompareOptions, compareWithModel } from "./compare.js";
import type { AnyModel } from "./recording.js";
import type { Circuit } from "./simulate.js";

declare module "vitest" {
  // eslint-disable-next-line @typescript-eslint/no-unused-vars -- a merged interface must repeat its type parameters
  interface Matchers<T> {
    /** Runs the circuit beside a behavioural model, and compares every output in every cycle. */
    toMatchModel(model: AnyModel, options?: CompareOptions): void;
  }
}

function waveformFor(circuit: Circuit, testName: string = ""): string {
  const name = `${circuit?.name} ${testName}`
    .replace(/[^\p{L}\p{N}]+/gu, "-")
    .slice(0, 80)
    .replace(/^-|-$/g, "");
  return join("waves", `${name}.vcd`);
}

expect.extend({
  toMatchModel(circuit: Circuit, model: AnyModel, options: CompareOptions = {}) {
    const vcd = options.vcd ?? (this.isNot ? undefined : waveformFor(circuit, this.currentTestName));
    const { compared, firstMismatch, firstViolation } = compareWithModel(circuit, model, { ...options, vcd });
    const failures = [
      firstViolation && `${firstViolation.message} (seed ${options.seed ?? 1})`,
      firstMismatch?.report,
    ].filter(Boolean);
    return {
      pass: failures.length === 0,
      message: (): string =>
        failures.join("\n") ||
        `${circuit.name} matched its model in all ${compared} cycles, but was expected to differ`,
    };
  },
});
