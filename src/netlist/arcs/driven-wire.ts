// A cell's tables are for a plain capacitor, but a wire's resistance hides part of the load. This follows Dartu, Menezes
// and Pileggi, "Performance computation for precharacterized CMOS gates with RC loads", 1996: the cell is a ramp behind
// a resistor, and its effective load is the capacitor that draws as much charge as the wire does.
import type { LibraryArc, Thresholds } from "../library/library.js";
import { lagOfCapacitor, RampResponse } from "./ramp-response.js";
import { rampTableFor } from "./ramp-table.js";

/** A net as its driver sees it: a capacitor, then a resistor, then another capacitor. */
export interface PiLoad {
  readonly near: number;
  readonly resistance: number;
  readonly far: number;
}

/** Below this share of the other, a resistance or a capacitance is left out. */
const NEGLIGIBLE = 1e-3;
/** The driver's resistance is the slope of its delay between these shares of the load. */
const SLOPE_BETWEEN = [0.75, 0.825];
/** Charge is compared for as long as the output swings, but for no more than this many ramps. */
const LONGEST_WINDOW = 1.4;

export class DrivenWire {
  /** The cell's delay, and the slew at its output pin. */
  delay: number = 0;
  slew: number = 0;
  /** For the load last given to `reach`. */
  wireDelay: number = 0;
  loadSlew: number = 0;

  private readonly response: RampResponse = new RampResponse();
  private thresholds!: Thresholds;
  private hasWaveform: boolean = false;
  /** The time constants of the driver and the pi together. */
  private zero: number = 0;
  private slow: number = 0;
  private fast: number = 0;
  private lowAt: number = 0;
  private middleAt: number = 0;
  private highAt: number = 0;

  /** A source that no load can slow. */
  driveIdeally(slew: number): void {
    this.hasWaveform = false;
    this.delay = 0;
    this.slew = slew;
  }

  drive(arc: LibraryArc, inputSlew: number, { near, resistance, far }: PiLoad, thresholds: Thresholds): void {
    const total = near + far;
    this.driveIdeally(arc.slew?.at(inputSlew, total) ?? 0);
    this.delay = arc.delay.at(inputSlew, total);
    if (resistance === 0 || !arc.slew) return;
    const [lighter, heavier] = [total * SLOPE_BETWEEN[0], total * SLOPE_BETWEEN[1]];
    const driver = Math.abs(arc.delay.at(inputSlew, heavier) - arc.delay.at(inputSlew, lighter)) / (heavier - lighter);
    if (!(driver > 1e-5) || resistance < NEGLIGIBLE * driver || far < NEGLIGIBLE * near) return;

    const isOnePole = near < NEGLIGIBLE * far;
    const sum = driver * total + (this.zero = resistance * far);
    const product = isOnePole ? 0 : driver * resistance * near * far;
    this.slow = (sum + Math.sqrt(sum * sum - 4 * product)) / 2;
    this.fast = product / this.slow;
    const { low, middle, high, slewScale } = (this.thresholds = thresholds);
    const { response } = this;
    const ramps = rampTableFor(thresholds);
    response.setNetwork(this.zero, this.slow, this.fast);
    let effective = total;
    // The secant method on how far each guess is from the load that it implies.
    for (let step = 0, earlier = 0, earlierError = 0; ; step++) {
      const swing = (arc.slew.at(inputSlew, effective) * slewScale) / (high - low);
      response.duration = ramps.durationFor(driver * effective, swing * (middle - low));
      if (!(response.duration > 0 && effective > 0) || step > 30) return;
      if (isOnePole) break;
      const window = Math.min(swing, LONGEST_WINDOW * response.duration);
      const error = effective * (response.lagUntil(window) / lagOfCapacitor(driver * effective, window) - 1);
      if (Math.abs(error) < 1e-5 * effective) break;
      const next =
        step === 0 ? effective + error : effective - (error * (effective - earlier)) / (error - earlierError);
      [earlier, earlierError, effective] = [effective, error, next];
    }

    const plainMiddle = ramps.middleAt;
    this.middleAt = response.crossing(middle, plainMiddle);
    this.lowAt = response.crossing(low, this.middleAt - ramps.lowToMiddle);
    this.highAt = response.crossing(high, this.middleAt + (ramps.lowToMiddle * (high - middle)) / (middle - low));
    this.slew = (this.highAt - this.lowAt) / slewScale;
    // With no capacitor at the pin there is no effective load, so the delay is read from the waveform.
    this.delay = isOnePole ? this.delay + this.middleAt - plainMiddle : arc.delay.at(inputSlew, effective);
    this.hasWaveform = true;
  }

  /** A load sees the driver's waveform through one more pole. */
  reach(elmore: number): void {
    this.wireDelay = elmore;
    this.loadSlew = this.slew;
    if (!this.hasWaveform || elmore < NEGLIGIBLE * this.slew) return;
    const { low, middle, high, slewScale } = this.thresholds;
    const response = this.response.setNetwork(this.zero, this.slow, this.fast, elmore);
    this.wireDelay = response.crossing(middle, this.middleAt + elmore) - this.middleAt;
    const slew = response.crossing(high, this.highAt + elmore) - response.crossing(low, this.lowAt + elmore);
    this.loadSlew = Math.max(this.slew, slew / slewScale);
  }
}
