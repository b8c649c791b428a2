import type { Thresholds } from "../library/library.js";
import { RampResponse } from "./ramp-response.js";

/** Ramps from a fiftieth of the time constant to sixty times it, beyond which the capacitor only delays the ramp. */
const [SHORTEST, GROWTH, POINTS] = [0.02, 1.004, 2000];

/** Which ramp, behind a resistor, takes a capacitor from the low threshold to the middle one in a given time. */
class RampTable {
  /** For the last question: its time, and when the middle is crossed. */
  lowToMiddle: number = 0;
  middleAt: number = 0;
  /** In units of the time constant. */
  private readonly durations: Float64Array = new Float64Array(POINTS);
  private readonly spans: Float64Array = new Float64Array(POINTS);
  private readonly middles: Float64Array = new Float64Array(POINTS);

  constructor({ low, middle }: Thresholds) {
    const response = new RampResponse().setNetwork(0, 1);
    const exactly = (level: number, guess: number): number => response.crossing(level, response.crossing(level, guess));
    for (let point = 0, [lowAt, middleAt] = [low, middle]; point < POINTS; point++) {
      this.durations[point] = response.duration = SHORTEST * GROWTH ** point;
      this.middles[point] = middleAt = exactly(middle, middleAt);
      this.spans[point] = middleAt - (lowAt = exactly(low, lowAt));
    }
  }

  /** 0 if even a step is too slow. */
  durationFor(constant: number, lowToMiddle: number): number {
    const { durations, spans, middles } = this;
    const span = (this.lowToMiddle = lowToMiddle) / constant;
    if (!(span > spans[0])) return 0;
    let below = 0;
    for (let above = POINTS - 1; above - below > 1;) {
      const half = (below + above) >> 1;
      if (spans[half] <= span) below = half;
      else above = half;
    }
    const share = (span - spans[below]) / (spans[below + 1] - spans[below]);
    this.middleAt = constant * (middles[below] + share * (middles[below + 1] - middles[below]));
    return constant * (durations[below] + share * (durations[below + 1] - durations[below]));
  }
}

const tables = new WeakMap<Thresholds, RampTable>();

export function rampTableFor(thresholds: Thresholds): RampTable {
  let table = tables.get(thresholds);
  if (!table) tables.set(thresholds, (table = new RampTable(thresholds)));
  return table;
}
