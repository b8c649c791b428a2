import type { DataItem } from "../../formats/assembly/data-section.js";
import type { PartialRecord } from "../../formats/trace/records.js";
import type { SourceLocation } from "../../netlist/errors.js";

/** What an assembler makes. */
export interface Program {
  /** The name that errors give to its text. */
  readonly file: string;
  /** The instruction words, from address 0. */
  readonly code: readonly bigint[];
  /** The address of each word, where addresses do not simply count words. */
  readonly addresses?: readonly number[];
  /** For each word, the line of each slot's instruction, if it has one. */
  readonly sources: readonly (readonly (SourceLocation | undefined)[])[];
  /** The address of each label in the code. */
  readonly labels: ReadonlyMap<string, number>;
  /** The first bytes of the data memory; the rest are 0. */
  readonly data: Uint8Array;
  /** What each label of data names, in order of address. */
  readonly dataItems: readonly DataItem[];
}

/** What one instruction word did. */
export interface Step {
  /** Of the word. */
  readonly address: number;
  /** The cycles from the start of the run to the end of this word's last stage; without a clock, the words so far. */
  readonly cycles: number;
  /** The slots whose instructions took effect: slot 0 is bit 0. */
  readonly slots: number;
  /** Every value that it stored, under a name for the place such as `R5` or `byte 0x40`. */
  readonly writes: Readonly<Record<string, bigint>>;
  /** Set if the processor stops here: 0 for the program's own end, or the number of the trap that stopped it. */
  readonly stop?: number;
}

/** A model knows more than the ports of a circuit show. */
export interface ModelStep extends Step {
  /** For a trace: a record for each instruction that ran, in program order. Their addresses count bytes. */
  readonly records: readonly PartialRecord[];
  /** The slot that branched or trapped, if any did. */
  readonly steeredBy?: number;
  /** What is legal but seldom meant, such as an address beyond the memory. */
  readonly warnings: readonly {
    /** Of the instruction to blame, from 0. */
    readonly slot: number;
    /** What happened. */
    readonly problem: string;
    /** What to do about it. */
    readonly cure: string;
  }[];
  /** An error in the program, which ends the run. It is in this word, unless it gives another's address. */
  readonly error?: {
    /** What is wrong. */
    readonly problem: string;
    /** What to do about it. */
    readonly cure?: string;
    /** Of the word to blame, if it is not this one. */
    readonly address?: number;
  };
}

/** Numbers that describe a run, such as its stalls, by names in camel case. */
export type Counts = Readonly<Record<string, number>>;

/** What a program leaves behind. */
export interface State {
  /** By name, as signed numbers. */
  readonly registers: Readonly<Record<string, bigint>>;
  /** The whole data memory. */
  readonly memory: Uint8Array;
}

/** A whole run of a clockless circuit, whose words finish in no fixed order. */
export interface FreeRun extends State {
  /** Every value that it stored, with places named as in a `Step`; those of one place are in order of time. */
  readonly writes: readonly (readonly [place: string, value: bigint])[];
  /** As in the last `Step`; not set if it never stopped. */
  readonly stop?: number;
  /** Picoseconds from its start until it stopped. */
  readonly time: number;
  /** What the gates measured, beyond what the model counts. */
  readonly counts?: Counts;
}

/** A program on its way through a processor's model or gates. */
export interface Execution<S extends Step = Step> {
  /** Runs until the next instruction word has finished. */
  step(): S;
  /** The registers by name, as signed numbers. */
  registers(): Readonly<Record<string, bigint>>;
  /** The whole data memory. */
  memory(): Uint8Array;
  /** What it has counted so far, such as stalls. */
  counts?(): Counts;
}
