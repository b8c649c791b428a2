import { type CElementShape, Cell, type CellKind, CELL_NAMES, Pin } from "./cells.js";
import { LatchworkError, showHostValue, type SourceLocation } from "./errors.js";
import type { Annotation, Library, LibraryCell } from "./library/library.js";
import { type Net, NO_NET } from "./logic.js";
import { type MemoryPorts, type MemoryShape, memoryPorts } from "./memory.js";
import type { Time } from "./time.js";

/** One instance of a module. Scope 0 is the top, and a parent always comes before its children. */
export interface Scope {
  readonly name: string;
  readonly moduleName: string;
  readonly parent: number;
  readonly source?: SourceLocation;
  /** Set if it is an instance of a library's cell. */
  readonly libraryCell?: LibraryCell;
  /** The net on each pin of that cell. As signals, they would be most of a netlist's memory. */
  readonly pins?: readonly Net[];
  readonly annotation?: Annotation;
  /** Those that the top module was read with. */
  readonly libraries?: readonly Library[];
}

/** `feedback` is a wire on which the user has declared a deliberate combinational loop. */
export type SignalRole = "input" | "output" | "wire" | "register" | "feedback";

/** Inputs that the simulator drives itself. */
export type ControlRole = "clock" | "reset" | "resetLow";

/** How a clock runs. */
export interface ClockWaveform {
  /** The length of a cycle. The default is that of the whole run, or 10 ns. */
  readonly period?: Time;
  /** When it rises, as a percentage of the period. The default is 50. */
  readonly phase?: number;
  /** The same as a time, in place of `phase`. */
  readonly rise?: Time;
  /** The percentage of the period for which it is high. The default is 50. */
  readonly duty?: number;
  /** The same as a time, in place of `duty`. It stays as it is when the period changes. */
  readonly pulseWidth?: Time;
}

/** Whether a channel's request and acknowledge return to zero after each token, or each of their edges is one. */
export type Protocol = "fourPhase" | "twoPhase";

/** A channel's request has its protocol. */
export type HandshakeMark = Protocol | "data" | "mayGlitch";

/** A name for some nets, least significant first. Several signals may name the same net. */
export interface Signal {
  readonly name: string;
  readonly scope: number;
  readonly role: SignalRole;
  readonly nets: readonly Net[];
  readonly signed?: boolean;
  /** The lowest index, where a file does not number from 0, and whether it numbers as in `[0:7]`. */
  readonly offset?: number;
  readonly ascending?: boolean;
  readonly control?: ControlRole;
  readonly handshake?: HandshakeMark;
  /** An output that its file declares as an inout. */
  readonly bidirectional?: boolean;
  /** How a clock port runs, unless a test says otherwise. */
  readonly waveform?: ClockWaveform;
  /** A clock that its file leaves unsaid. */
  readonly implicit?: boolean;
  /** The members of an enumeration, with their codes. */
  readonly labels?: Readonly<Record<string, number>>;
  readonly source?: SourceLocation;
}

/**
 * An operation on words, for pictures only. Its cells are the gates between its result and its operands, so a pass need
 * not keep track of them. A bit that a pass has removed is `NO_NET`.
 */
export interface Operator {
  readonly name: string;
  readonly scope: number;
  readonly source?: SourceLocation;
  /** Set where it makes a difference. */
  readonly signed?: boolean;
  readonly operands: readonly Operand[];
  readonly result: readonly Net[];
}

export type Operand = readonly [name: string, nets: readonly Net[]];

export function withNetsOf(operator: Operator, rename: (net: Net) => Net): Operator {
  const renamed = (nets: readonly Net[]): Net[] => nets.map((net) => (net < 0 ? NO_NET : rename(net)));
  const operands = operator.operands.map(([name, nets]): Operand => [name, renamed(nets)]);
  return { ...operator, operands, result: renamed(operator.result) };
}

/** Picoseconds. */
export interface Delay {
  readonly riseMin: number;
  readonly riseMax: number;
  readonly fallMin: number;
  readonly fallMax: number;
}

/** A flip-flop's or a latch's own limits, in picoseconds. Setup or hold may be negative. */
export interface StorageLimits {
  readonly setup?: number;
  readonly hold?: number;
  readonly minPulseWidth?: number;
}

/** What only some cells have. */
export interface CellDetails {
  readonly name?: string;
  readonly delay?: Delay;
  readonly limits?: StorageLimits;
  readonly memory?: MemoryShape;
  readonly cElement?: CElementShape;
  readonly message?: string;
  /** A percentage, on a matched delay that has yet to be sized. */
  readonly margin?: number;
}

/** The cells, one array a property. Cell c reads `inputs[inputStart[c]]` up to `inputs[inputStart[c + 1]]`. */
export interface CellArrays {
  readonly kind: Uint8Array;
  readonly flags: Uint8Array;
  /** The logic value that a one-bit storage cell starts with. */
  readonly initial: Uint8Array;
  readonly scope: Int32Array;
  /** Its number among the cells of its kind in its scope, fixed when it is made so that its name is stable. */
  readonly ordinal: Int32Array;
  readonly inputStart: Int32Array;
  readonly inputs: Int32Array;
  readonly outputStart: Int32Array;
  readonly outputs: Int32Array;
  readonly source: readonly (SourceLocation | undefined)[];
  readonly details: readonly (CellDetails | undefined)[];
}

export const NO_CELL = -1;

/** A port of the top module. */
export interface PortSummary {
  /** As `set` and `get` take it. */
  readonly name: string;
  /** Clocks and resets are inputs. */
  readonly direction: "input" | "output";
  /** In bits. */
  readonly width: number;
  /** Whether its value is read as two's complement. */
  readonly signed: boolean;
}

/** A circuit as gates, from `elaborate` or `loadNetlist`. It never changes: a pass makes a new one. `census` counts it. */
export class Netlist {
  /** @internal */ readonly cells: CellArrays;
  /** @internal */ readonly scopes: readonly Scope[];
  /** @internal */ readonly signals: readonly Signal[];
  /** @internal */ readonly operators: readonly Operator[];
  /** @internal The cell that drives each net; none for constants and the top module's inputs. */
  readonly driver: Int32Array;
  /** @internal The top module's ports in declared order. */
  readonly portSignals: readonly Signal[];
  /** Things that are legal but probably mistakes, each with its place. */
  readonly warnings: readonly string[];
  /** @internal Why it cannot be run, though it can be converted: its file did not make clear which input is the clock. */
  readonly clockDoubt: LatchworkError | undefined;

  /** @internal */
  constructor(
    netLimit: number,
    cells: CellArrays,
    scopes: readonly Scope[],
    signals: readonly Signal[],
    warnings: readonly string[],
    clockDoubt?: LatchworkError,
    operators: readonly Operator[] = [],
  ) {
    this.operators = operators;
    this.cells = cells;
    this.scopes = scopes;
    this.signals = signals;
    this.warnings = warnings;
    this.clockDoubt = clockDoubt;
    this.portSignals = signals.filter((signal) => signal.scope === 0 && isPort(signal));
    this.driver = new Int32Array(netLimit).fill(NO_CELL);
    for (let cell = 0; cell < cells.kind.length; cell++) {
      for (let pin = cells.outputStart[cell]; pin < cells.outputStart[cell + 1]; pin++)
        this.driver[cells.outputs[pin]] = cell;
    }
  }

  /** The top module's name. */
  get name(): string {
    return this.scopes[0].moduleName;
  }

  /** @internal */
  get cellCount(): number {
    return this.cells.kind.length;
  }

  /** The top module's ports in order, with its clocks and resets. A bundle, an array or a channel is its leaves. */
  get ports(): readonly PortSummary[] {
    return this.portSignals.map(({ name, role, nets, signed = false }) => ({
      name,
      direction: role as PortSummary["direction"],
      width: nets.length,
      signed,
    }));
  }

  /** @internal One more than the highest net. */
  get netLimit(): number {
    return this.driver.length;
  }

  /** @internal */
  kindOf(cell: number): CellKind {
    return this.cells.kind[cell] as CellKind;
  }

  /** @internal */
  kindNameOf(cell: number): string {
    return CELL_NAMES[this.cells.kind[cell]];
  }

  /** @internal */
  hasFlag(cell: number, flag: number): boolean {
    return (this.cells.flags[cell] & flag) !== 0;
  }

  /** @internal */
  inputsOf(cell: number): Int32Array {
    return this.cells.inputs.subarray(this.cells.inputStart[cell], this.cells.inputStart[cell + 1]);
  }

  /** @internal */
  outputsOf(cell: number): Int32Array {
    return this.cells.outputs.subarray(this.cells.outputStart[cell], this.cells.outputStart[cell + 1]);
  }

  /** @internal */
  inputOf(cell: number, pin: number): Net {
    return this.cells.inputs[this.cells.inputStart[cell] + pin];
  }

  /** @internal */
  outputOf(cell: number): Net {
    return this.cells.outputs[this.cells.outputStart[cell]];
  }

  /** @internal */
  memoryShapeOf(cell: number): MemoryShape {
    return this.cells.details[cell]!.memory!;
  }

  /** @internal */
  memoryPortsOf(cell: number): MemoryPorts {
    return memoryPorts(this.memoryShapeOf(cell), this.inputsOf(cell), this.outputsOf(cell));
  }

  /** @internal The nets on whose edges a cell acts. */
  clockNetsOf(cell: number): Net[] {
    const kind = this.kindOf(cell);
    if (kind === Cell.memory) return this.memoryPortsOf(cell).writes.map((port) => port.clock);
    return kind === Cell.flipFlop || kind === Cell.assertion
      ? [this.inputOf(cell, kind === Cell.assertion ? 0 : Pin.clock)]
      : [];
  }

  /** @internal The same cells, with other signals on their nets. */
  withSignals(signals: readonly Signal[], clockDoubt?: LatchworkError): Netlist {
    return new Netlist(this.netLimit, this.cells, this.scopes, signals, this.warnings, clockDoubt, this.operators);
  }

  /** @internal The same cells, with more known of their instances. */
  withScopes(scopes: readonly Scope[], moreWarnings: readonly string[]): Netlist {
    return new Netlist(
      this.netLimit,
      this.cells,
      scopes,
      this.signals,
      [...this.warnings, ...moreWarnings],
      this.clockDoubt,
      this.operators,
    );
  }

  /** @internal */
  cellsWhere(wanted: (kind: number) => boolean): number[] {
    const found: number[] = [];
    for (let cell = 0; cell < this.cellCount; cell++) if (wanted(this.cells.kind[cell])) found.push(cell);
    return found;
  }
}

/** A module is easily passed where its netlist is needed. */
export function refuseOtherThanNetlist(given: unknown, subject: string): void {
  if (given instanceof Netlist) return;
  throw new LatchworkError(
    `${subject} needs a netlist, not ${showHostValue(given)}`,
    "Make one with elaborate(module) or loadNetlist(file).",
  );
}

export function isPort(signal: Signal): boolean {
  return signal.role === "input" || signal.role === "output";
}

export function isReset({ control }: Signal): boolean {
  return control === "reset" || control === "resetLow";
}

export function hasReset(netlist: Netlist): boolean {
  return netlist.portSignals.some(isReset);
}

/** Wraps `compute` so that it runs once for each netlist. */
export function oncePerNetlist<T>(compute: (netlist: Netlist) => T): (netlist: Netlist) => T {
  const results = new WeakMap<Netlist, T>();
  return (netlist) => {
    if (!results.has(netlist)) results.set(netlist, compute(netlist));
    return results.get(netlist) as T;
  };
}
