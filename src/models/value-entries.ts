/** The fields of a value table's entries. The table deals with tags, and gives values already cut to its width. */
export interface ValueEntries {
  /** It may run over the table's width. */
  guess(entry: number): number;
  confidence(entry: number): number;
  /** A new key takes the entry over. */
  install(entry: number, value: number): void;
  learn(entry: number, value: number): void;
}

type StrideKind = "last" | "stride" | "two-delta";

const FULL_CONFIDENCE = 15;

/** Entries that add a stride to the last value. The kinds differ only in which stride they adopt. */
export class StrideEntries implements ValueEntries {
  private readonly lastValues: Int32Array;
  private readonly lastSteps: Int32Array;
  private readonly strides: Int32Array;
  /** Right guesses in a row, up to `FULL_CONFIDENCE`. */
  private readonly runs: Uint8Array;

  constructor(
    private readonly kind: StrideKind,
    entries: number,
    private readonly valueMask: number,
  ) {
    this.lastValues = new Int32Array(entries);
    this.lastSteps = new Int32Array(entries);
    this.strides = new Int32Array(entries);
    this.runs = new Uint8Array(entries);
  }

  guess(entry: number): number {
    return (this.lastValues[entry] + this.strides[entry]) | 0;
  }

  confidence(entry: number): number {
    return this.runs[entry];
  }

  install(entry: number, value: number): void {
    this.lastValues[entry] = value;
    this.lastSteps[entry] = this.strides[entry] = this.runs[entry] = 0;
  }

  learn(entry: number, value: number): void {
    const step = (value - this.lastValues[entry]) & this.valueMask;
    this.runs[entry] = step === this.strides[entry] ? Math.min(this.runs[entry] + 1, FULL_CONFIDENCE) : 0;
    this.lastValues[entry] = value;
    if (this.kind === "last") return;
    if (step === this.lastSteps[entry]) this.strides[entry] = step;
    // An unsteady entry guesses its last value, while a two-delta one keeps its stride through a loop's restart.
    else if (this.kind === "stride") this.strides[entry] = 0;
    this.lastSteps[entry] = step;
  }
}
