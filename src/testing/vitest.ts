import { join } from "node:path";
import { expect } from "vitest";
import type { Vectors } from "../formats/vectors/vectors.js";
import { type CompareOptions, compareWithModel } from "./compare.js";
import type { AnyModel } from "./recording.js";
import { compareWithVectors } from "./run-vectors.js";
import type { Circuit, SimulateOptions } from "./simulate.js";

declare module "vitest" {
  // eslint-disable-next-line @typescript-eslint/no-unused-vars -- a merged interface must repeat its type parameters
  interface Matchers<T> {
    /** Runs the circuit beside a behavioural model, and compares every output in every cycle. */
    toMatchModel(model: AnyModel, options?: CompareOptions): void;
    /** Runs the inputs from `readVectors`, and compares the outputs that they expect. */
    toMatchVectors(vectors: Vectors, options?: SimulateOptions): void;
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
      firstViolation && `${firstViolation.message} (seed ${(options.seed ?? 1) + (firstViolation.lane ?? 0)})`,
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
