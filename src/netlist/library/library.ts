// A cell library, in picoseconds, femtofarads and kilohms. A pair that depends on an edge is [falling, rising], so that
// the value which the edge leads to picks from it.
import type { SourceLocation } from "../errors.js";
import type { Algebra, Logic } from "../logic.js";
import type { Table } from "./table.js";

export type ByEdge<T> = readonly [falling: T, rising: T];

export type BooleanFunction =
  | { readonly operation: "name"; readonly name: string }
  | { readonly operation: "constant"; readonly value: Logic }
  | { readonly operation: "not"; readonly operand: BooleanFunction }
  | { readonly operation: "and" | "or" | "xor"; readonly operands: readonly BooleanFunction[] };

export function evaluateFunction<T>(logic: Algebra<T>, formula: BooleanFunction, valueOf: (name: string) => T): T {
  if (formula.operation === "name") return valueOf(formula.name);
  if (formula.operation === "constant") return formula.value ? logic.one : logic.zero;
  if (formula.operation === "not") return logic.not(evaluateFunction(logic, formula.operand, valueOf));
  return formula.operands
    .map((operand) => evaluateFunction(logic, operand, valueOf))
    .reduce((result, value) => logic[formula.operation](result, value));
}

export function namesIn(formula: BooleanFunction): string[] {
  if (formula.operation === "name") return [formula.name];
  if (formula.operation === "constant") return [];
  return [...new Set(formula.operation === "not" ? namesIn(formula.operand) : formula.operands.flatMap(namesIn))];
}

export interface LibraryPin {
  readonly name: string;
  readonly isOutput: boolean;
  /** For the early and the late corner. */
  readonly capacitance: readonly [early: ByEdge<number>, late: ByEdge<number>];
  readonly function?: BooleanFunction;
  /** The output floats while this holds. */
  readonly floatsWhen?: BooleanFunction;
}

/** A flip-flop or a latch inside a cell. */
export interface LibraryStorage {
  readonly isLatch: boolean;
  /** What functions call its state and the inverse. */
  readonly state: string;
  readonly inverse?: string;
  readonly clock: BooleanFunction;
  readonly data: BooleanFunction;
  readonly clear?: BooleanFunction;
  readonly preset?: BooleanFunction;
  /** The state and its inverse while clear and preset are both active. */
  readonly whenBoth: readonly [state?: Logic, inverse?: Logic];
}

/** How a change passes along an arc. */
export const Role = {
  wire: 0,
  logic: 1,
  /** From a clock edge to the output of storage. */
  launch: 2,
  /** Through an open latch. */
  transparent: 3,
  /** From an asynchronous clear or preset. */
  override: 4,
} as const;

/** One edge at an input pin that makes one edge at an output pin. Pins are positions in the cell's list. */
export interface LibraryArc {
  readonly from: number;
  readonly fromEdge: Logic;
  readonly to: number;
  readonly toEdge: Logic;
  readonly role: number;
  /** By the input's slew and the output's load. */
  readonly delay: Table;
  readonly slew?: Table;
  readonly when?: BooleanFunction;
  /** How an SDF file spells `when`. */
  readonly condition?: string;
}

/** A limit on changes near a clock's edge: of data (setup, hold), or of the end of a clear or preset (recovery, removal). */
export type CheckKind = "setup" | "hold" | "recovery" | "removal";

/** Recovery is the setup check of an asynchronous pin, and removal its hold check. */
export const isSetupLike = (kind: CheckKind): boolean => kind === "setup" || kind === "recovery";

export interface LibraryCheck {
  readonly kind: CheckKind;
  readonly pin: number;
  readonly edge: Logic;
  readonly clock: number;
  readonly clockEdge: Logic;
  /** By the clock's slew and the pin's. */
  readonly limit: Table;
  readonly when?: BooleanFunction;
}

/** The shortest time for which a pin may be at a level. */
export interface LibraryWidth {
  readonly pin: number;
  readonly level: Logic;
  readonly limit: Table;
}

export interface LibraryCell {
  readonly name: string;
  readonly library: Library;
  readonly source: SourceLocation;
  readonly pins: readonly LibraryPin[];
  /** What a netlist connects to: each pin, or each bus with its pins from the least significant. */
  readonly ports: ReadonlyMap<string, { readonly pins: readonly number[]; readonly offset: number }>;
  readonly powerPins: ReadonlySet<string>;
  /** The functions of pins that only the cell itself reads. */
  readonly internals: ReadonlyMap<string, BooleanFunction>;
  readonly storage: readonly LibraryStorage[];
  readonly arcs: readonly LibraryArc[];
  readonly checks: readonly LibraryCheck[];
  readonly widths: readonly LibraryWidth[];
}

/** An estimate of a net's wire from its number of loads. */
export interface WireLoad {
  /** For each unit of length. */
  readonly capacitance: number;
  readonly resistance: number;
  /** Lengths by fan-out, in order, and how much each further load adds. */
  readonly lengths: readonly (readonly [fanOut: number, length: number])[];
  readonly slope: number;
}

/** Fractions of the supply at which delays and slews were measured. */
export interface Thresholds {
  readonly low: number;
  readonly middle: number;
  readonly high: number;
  /** A table's slew times this is the time from `low` to `high`. */
  readonly slewScale: number;
}

export interface Library {
  readonly name: string;
  /** Picoseconds and femtofarads in one of the file's units, which an SDC file uses too. */
  readonly timeUnit: number;
  readonly capacitanceUnit: number;
  readonly thresholds: ByEdge<Thresholds>;
  readonly wireLoads: ReadonlyMap<string, WireLoad>;
  readonly defaultWireLoad?: WireLoad;
  /** Where a wire's resistance lies: in a branch to each load, all before the loads, or nowhere. */
  readonly wireTree: "balanced" | "worst" | "best";
  readonly cellNames: readonly string[];
  cell(name: string): LibraryCell | undefined;
}

export function findLibraryCell(libraries: readonly Library[], name: string): LibraryCell | undefined {
  for (const library of libraries) {
    const cell = library.cell(name);
    if (cell) return cell;
  }
  return undefined;
}

/** Picoseconds in the early and the late corner. */
export type Span = readonly [early: number, late: number];

/** What an SDF file says of one instance, in place of its library's tables. */
export interface Annotation {
  /** By position in the cell's lists. */
  readonly arcs: Map<number, Span>;
  readonly checks: Map<number, Span>;
  readonly widths: Map<number, Span>;
  /** The wire to each input pin, or to each of the top module's output bits, by name. */
  readonly wires: Map<string, [falling?: Span, rising?: Span]>;
}
