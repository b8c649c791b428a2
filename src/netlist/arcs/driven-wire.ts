// A cell's tables are for a plain capacitor, but a wire's resistance hides part of the load. This follows Dartu, Menezes
// and Pileggi, "Performance computation for precharacterized CMOS gates with RC loads", 1996: the cell is a ramp behind
// a resistor, and its effective load is the capacitor that draws as much charge as the wire does.
import type { LibraryArc, Thresholds } from "../library/library.js";
import { Crossing, lagOfCapacitor, RampResponse } from "./ramp-response.js";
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

/** A load whose time constant is below this share of the slew sees the same waveform, only later. */
const NEARBY = 0.05;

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
  /** At the low, middle and high thresholds: at the driver, then at a load. */
  private readonly atDriver: readonly Crossing[] = [new Crossing(), new Crossing(), new Crossing()];
  private readonly atLoad: readonly Crossing[] = [new Crossing(), new Crossing(), new Crossing()];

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
    const lighter = total * SLOPE_BETWEEN[0];
    const heavier = total * SLOPE_BETWEEN[1];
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
      if (Math.abs(error) < 3e-5 * effective) break;
      const next =
        step === 0 ? effective + error : effective - (error * (effective - earlier)) / (error - earlierError);
      earlier = effective;
      earlierError = error;
      effective = next;
    }

    const { atDriver } = this;
    atDriver[1].time = ramps.middleAt;
    response.cross(middle, atDriver[1]);
    atDriver[0].time = Math.max(atDriver[1].time - ramps.lowToMiddle, atDriver[1].time / 4);
    response.cross(low, atDriver[0]);
    atDriver[2].time = atDriver[1].time + ((atDriver[1].time - atDriver[0].time) * (high - middle)) / (middle - low);
    response.cross(high, atDriver[2]);
    this.slew = (atDriver[2].time - atDriver[0].time) / slewScale;
    // With no capacitor at the pin there is no effective load, so the delay is read from the waveform.
    this.delay = isOnePole ? this.delay + atDriver[1].time - ramps.middleAt : arc.delay.at(inputSlew, effective);
    this.hasWaveform = true;
  }

  /** A load sees the driver's waveform through one more pole. */
  reach(elmore: number): void {
    this.wireDelay = elmore;
    this.loadSlew = this.slew;
    if (!this.hasWaveform || elmore < NEGLIGIBLE * this.slew) return;
    const { response, atDriver, atLoad, thresholds } = this;
    let hasNetwork = false;
    for (let at = 0; at < 3; at++) {
      const { time, bend } = atDriver[at];
      const sinceCorner = time - response.duration;
      const isSmooth =
        elmore < NEARBY * this.slew && time > 6 * elmore && (sinceCorner < -2 * elmore || sinceCorner > 6 * elmore);
      atLoad[at].time = time + elmore - (isSmooth ? (elmore * elmore * bend) / 2 : 0);
      if (isSmooth) continue;
      if (!hasNetwork) response.setNetwork(this.zero, this.slow, this.fast, elmore);
      hasNetwork = true;
      response.cross(at === 0 ? thresholds.low : at === 1 ? thresholds.middle : thresholds.high, atLoad[at]);
    }
    this.wireDelay = atLoad[1].time - atDriver[1].time;
    this.loadSlew = Math.max(this.slew, (atLoad[2].time - atLoad[0].time) / thresholds.slewScale);
  }
}
