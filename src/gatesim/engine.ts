import type { Logic, Net } from "../netlist/logic.js";
import type { CyclePlan } from "./clocks.js";
import type { Finding } from "./findings.js";
import type { Rows } from "./rows.js";

/** `"event"` has delays, X and Z, and runs any circuit. `"compiled"` has only 0 and 1, and is much faster. */
export type EngineName = "event" | "compiled";

/** How an engine reports to the simulator. */
export interface EngineHost {
  /** Called before time moves on, while the values are still those of the instant that is ending. */
  leaveInstant(): void;
  assertionFailed(cell: number, time: number, value: Logic): void;
  pulseSwallowed(net: Net, time: number): void;
  readonly isResetting: boolean;
  violated(violation: Finding): void;
  /** How to repeat this run, for an error; empty where no seed matters. */
  readonly seedNote: string;
}

/** Something outside the circuit that answers it without waiting for the test. */
export interface Actor {
  /** When it will next act unprompted; `Infinity` if never. */
  readonly dueAt: number;
  /** A count that grows while it is getting somewhere. */
  readonly progress: number;
  /** Called when an instant has settled. It says whether it drove anything. */
  react(time: number, values: Uint8Array): boolean;
}

/** The state of an engine that another takes over from. */
export interface EarlierEngine extends Pick<Engine, "time" | "readWord"> {
  /** The value on an input, or in the flip-flop or latch that drives a net. */
  heldOn(net: Net): Logic;
  forcedOn(net: Net): Logic | undefined;
}

/**
 * What the simulator needs from an engine. Both treat an instant alike: the gates settle, every storage cell then
 * samples its pins at once, and this repeats until nothing changes. That is the order of Verilog's `<=`.
 */
export interface Engine {
  readonly name: EngineName;
  readonly time: number;
  /** No change is still on its way. */
  readonly isAtRest: boolean;
  /** Sets an input. Nothing follows from it until `update`. */
  drive(net: Net, value: Logic): void;
  /** The same for every data input. */
  driveRow(rows: Rows, row: number): void;
  /** Holds a net at a value, or lets it go. Nothing follows from it until `update`. */
  force(net: Net, value: Logic | undefined): void;
  /** Must come before `force`. Naming many nets at once saves the compiled engine from compiling for each. */
  expectForces(nets: readonly Net[]): void;
  /** Works out everything that follows at the present time. */
  update(): void;
  /** Moves to `time`, including what happens then. If clocks are to change then too, storage may wait for `update`. */
  advanceTo(time: number, isClockEdge?: boolean): void;
  /** When something may next change without help from outside; `Infinity` if never. */
  nextActivity(): number;
  /** Moves on until it is at rest. */
  settle(): void;
  /** An array indexed by net, in which at least `nets` are up to date. It is valid until the next call. */
  read(nets: ArrayLike<Net>): Uint8Array;
  readWord(cell: number, address: number): Uint8Array;
  writeWord(cell: number, address: number, bits: readonly Logic[]): void;
  watch(nets: Int32Array): void;
  /** As `read`, for all the watched nets. */
  readWatched(): Uint8Array;
  /** The watched nets that may have changed since the last call. */
  takeChanges(): Int32Array;
  /**
   * Runs whole cycles in one go, from row `first` of `rows` or with the inputs held, and says how many it ran: fewer
   * after a failed assertion, and none if it has no faster way than edge by edge.
   */
  runCycles(plan: CyclePlan, count: number, rows: Rows | undefined, first: number): number;
}
