/** What `lagUntil` gives for one resistor and one capacitor. */
export function lagOfCapacitor(constant: number, time: number): number {
  return constant * (time + constant * Math.expm1(-time / constant));
}

/**
 * The voltage at a node of an RC network that a ramp from 0 to 1 drives. To an endless ramp of slope 1 the node answers
 * with t minus a lag, and that lag is a sum of terms `weight * (1 - exp(-t / constant))`.
 */
export class RampResponse {
  private readonly constants: Float64Array = new Float64Array(3);
  private readonly weights: Float64Array = new Float64Array(3);
  private count: number = 0;
  /** How long the ramp takes. */
  duration: number = 1;
  /** At the time last asked for. */
  private slope: number = 0;

  /** The transfer function is (1 + s zero) / ((1 + s a)(1 + s b)(1 + s c)). A time constant of 0 is left out. */
  setNetwork(zero: number, a: number, b: number = 0, c: number = 0): this {
    const { constants, weights } = this;
    let count = 0;
    constants[count++] = a;
    if (b > 0) constants[count++] = b;
    // Two equal constants would divide by zero.
    if (c > 0) constants[count++] = Math.abs(c - a) < 1e-6 * c || Math.abs(c - b) < 1e-6 * c ? c * 1.00001 : c;
    for (let term = 0; term < count; term++) {
      const own = constants[term];
      weights[term] = own - zero;
      for (let other = 0; other < count; other++) if (other !== term) weights[term] *= own / (own - constants[other]);
    }
    this.count = count;
    return this;
  }

  /** The area between the endless ramp and the node, which is the charge so far times the driver's resistance. */
  lagUntil(time: number): number {
    let area = 0;
    for (let term = 0; term < this.count; term++)
      area += (this.weights[term] / this.constants[term]) * lagOfCapacitor(this.constants[term], time);
    return area;
  }

  /** Newton's method, kept between times that are known to be too early and too late. */
  crossing(level: number, guess: number): number {
    let early = 0;
    let late = Infinity;
    let time = guess;
    for (let step = 0; step < 60; step++) {
      const error = this.at(time) - level;
      if (error < 0) early = time;
      else late = time;
      const next = time - error / this.slope;
      if (Math.abs(next - time) < 1e-3 * time) return next;
      time = next > early && next < Math.min(late, 4 * time) ? next : Math.min((early + late) / 2, 2 * time);
    }
    return time;
  }

  private at(time: number): number {
    const { constants, weights, duration } = this;
    const isRising = time <= duration;
    let value = isRising ? time : duration;
    let slope = isRising ? 1 : 0;
    for (let term = 0; term < this.count; term++) {
      const decay = Math.exp(-time / constants[term]);
      const sinceEnd = isRising ? 1 : Math.exp((duration - time) / constants[term]);
      value -= weights[term] * (sinceEnd - decay);
      slope += (weights[term] * ((isRising ? 0 : sinceEnd) - decay)) / constants[term];
    }
    this.slope = slope / duration;
    return value / duration;
  }
}
