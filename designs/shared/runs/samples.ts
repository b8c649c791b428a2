import type { Simulator } from "latchwork";

const LARGEST_BATCH = 512;

/** The outputs of one cycle. */
export class Sample {
  constructor(
    private readonly columns: Readonly<Record<string, Uint32Array>>,
    private readonly rows: number,
    private readonly row: number,
  ) {}

  /** For a port of up to 32 bits. */
  number(port: string): number {
    return this.columns[port][this.row];
  }

  word(port: string): bigint {
    const entries = this.columns[port].length / this.rows;
    return this.columns[port]
      .subarray(entries * this.row, entries * (this.row + 1))
      .reduceRight((high, entry) => (high << 32n) | BigInt(entry), 0n);
  }
}

/** Runs a clocked circuit in batches, none of which goes past `expectedCycles`, so that its state can be read there. */
export class Sampler {
  /** How many samples have been taken. */
  cycles: number = 0;
  private ahead: Sample[] = [];

  constructor(
    private readonly sim: Simulator,
    private readonly expectedCycles: number,
  ) {}

  next(): Sample {
    if (this.ahead.length === 0) {
      const rows = Math.min(LARGEST_BATCH, Math.max(1, this.expectedCycles - this.cycles));
      const columns = this.sim.run(rows);
      this.ahead = Array.from({ length: rows }, (_, row) => new Sample(columns, rows, row)).reverse();
    }
    this.cycles++;
    return this.ahead.pop()!;
  }
}
