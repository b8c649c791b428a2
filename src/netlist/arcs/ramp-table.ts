import type { Thresholds } from "../library/library.js";
import { Crossing, RampResponse } from "./ramp-response.js";

/** Ramps from a fiftieth of the time constant to sixty times it, beyond which the capacitor only delays the ramp. */
const [SHORTEST, GROWTH, POINTS] = [0.02, 1.016, 512];

const STARTS_PER_UNIT = 200;

/** Which ramp, behind a resistor, takes a capacitor from the low threshold to the middle one in a given time. */
class RampTable {
  /** For the last question: its time, and when the middle is crossed. */
  lowToMiddle: number = 0;
  middleAt: number = 0;
  /** In units of the time constant. */
  private readonly durations: Float64Array = new Float64Array(POINTS);
  private readonly spans: Float64Array = new Float64Array(POINTS);
  private readonly middles: Float64Array = new Float64Array(POINTS);

  /** Where to start looking for a span. */
  private readonly starts: Int32Array = new Int32Array(20 * STARTS_PER_UNIT);

  constructor({ low, middle }: Thresholds) {
    const response = new RampResponse().setNetwork(0, 1);
    const [lowAt, middleAt] = [new Crossing(), new Crossing()];
    for (let point = 0; point < POINTS; point++) {
      this.durations[point] = response.duration = SHORTEST * GROWTH ** point;
      for (let pass = 0; pass < 2; pass++) {
        response.cross(low, lowAt);
        response.cross(middle, middleAt);
      }
      this.middles[point] = middleAt.time;
      this.spans[point] = middleAt.time - lowAt.time;
      if (point < POINTS - 1) this.starts.fill(point, Math.ceil(this.spans[point] * STARTS_PER_UNIT));
    }
  }

  /** 0 if even a step is too slow. */
  durationFor(constant: number, lowToMiddle: number): number {
    const { durations, spans, middles } = this;
    const span = (this.lowToMiddle = lowToMiddle) / constant;
    if (!(span > spans[0])) return 0;
    let below = this.starts[Math.min(Math.floor(span * STARTS_PER_UNIT), this.starts.length - 1)];
    while (below < POINTS - 2 && spans[below + 1] <= span) below++;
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
