// The bounds on a pipeline of latches that share one clock pulse, as Ramamoorthy and Li give them in "Pipeline
// Architecture", 1977. The numbers of the equations are theirs.

/** A range of times, in picoseconds. */
export interface TimeRange {
  /** The shortest. */
  readonly min: number;
  /** The longest. */
  readonly max: number;
}

/** Bounds on latches that share a pulse, in picoseconds. A range whose `min` is above its `max` allows nothing. */
export interface ClassicalBounds {
  /** One gate of a latch; for a latch that is one cell, half its delay. */
  readonly gateDelay: TimeRange;
  /** The logic between two latches, without either. */
  readonly logicDelay: TimeRange;
  /** The declared skew, plus the clock tree's between the two ends of a segment. */
  readonly skew: number;
  /** Between a latch's clock and its inverse. */
  readonly inverseSkew: number;
  /** The period of the latches' clock. */
  readonly period: number;
  /** For how long the latches are open. */
  readonly pulseWidth: number;
  /** What Cotten's bounds ask for. */
  readonly cotten: {
    /** The widths that they allow. */
    readonly pulseWidth: TimeRange;
    /** The shortest period that they allow. */
    readonly minPeriod: number;
    /** Twice the least width. A shorter period is only a warning. */
    readonly doubledPeriod: number;
  };
  /** What Hallin and Flynn's bounds ask for. */
  readonly hallinFlynn: {
    /** The widths that they allow. */
    readonly pulseWidth: TimeRange;
    /** The least delay that the logic between two latches must have. */
    readonly minLogicDelay: number;
  };
}

/** Whose classical bounds a pipeline of latches must meet. */
export type BoundsName = "cotten" | "hallin-flynn" | "none";

/** One inequality: what it asks for, and the two sides of "greater or equal". */
export interface Rule {
  readonly asks: string;
  readonly sides: (bounds: ClassicalBounds) => readonly [greater: number, lesser: number];
  readonly isRace?: boolean;
}

export const RULES: Readonly<Record<BoundsName, readonly Rule[]>> = {
  cotten: [
    { asks: "Cotten's least pulse width (5)", sides: ({ pulseWidth, cotten }) => [pulseWidth, cotten.pulseWidth.min] },
    {
      asks: "Cotten's greatest pulse width (5)",
      sides: ({ pulseWidth, cotten }) => [cotten.pulseWidth.max, pulseWidth],
      isRace: true,
    },
    { asks: "Cotten's least period (6)", sides: ({ period, cotten }) => [period, cotten.minPeriod] },
  ],
  "hallin-flynn": [
    {
      asks: "Hallin and Flynn's least logic delay (7)",
      sides: ({ logicDelay, hallinFlynn }) => [logicDelay.min, hallinFlynn.minLogicDelay],
      isRace: true,
    },
    {
      asks: "Hallin and Flynn's least pulse width (8)",
      sides: ({ pulseWidth, hallinFlynn }) => [pulseWidth, hallinFlynn.pulseWidth.min],
    },
    {
      asks: "Hallin and Flynn's greatest pulse width (8)",
      sides: ({ pulseWidth, hallinFlynn }) => [hallinFlynn.pulseWidth.max, pulseWidth],
      isRace: true,
    },
  ],
  none: [],
};
