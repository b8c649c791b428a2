import type { Skew } from "../netlist/arcs/skew.js";
import { checkSpread, type Corner, DELAY_MODELS, type DelayModel } from "../netlist/delays.js";
import { LatchworkError, showHostValue } from "../netlist/errors.js";
import { refuseUnknownChoices, refuseUnknownOptions } from "../netlist/spelling.js";
import type { Time } from "../netlist/time.js";
import { checkWaveform, CLOCKING_OPTIONS, type ClockingOptions } from "../netlist/waveform.js";
import { type BoundsName, RULES } from "./classical.js";

/** Options of `analyzeTiming` and `toMeetTiming`. */
export interface TimingOptions extends ClockingOptions {
  /** How far apart an edge may reach any two cells, or how late it is at named registers. The default is 0. */
  readonly skew?: Skew;
  /** Each edge of each clock may come up to this much late. The default is 0. */
  readonly jitter?: Time;
  /** For the cells without delays of their own. The default is `"generic"`, or `"unit"` with channels and no clock. */
  readonly delays?: DelayModel;
  /** Takes only this end of each delay's range, as one simulation does. The default is to allow any mixture. */
  readonly corner?: Corner;
  /** Each cell's delays may be this many percent longer or shorter. The default is 0. */
  readonly spread?: number;
  /** The path of an SDC file. Without one, the design is timed as the simulator runs it. */
  readonly sdc?: string;
  /** The clock ports are unrelated: no path between two is timed, and each must end in `synchronize`. The default is false. */
  readonly asynchronous?: boolean;
  /** The classical bounds that must be met. The default is Cotten's for latches made of gates, and otherwise none. */
  readonly bounds?: BoundsName;
  /** How many of the worst setup paths, and of the worst hold paths, to describe. The default is 1. */
  readonly paths?: number;
}

export function checkTimingOptions(options: TimingOptions): void {
  const { period, duty, pulseWidth, clocks, sdc, paths = 1 } = options;
  refuseUnknownOptions(options, [
    ...CLOCKING_OPTIONS,
    "skew",
    "jitter",
    "spread",
    "delays",
    "corner",
    "sdc",
    "asynchronous",
    "bounds",
    "paths",
  ]);
  refuseUnknownChoices(options, {
    delays: DELAY_MODELS,
    corner: ["min", "max"],
    bounds: Object.keys(RULES),
    asynchronous: [true, false],
  });
  checkWaveform("the clock", { period, duty, pulseWidth });
  const { spread = 0 } = options;
  checkSpread(spread);
  if (!Number.isSafeInteger(paths) || paths < 0)
    throw new LatchworkError(`paths must be a whole number from 0 up, not ${showHostValue(paths)}`);
  if (sdc !== undefined && typeof sdc !== "string")
    throw new LatchworkError(`sdc takes the name of a file, not ${showHostValue(sdc)}`);
  if (sdc !== undefined && clocks !== undefined)
    throw new LatchworkError("give sdc or clocks, not both", "An SDC file declares its own clocks.");
  if (sdc !== undefined && options.asynchronous)
    throw new LatchworkError(
      "give sdc or asynchronous, not both",
      "In an SDC file, use set_clock_groups -asynchronous.",
    );
}
