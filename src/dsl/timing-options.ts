import type { CellDetails, Delay } from "../netlist/netlist.js";
import { type Time, toPicoseconds } from "../netlist/time.js";
import { atCaller, designError } from "./caller.js";

/** One time, or the least and the greatest. */
export type DelayRange = Time | readonly [min: Time, max: Time];
/** A time, a range `[min, max]`, or one of those for each of `rise` and `fall`. */
export type CellDelay = DelayRange | { readonly rise: DelayRange; readonly fall: DelayRange };

/** A flip-flop's or a latch's own figures, in place of the delay model's. */
export interface StorageTiming {
  /** From the clock to the output, and through an open latch. */
  readonly delay?: CellDelay;
  /** How long the data must hold still before the edge that takes it, and after. Either may be negative. */
  readonly setup?: Time;
  readonly hold?: Time;
  /** The shortest pulse that its clock may have. */
  readonly minPulseWidth?: Time;
}

export const STORAGE_TIMING: readonly string[] = ["delay", "setup", "hold", "minPulseWidth"];

function toDelay(delay: CellDelay): Delay {
  const range = (times: DelayRange): number[] => {
    const [min, max] = (typeof times === "object" ? times : [times, times]).map((time) =>
      atCaller(() => toPicoseconds(time)),
    );
    if (min <= max) return [min, max];
    throw designError("a range of delays is [least, greatest]", "Give two times, the shorter first.");
  };
  const { rise, fall } = typeof delay === "object" && "rise" in delay ? delay : { rise: delay, fall: delay };
  const [[riseMin, riseMax], [fallMin, fallMax]] = [range(rise), range(fall)];
  return { riseMin, riseMax, fallMin, fallMax };
}

function signedTime(time: Time): number {
  if (typeof time === "number") return time < 0 ? -toPicoseconds(-time) : toPicoseconds(time);
  return typeof time === "string" && time.startsWith("-") ? 0 - toPicoseconds(time.slice(1)) : toPicoseconds(time);
}

/** Nothing, if none of them is given. */
export function timingDetails({ delay, setup, hold, minPulseWidth }: StorageTiming): CellDetails | undefined {
  const limits = atCaller(() => ({
    ...(setup !== undefined && { setup: signedTime(setup) }),
    ...(hold !== undefined && { hold: signedTime(hold) }),
    ...(minPulseWidth !== undefined && { minPulseWidth: toPicoseconds(minPulseWidth) }),
  }));
  if ((limits.setup ?? Infinity) + (limits.hold ?? Infinity) < 0)
    throw designError("setup and hold together cannot be negative", "The data must hold still for some time.");
  const details = {
    ...(delay !== undefined && { delay: toDelay(delay) }),
    ...(Object.keys(limits).length > 0 && { limits }),
  };
  return Object.keys(details).length > 0 ? details : undefined;
}
