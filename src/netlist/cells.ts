import { type Algebra, type Logic, HIGH, LOW, UNKNOWN } from "./logic.js";

/**
 * Kinds of cell, with their input pins in order. Kinds up to `delayLine` are gates: they hold no state. Code compares
 * kinds by their order, but no file holds their numbers.
 */
export const Cell = {
  buf: 0,
  not: 1,
  and: 2,
  nand: 3,
  or: 4,
  nor: 5,
  xor: 6,
  xnor: 7,
  /** select, whenOne, whenZero */
  mux: 8,
  /** enable, data */
  triState: 9,
  /** The meeting point of tri-state drivers. It is a cell so that every net has exactly one driver. */
  bus: 10,
  /** Passes every pulse, however short; every other cell swallows those shorter than its delay. */
  delayLine: 11,
  /** clear, preset, clock, data */
  flipFlop: 12,
  /** clear, preset, enable, data */
  latch: 13,
  /** clear, preset, then the inputs as `CElementShape` counts them */
  cElement: 14,
  /** two requests; two grants */
  mutex: 15,
  /** see `memory.ts` */
  memory: 16,
  /** clock, condition; no output. A constant clock means that it is checked whenever the circuit is at rest. */
  assertion: 17,
} as const;
export type CellName = keyof typeof Cell;
export type CellKind = (typeof Cell)[CellName];
export const CELL_NAMES = Object.keys(Cell) as CellName[];

/** Pin positions that flip-flops and latches share. A C-element shares the first two. */
export const Pin = { clear: 0, preset: 1, clock: 2, data: 3 } as const;

export const CellFlag = {
  /** Acts on the falling edge, or is transparent while its enable is low. */
  invertedClock: 1,
  /** Placed by the user for its own sake, so no pass may remove it. */
  placed: 2,
} as const;

export const isGate = (kind: number): boolean => kind <= Cell.delayLine;
export const holdsOneBit = (kind: number): boolean => kind >= Cell.flipFlop && kind <= Cell.cElement;
/** Cells whose behaviour has no meaning without delays. */
export const isClockless = (kind: number): boolean =>
  kind === Cell.delayLine || kind === Cell.cElement || kind === Cell.mutex;

/** NAND for AND, AND for NAND, and so on up to XNOR: each inverting kind is next to its plain one in the table. */
export const inverseOf = (kind: CellKind): CellKind => (kind ^ 1) as CellKind;

/** How a gate with any number of inputs combines them. */
export interface Reduction {
  readonly operation: "and" | "or" | "xor" | "resolve";
  readonly inverted: boolean;
}

export const REDUCTIONS: Readonly<Partial<Record<number, Reduction>>> = {
  [Cell.buf]: { operation: "and", inverted: false },
  [Cell.not]: { operation: "and", inverted: true },
  [Cell.and]: { operation: "and", inverted: false },
  [Cell.nand]: { operation: "and", inverted: true },
  [Cell.or]: { operation: "or", inverted: false },
  [Cell.nor]: { operation: "or", inverted: true },
  [Cell.xor]: { operation: "xor", inverted: false },
  [Cell.xnor]: { operation: "xor", inverted: true },
  [Cell.bus]: { operation: "resolve", inverted: false },
  [Cell.delayLine]: { operation: "resolve", inverted: false },
};

/** Turns Z into X, as any gate input does. */
const sensed = <T>(logic: Algebra<T>, value: T): T => logic.and(value, logic.one);

export function gateOutput<T>(logic: Algebra<T>, kind: number, inputs: ArrayLike<T>): T {
  const reduction = REDUCTIONS[kind];
  if (!reduction) {
    return kind === Cell.mux ? logic.mux(inputs[0], inputs[1], inputs[2]) : logic.drive(inputs[0], inputs[1]);
  }
  let result = reduction.operation === "resolve" ? inputs[0] : sensed(logic, inputs[0]);
  for (let pin = 1; pin < inputs.length; pin++) result = logic[reduction.operation](result, inputs[pin]);
  return reduction.inverted ? logic.not(result) : result;
}

/** Clear beats preset, and both beat everything else. */
function overridden<T>(logic: Algebra<T>, clear: T, preset: T, value: T): T {
  return logic.and(logic.not(clear), logic.or(preset, value));
}

/** The next state of a flip-flop (`load` is its clock edge) or a latch (`load` is its enable). */
export function storedBit<T>(logic: Algebra<T>, clear: T, preset: T, load: T, data: T, state: T): T {
  return overridden(logic, clear, preset, logic.mux(load, data, state));
}

/** Whether a clock that has changed has made its active edge. */
export function clockEdge<T>(logic: Algebra<T>, before: T, now: T, falling: boolean): T {
  return falling ? logic.and(before, logic.not(now)) : logic.and(logic.not(before), now);
}

/** Counts of a C-element's inputs, in pin order: those needed for both transitions, only to rise, only to fall. */
export interface CElementShape {
  readonly both: number;
  readonly rise: number;
  readonly fall: number;
}

export function cElementOutput<T>(
  logic: Algebra<T>,
  shape: CElementShape,
  pins: ArrayLike<T>,
  first: number,
  output: T,
): T {
  let rises = logic.one;
  let holds = logic.zero;
  for (let input = 0; input < shape.both + shape.rise + shape.fall; input++) {
    const value = pins[first + Pin.preset + 1 + input];
    if (input < shape.both + shape.rise) rises = logic.and(rises, value);
    if (input < shape.both || input >= shape.both + shape.rise) holds = logic.or(holds, value);
  }
  return overridden(
    logic,
    pins[first + Pin.clear],
    pins[first + Pin.preset],
    logic.or(rises, logic.and(output, holds)),
  );
}

/**
 * One side of a mutex. `granted` is this side's decision so far; `rival` is low only when the other side has neither
 * been chosen nor still shows its grant. The engine decides which side goes first in a tie.
 */
export function mutexGrant(request: Logic, granted: Logic, rival: Logic): Logic {
  if (request === LOW || rival === HIGH) return LOW;
  return request === HIGH && (granted === HIGH || rival === LOW) ? HIGH : UNKNOWN;
}
