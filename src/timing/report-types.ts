import type { SourceLocation } from "../netlist/errors.js";
import type { CheckKind } from "../netlist/library/library.js";
import type { ClassicalBounds, TimeRange } from "./classical.js";

/** A pin or an output that is checked. Times are picoseconds, and null where there is no such check. */
export interface TimingEndpoint {
  /** `instance/pin`, or an output's name. */
  readonly name: string;
  /** What it is. `"data"` is an input of a flip-flop or memory, and `"asynchronous"` a clear or preset. */
  readonly kind: "data" | "latch" | "asynchronous" | "clockGate" | "output" | "clockless";
  /** Setup or recovery. At a latch it is the time until it opens, and 0 while it borrows, as other tools have it. */
  readonly setupSlack: number | null;
  /** How much later the data could come. It differs from the slack only at a latch. */
  readonly setupMargin: number | null;
  /** For hold or removal: how much earlier the data could change. */
  readonly holdSlack: number | null;
  /** How long after a latch opens its data comes; otherwise 0. */
  readonly borrow: number;
  /** The line that made it. */
  readonly location?: SourceLocation;
}

/** One change along a path. Times are picoseconds. */
export interface PathStep {
  /** The pin or the net that changes. */
  readonly name: string;
  /** The kind of cell, or `clock`, `input` or `output`. */
  readonly type: string;
  /** Which way it changes. */
  readonly edge: "rise" | "fall";
  /** From the step before, wire included. */
  readonly delay: number;
  /** From the launching edge. */
  readonly time: number;
  /** At a latch that the path goes through: how long after it opens the data comes. */
  readonly borrow?: number;
  /** The line that made it. */
  readonly location?: SourceLocation;
}

/** A path, cell by cell. Times are picoseconds from the launching edge. */
export interface TimingPath {
  /** The check at its end. */
  readonly check: CheckKind;
  /** The name of its first step. */
  readonly from: string;
  /** The name of its endpoint. */
  readonly to: string;
  /** The edge that starts it, such as `clk rise`; null where a path is only limited in length. */
  readonly launch: string | null;
  /** The edge that it is checked against, likewise. */
  readonly capture: string | null;
  /** When the data reaches the endpoint. */
  readonly arrival: number;
  /** The latest that it may arrive or, for hold and removal, the earliest. */
  readonly required: number;
  /** By how much it meets the check; negative if it fails. */
  readonly margin: number;
  /** From start to end, through any latches that borrow. */
  readonly steps: readonly PathStep[];
}

/** A check that static timing finds to fail. */
export interface TimingViolation {
  /**
   * `"width"` is a pulse that is too short, `"bound"` a classical bound, `"unclocked"` a cell without a clock, and
   * `"crossing"` a path between asynchronous clocks that has no synchroniser.
   */
  readonly kind: CheckKind | "width" | "bound" | "unclocked" | "crossing" | "bundling";
  /** The endpoint, pin, channel or bound. */
  readonly name: string;
  /** The picoseconds by which it is missed, as a negative number; null for `"unclocked"` and `"crossing"`. */
  readonly margin: number | null;
  /** No slower clock can cure it. */
  readonly isRace: boolean;
  /** The line that made it. */
  readonly location?: SourceLocation;
  /** The fault in words, after its file and line. */
  readonly message: string;
}

/** A race between some data and the control that announces or takes it. Times are picoseconds. */
export interface BundlingMargin {
  /** A channel, the worst data pin of the storage on one enable, or a gate of the control that data steers. */
  readonly name: string;
  /** Which of those three it is. */
  readonly kind: "channel" | "storage" | "gate";
  /** Where the two part: the channel that brought the data, or a net of the control. */
  readonly from: string;
  /** From there, the longest that the data takes, with any setup time. */
  readonly data: number | null;
  /** From there, the shortest that the control takes. */
  readonly control: number | null;
  /** `control` less `data`. All three are null if the control does not wait for the data at all. */
  readonly margin: number | null;
  /** The data's path. */
  readonly steps: readonly PathStep[];
  /** The line that made it. */
  readonly location?: SourceLocation;
}

/** An endpoint that nothing checks. */
export interface UnconstrainedEndpoint {
  /** As in `TimingEndpoint`, or the net that closes a loop of gates. */
  readonly name: string;
  /** Why not, in words. */
  readonly reason: string;
  /** Its paths are cut on purpose, by an SDC file or by `asynchronous`. */
  readonly isDeclared: boolean;
  /** The line that made it. */
  readonly location?: SourceLocation;
}

/** A clock as it was timed, in picoseconds. */
export interface ClockSummary {
  /** Its port, or its name in the SDC file. */
  readonly name: string;
  /** The length of its cycle. */
  readonly period: number;
  /** When it rises, from the start of a cycle. */
  readonly rise: number;
  /** When it next falls. */
  readonly fall: number;
  /** The clock that it is derived from, if any. */
  readonly master: string | null;
  /** From its source to the pins that it clocks; null if there are none. */
  readonly latency: TimeRange | null;
}

/** What `analyzeTiming` finds. Times are whole picoseconds, and a figure that does not exist is null. */
export interface TimingReport {
  /** The top module's name. */
  readonly name: string;
  /** There is no violation at `period`, with `skew`. */
  readonly passed: boolean;
  /** The first clock's. The others keep their ratios to it in all that follows. A clockless design has none. */
  readonly period: number | null;
  /** The skew that was declared between any two cells. */
  readonly skew: number;
  /** Each clock, at `period`. */
  readonly clocks: readonly ClockSummary[];

  /** The shortest period that meets every check which a slower clock can help. */
  readonly minPeriod: number | null;
  /** `minPeriod` without the paths from inputs and to outputs. */
  readonly minRegisterPeriod: number | null;
  /** The longest period before a pulse that grows with it lets data race. */
  readonly maxPeriod: number | null;
  /** The greatest skew that may be declared at `period`, on top of the clock tree's own. */
  readonly maxSkew: number | null;
  /** For how long the first clock may be high, at `period`, while every clock's duty moves by as much. */
  readonly pulseWidthRange: TimeRange | null;
  /** What sets `minPeriod`, in words. */
  readonly limitedBy: string | null;
  /** The path that sets `minPeriod`, with its times at that period. */
  readonly criticalPath: TimingPath | null;

  /** The least `setupSlack` of the endpoints. */
  readonly worstSetupSlack: number | null;
  /** The least `setupMargin` of the endpoints. */
  readonly worstSetupMargin: number | null;
  /** The least `holdSlack` of the endpoints. */
  readonly worstHoldSlack: number | null;
  /** The least by which a pulse is longer than its cell needs. */
  readonly worstWidthSlack: number | null;
  /** The least `margin` in `bundling`. */
  readonly worstBundlingMargin: number | null;
  /** Every endpoint, at `period`. */
  readonly endpoints: readonly TimingEndpoint[];
  /** The races between data and handshakes, the worst first. */
  readonly bundling: readonly BundlingMargin[];
  /** The worst setup paths, then the worst hold paths. */
  readonly paths: readonly TimingPath[];
  /** The checks that fail, the worst first. */
  readonly violations: readonly TimingViolation[];
  /** The endpoints that nothing checks. */
  readonly unconstrained: readonly UnconstrainedEndpoint[];
  /** The classical bounds, for a pipeline of latches that share one pulse. */
  readonly classical: ClassicalBounds | null;
  /** Doubts that do not fail the design, in words. */
  readonly warnings: readonly string[];
}
