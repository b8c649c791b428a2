/** A guess at when a level is crossed, which becomes the answer. `bend` is the second derivative over the first. */
export class Crossing {
  time: number = 0.5;
  bend: number = 0.5;
}

const decay = (exponent: number): number => (exponent > 20 ? 0 : Math.exp(-exponent));

/** What `lagUntil` gives for one resistor and one capacitor. */
export function lagOfCapacitor(constant: number, time: number): number {
  return constant * (time + constant * (decay(time / constant) - 1));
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

  /** Finds when the node passes `level`, by Halley's method, kept between times known to be too early and too late. */
  cross(level: number, crossing: Crossing): void {
    const { constants, weights, duration, count } = this;
    let early = 0;
    let late = Infinity;
    let { time } = crossing;
    for (let step = 0; step < 60; step++) {
      const isRising = time <= duration;
      // All three are `duration` times too large.
      let error = (isRising ? time : duration) - level * duration;
      let slope = isRising ? 1 : 0;
      let bend = 0;
      for (let term = 0; term < count; term++) {
        const rate = 1 / constants[term];
        const tail = weights[term] * ((isRising ? 0 : decay((time - duration) * rate)) - decay(time * rate));
        error -= isRising ? weights[term] + tail : tail;
        slope += tail * rate;
        bend -= tail * rate * rate;
      }
      if (error < 0) early = time;
      else late = time;
      const move = -error / (slope - (error * bend) / (2 * slope));
      const next = time + move;
      crossing.time = next;
      crossing.bend = bend / slope;
      // The error left is about the cube of the last move, unless that went over the corner at the end of the ramp.
      if (
        Math.abs(move) < (isRising === next <= duration ? 0.03 : 1e-5) * time &&
        Math.abs(move * crossing.bend) < 0.05
      )
        return;
      time = next > early && next < Math.min(late, 4 * time) ? next : Math.min((early + late) / 2, 2 * time);
    }
  }
}
