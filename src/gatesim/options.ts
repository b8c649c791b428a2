import type { Skew } from "../netlist/arcs/skew.js";
import { checkSpread, type Corner, DELAY_MODELS, type DelayModel } from "../netlist/delays.js";
import { LatchworkError, showHostValue } from "../netlist/errors.js";
import { refuseUnknownChoices, refuseUnknownOptions } from "../netlist/spelling.js";
import type { Time } from "../netlist/time.js";
import { CLOCKING_OPTIONS, type ClockingOptions } from "../netlist/waveform.js";
import type { EngineName } from "./engine.js";
import type { Finding } from "./findings.js";
import { checkSeed } from "./random.js";

/** How a circuit is simulated. */
export interface SimulatorOptions extends ClockingOptions {
  /** Which engine runs it. The default is the compiled one wherever it gives the event engine's results. */
  readonly engine?: EngineName;
  /**
   * For the cells without delays of their own. The default is `"zero"`, but `"unit"` with channels, C-elements, mutexes
   * or feedback, `"library"` with an SDF file, and `"generic"` with skew, jitter, spread or transport.
   */
  readonly delays?: DelayModel;
  /** Which end of each delay's range to use. The default is `"max"`. */
  readonly corner?: Corner;
  /** What state without an initial value starts as. The default is X in the event engine and 0 in the compiled one. */
  readonly init?: 0 | "x";
  /** Gates pass every pulse. By default they swallow those that are shorter than their delay. */
  readonly transport?: boolean;
  /** How late the clock is at named registers or, with one time, at half the cells, chosen by the seed. */
  readonly skew?: Skew;
  /** Each edge of each clock comes late by a seeded time up to this. The default is 0. */
  readonly jitter?: Time;
  /** Each cell's delays are longer or shorter by a seeded amount, up to this many percent. The default is 0. */
  readonly spread?: number;
  /** Decides skew, jitter, spread, stalls and the ties at each mutex. The default is 1. */
  readonly seed?: number;
  /** Receives each failed assertion, timing check and channel check, which would otherwise be thrown. */
  readonly onViolation?: (violation: Finding) => void;
}

export const SIMULATOR_OPTIONS: readonly string[] = [
  "engine",
  "delays",
  "corner",
  "init",
  ...CLOCKING_OPTIONS,
  "transport",
  "skew",
  "jitter",
  "spread",
  "seed",
  "onViolation",
];

export function checkCount(count: number, subject: string): number {
  if (Number.isSafeInteger(count) && count >= 0) return count;
  throw new LatchworkError(`${subject} must be a whole number from 0 up, not ${showHostValue(count)}`);
}

export function checkSimulatorOptions(options: SimulatorOptions): void {
  refuseUnknownOptions(options, SIMULATOR_OPTIONS);
  refuseUnknownChoices(options, {
    engine: ["event", "compiled"],
    delays: DELAY_MODELS,
    corner: ["min", "max"],
    init: [0, "x"],
    transport: [true, false],
  });
  checkSeed(options.seed ?? 1);
  const { spread = 0 } = options;
  checkSpread(spread);
}
