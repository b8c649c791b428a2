import { type Corner, DELAY_MODELS, type DelayModel } from "../netlist/delays.js";
import { LatchworkError, showHostValue } from "../netlist/errors.js";
import { refuseUnknownOptions } from "../netlist/spelling.js";
import type { Time } from "../netlist/time.js";
import type { ClockSettings } from "./clocks.js";
import type { EngineName } from "./engine.js";
import { checkSeed } from "./random.js";
import type { Finding } from "./findings.js";

export interface SimulatorOptions {
  /** The default is the compiled engine wherever it gives the same results as the event engine. */
  readonly engine?: EngineName;
  /** The default is `"zero"`, or `"unit"` for a circuit with C-elements, mutexes or feedback. */
  readonly delays?: DelayModel;
  /** Which end of each delay's range to use. The default is `"max"`. */
  readonly corner?: Corner;
  /** What state without an initial value starts as. The default is X in the event engine and 0 in the compiled one. */
  readonly init?: 0 | "x";
  /** The length of a cycle. The default is 10 ns, or longer if the delays need it. */
  readonly period?: Time;
  /** Waveforms by clock port. By default every clock has the same one. */
  readonly clocks?: ClockSettings;
  /** Decides the ties at each mutex. The default is 1. */
  readonly seed?: number;
  /** Receives each failed assertion, which would otherwise be thrown. */
  readonly onViolation?: (violation: Finding) => void;
}

export const SIMULATOR_OPTIONS: readonly string[] = [
  "engine",
  "delays",
  "corner",
  "init",
  "period",
  "clocks",
  "seed",
  "onViolation",
];

export function checkCount(count: number, subject: string): number {
  if (Number.isSafeInteger(count) && count >= 0) return count;
  throw new LatchworkError(`${subject} must be a whole number from 0 up, not ${showHostValue(count)}`);
}

export function checkSimulatorOptions(options: SimulatorOptions): void {
  refuseUnknownOptions(options, SIMULATOR_OPTIONS);
  const choices = { engine: ["event", "compiled"], delays: DELAY_MODELS, corner: ["min", "max"], init: [0, "x"] };
  for (const [name, allowed] of Object.entries<readonly unknown[]>(choices)) {
    const value = options[name as keyof typeof choices];
    if (value === undefined || allowed.includes(value)) continue;
    throw new LatchworkError(
      `${name} cannot be ${showHostValue(value)}`,
      `Use ${allowed.map(showHostValue).join(" or ")}.`,
    );
  }
  checkSeed(options.seed ?? 1);
}
