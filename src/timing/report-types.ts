// Times are picoseconds, rounded once, here. A figure that does not exist is null.
import type { SourceLocation } from "../netlist/errors.js";
import type { CheckKind } from "../netlist/library/library.js";
import type { ClassicalBounds, Range } from "./classical.js";

export interface TimingEndpoint {
  /** `instance/pin`, or an output's name. */
  readonly name: string;
  readonly kind: "data" | "latch" | "asynchronous" | "clockGate" | "output" | "clockless";
  /** Setup or recovery. At a latch it is the time until it opens, and 0 while it borrows, as other tools have it. */
  readonly setupSlack: number | null;
  /** How much later the data could come. It differs from the slack only at a latch. */
  readonly setupMargin: number | null;
  /** Hold or removal. */
  readonly holdSlack: number | null;
  /** How long after a latch opens its data comes. */
  readonly borrow: number;
  readonly location?: SourceLocation;
}

export interface PathStep {
  /** The pin or the net that changes. */
  readonly name: string;
  /** The kind of cell, or `clock`, `input` or `output`. */
  readonly type: string;
  readonly edge: "rise" | "fall";
  /** From the step before, wire included. */
  readonly delay: number;
  /** From the launching edge. */
  readonly time: number;
  /** At a latch that the path goes through. */
  readonly borrow?: number;
  readonly location?: SourceLocation;
}

export interface TimingPath {
  readonly check: CheckKind;
  readonly from: string;
  readonly to: string;
  /** Such as `clk rise`; null where a path is only limited in length. */
  readonly launch: string | null;
  readonly capture: string | null;
  readonly arrival: number;
  readonly required: number;
  readonly margin: number;
  readonly steps: readonly PathStep[];
}

export interface TimingViolation {
  readonly kind: CheckKind | "width" | "bound" | "unclocked" | "bundling";
  readonly name: string;
  readonly slack: number | null;
  /** No slower clock can cure it. */
  readonly isRace: boolean;
  readonly location?: SourceLocation;
  readonly message: string;
}

/** A race between some data and the control that announces or takes it. */
export interface BundlingMargin {
  /** A channel, the worst data pin of the storage on one enable, or a gate of the control that data steers. */
  readonly name: string;
  readonly kind: "channel" | "storage" | "gate";
  /** Where the two part: the channel that brought the data, or a net of the control. */
  readonly from: string;
  /** From there, the longest that the data takes, with any setup time, and the shortest that the control does. */
  readonly data: number | null;
  readonly control: number | null;
  readonly margin: number | null;
  /** The data's path. */
  readonly steps: readonly PathStep[];
  readonly location?: SourceLocation;
}

export interface UnconstrainedEndpoint {
  readonly name: string;
  readonly reason: string;
  /** An SDC file says that its paths are false. */
  readonly isDeclared: boolean;
  readonly location?: SourceLocation;
}

export interface ClockSummary {
  readonly name: string;
  readonly period: number;
  readonly rise: number;
  readonly fall: number;
  readonly master: string | null;
  /** From its source to the pins that it clocks. */
  readonly latency: Range | null;
}

export interface TimingReport {
  readonly name: string;
  /** There is no violation at `period`, with `skew`. */
  readonly passed: boolean;
  /** The first clock's. The others keep their ratios to it in all that follows. A clockless design has none. */
  readonly period: number | null;
  readonly skew: number;
  readonly clocks: readonly ClockSummary[];

  /** The shortest period that meets every check which a slower clock can help. */
  readonly minPeriod: number | null;
  /** The same without the paths from inputs and to outputs. */
  readonly minRegisterPeriod: number | null;
  /** Where a pulse that grows with the period would let data race. */
  readonly maxPeriod: number | null;
  /** The greatest skew that may be declared at `period`, on top of the clock tree's own. */
  readonly maxSkew: number | null;
  /** For how long the first clock may be high, at `period`. */
  readonly pulseWidth: Range | null;
  /** What sets `minPeriod`, in words, and the path if it is one, with its times at that period. */
  readonly limitedBy: string | null;
  readonly criticalPath: TimingPath | null;

  readonly worstSetupSlack: number | null;
  readonly worstSetupMargin: number | null;
  readonly worstHoldSlack: number | null;
  readonly worstWidthSlack: number | null;
  readonly worstBundlingMargin: number | null;
  readonly endpoints: readonly TimingEndpoint[];
  /** The worst first. */
  readonly bundling: readonly BundlingMargin[];
  /** The worst setup paths, then the worst hold paths. */
  readonly paths: readonly TimingPath[];
  /** The worst first. */
  readonly violations: readonly TimingViolation[];
  readonly unconstrained: readonly UnconstrainedEndpoint[];
  /** For a pipeline of latches that share one pulse. */
  readonly classical: ClassicalBounds | null;
  readonly warnings: readonly string[];
}
