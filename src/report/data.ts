// What a page holds, as plain JSON. Times are picoseconds, and a `place` is an index into `CircuitData.places`.
import type { CellName } from "../netlist/cells.js";
import type { Net } from "../netlist/logic.js";
import type { Operator, Protocol, Signal } from "../netlist/netlist.js";
import type { PathStep } from "../timing/report-types.js";

export type PinWidth = readonly [name: string, width: number];

export interface CellType {
  /** A library's cell is a `box`, unless it is one plain gate. */
  readonly kind: CellName | "box";
  readonly title: string;
  /** What its shape has no room for. */
  readonly caption?: string;
  readonly inputs: readonly PinWidth[];
  readonly outputs: readonly PinWidth[];
  readonly invertedClock?: boolean;
}

export interface CellData {
  readonly type: number;
  readonly scope: number;
  readonly name: string;
  readonly place: number;
  /** Pin after pin, the inputs first. */
  readonly nets: readonly Net[];
  /** All that the gates inside a library's cell drive. */
  readonly inner?: readonly Net[];
}

export interface ScopeData {
  readonly name: string;
  readonly module: string;
  readonly parent: number;
  readonly place: number;
}

export interface SignalData extends Pick<
  Signal,
  "name" | "scope" | "role" | "nets" | "signed" | "offset" | "ascending" | "control" | "labels"
> {
  readonly place: number;
}

interface OperatorData extends Omit<Operator, "source"> {
  readonly place: number;
}

export interface ChannelData {
  readonly name: string;
  readonly isPort: boolean;
  readonly protocol: Protocol;
  readonly request: Net;
  readonly acknowledge: Net;
  readonly data: readonly Net[];
}

/** A netlist in which each instance of a library's cell is one cell. */
export interface CircuitData {
  readonly types: readonly CellType[];
  readonly cells: readonly CellData[];
  readonly scopes: readonly ScopeData[];
  readonly signals: readonly SignalData[];
  readonly operators: readonly OperatorData[];
  readonly channels: readonly ChannelData[];
  /** By net: the signal that names it best, or -1. */
  readonly namedBy: readonly number[];
  /** `file:line`; the first is empty. */
  readonly places: readonly string[];
}

export interface WaveData {
  /** From each instant to the next; the first is from power-up. */
  readonly steps: readonly number[];
  readonly end: number;
  /** By net: for each change, 4 times the instants since its last, plus the new value. */
  readonly changes: readonly (readonly number[])[];
}

export interface Mark {
  readonly kind: "violation" | "mismatch" | "hazard";
  readonly time: number;
  /** The signal, channel or pin. */
  readonly name: string;
  readonly message: string;
  readonly place: number;
}

export interface RunData {
  /** What ran, in words. */
  readonly summary: string;
  readonly engine: string;
  /** Cycles, or steps of tokens. */
  readonly cycles: number;
  /** Null without a clock. */
  readonly period: number | null;
  readonly resetEnd: number;
  readonly end: number;
  readonly compared: number;
  readonly mismatches: number;
  readonly violations: number;
  readonly hazards: number;
  readonly warnings: readonly string[];
  /** The first few of each kind, in order of time. */
  readonly marks: readonly Mark[];
  readonly waves: WaveData;
}

export interface StepData extends Omit<PathStep, "location"> {
  readonly net: Net;
  /** The cell that it happens in, or -1 at a port. */
  readonly cell: number;
  readonly place: number;
}

export interface PathData {
  readonly title: string;
  readonly summary: string;
  readonly margin: number;
  readonly steps: readonly StepData[];
}

export interface SlackData {
  readonly name: string;
  readonly setup: number | null;
  readonly hold: number | null;
  readonly net: Net;
}

export interface StageData {
  readonly name: string;
  readonly latches: number;
  /** The most that any of its latches borrows, and the least that any has left. */
  readonly borrow: number;
  readonly margin: number;
  readonly net: Net;
}

export interface PassMap {
  readonly periods: readonly number[];
  readonly skews: readonly number[];
  /** For each period, how many of the skews pass, from the smallest up. */
  readonly passing: readonly number[];
}

export interface TimingData {
  readonly passed: boolean;
  readonly period: number | null;
  readonly skew: number;
  readonly minPeriod: number | null;
  readonly maxSkew: { readonly skew: number; readonly period: number } | null;
  readonly limitedBy: string | null;
  /** The critical path is the first. */
  readonly paths: readonly PathData[];
  /** The text of each line on those paths, by place. */
  readonly sourceLines: Readonly<Record<number, string>>;
  readonly slacks: readonly SlackData[];
  /** For channels, with the margin as `setup`. */
  readonly bundling: readonly SlackData[];
  readonly stages: readonly StageData[];
  readonly map: PassMap | null;
  readonly violations: readonly string[];
  readonly warnings: readonly string[];
}

/** Of an instance, with all those inside it. */
export interface Cost {
  cells: number;
  registerBits: number;
  memoryBits: number;
  energy: number;
  nets: number;
  toggled: number;
}

export interface CostData {
  /** By scope. */
  readonly modules: readonly Cost[];
  readonly untoggled: readonly (readonly [net: Net, missing: "rise" | "fall" | "both"])[];
}

/** Why a part of the page is missing. */
export interface Absence {
  readonly absent: string;
}

export interface ReportData {
  readonly title: string;
  /** The command that opens the same run in GTKWave. */
  readonly gtkwaveCommand: string;
  readonly circuit: CircuitData;
  readonly run: RunData | Absence;
  readonly timing: TimingData | Absence;
  readonly cost: CostData;
}

export const present = <T extends object>(part: T | Absence): T | undefined => ("absent" in part ? undefined : part);
