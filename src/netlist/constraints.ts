// What a design is timed against, whether an SDC file says it or it follows from the clock ports.
import type { Node } from "./arcs/graph.js";
import { noSurroundings, type Surroundings } from "./arcs/library-delays.js";
import type { Quad } from "./arcs/net-load.js";
import type { SourceLocation } from "./errors.js";
import type { Logic } from "./logic.js";
import type { ClockTimes } from "./waveform.js";

/** How a clock follows from another. */
export interface Derivation {
  /** Where the master is to be found, if it is not named. */
  readonly source?: Node;
  master?: ClockDefinition;
  /** The master's edges, counted from 1, at which it rises, falls and rises again. */
  readonly edges: readonly number[];
  readonly shifts?: readonly number[];
  readonly multiplyBy?: number;
  readonly duty?: number;
  readonly isInverted?: boolean;
}

export interface ClockDefinition {
  readonly name: string;
  /** A virtual clock has none. */
  sources: readonly Node[];
  /** Its waveform when all periods are `scale` times what was declared. A derived clock has none of its own. */
  timesAt?: (scale: number) => ClockTimes;
  readonly derivation?: Derivation;
  /** Its latency comes from the clock tree, and not from `latency`. */
  isPropagated: boolean;
  readonly latency: Quad;
  sourceLatency?: Quad;
  readonly slew: Quad;
  readonly uncertainty: { setup: number; hold: number };
  /** Where it was given for a port or a pin, and so is not for outputs. */
  readonly uncertaintyAtCells: { setup?: number; hold?: number };
  readonly source?: SourceLocation;
}

export function defineClock(
  clock: Pick<ClockDefinition, "name" | "sources" | "timesAt" | "derivation" | "source" | "isPropagated">,
): ClockDefinition {
  return {
    ...clock,
    latency: [0, 0, 0, 0],
    slew: [0, 0, 0, 0],
    uncertainty: { setup: 0, hold: 0 },
    uncertaintyAtCells: {},
  };
}

/** When an input changes after a clock's edge, or how long before one an output must be ready. NaN is not given. */
export interface PortDelay {
  readonly clock?: ClockDefinition;
  readonly clockEdge: Logic;
  readonly delay: Quad;
  readonly includesLatency?: { readonly source: boolean; readonly network: boolean };
}

export interface Selection {
  readonly nodes: ReadonlySet<Node>;
  readonly clocks: ReadonlySet<ClockDefinition>;
  readonly edge?: Logic;
  /** The ports, pins and cells as the file named them. */
  readonly objects: readonly { readonly name: string; readonly nodes: readonly Node[] }[];
}

export interface PathException {
  readonly kind: "false" | "delay" | "multicycle";
  /** The checks that it is for; both if neither is named. */
  readonly only?: "setup" | "hold";
  readonly from?: Selection;
  readonly through: readonly Selection[];
  readonly to?: Selection;
  /** Picoseconds, or cycles. */
  readonly value: number;
  /** Whose cycles a multicycle path counts. */
  readonly counts?: "launch" | "capture";
  readonly source: SourceLocation;
}

interface ClockPairUncertainty {
  readonly from: Selection;
  readonly to: Selection;
  readonly only?: "setup" | "hold";
  readonly value: number;
}

/** Factors for the early and the late corner. */
export interface Derates {
  readonly cell: [early: number, late: number];
  readonly wire: [early: number, late: number];
}

export class Constraints {
  readonly clocks: ClockDefinition[] = [];
  readonly inputDelays: Map<Node, PortDelay[]> = new Map();
  readonly outputDelays: Map<Node, PortDelay[]> = new Map();
  readonly exceptions: PathException[] = [];
  /** Each entry is groups of clocks between which no path is timed. */
  readonly clockGroups: (readonly ClockDefinition[])[][] = [];
  readonly uncertainties: ClockPairUncertainty[] = [];
  /** An ideal clock's latency from a pin on. */
  readonly pinLatencies: Map<Node, Quad> = new Map();
  readonly cases: Map<Node, Logic> = new Map();
  readonly disabledArcs: number[] = [];
  readonly derates: Readonly<Record<"clock" | "data", Derates>> = {
    clock: { cell: [1, 1], wire: [1, 1] },
    data: { cell: [1, 1], wire: [1, 1] },
  };
  readonly checkDerates: [early: number, late: number] = [1, 1];
  readonly gatingMargins: { setup: number; hold: number } = { setup: 0, hold: 0 };
  /** The pins at which no clock gate is to be checked. */
  readonly uncheckedGates: Set<Node> = new Set();
  readonly surroundings: Surroundings = noSurroundings();
  readonly warnings: string[] = [];
  /** Someone has said what the period is. */
  hasPeriod: boolean = false;

  /** `file` is the SDC file. Without one, the design is timed as the simulator runs it. */
  constructor(readonly file?: string) {}
}
