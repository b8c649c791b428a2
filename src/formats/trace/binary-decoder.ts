import { type LatchworkError, withCommas } from "../../netlist/errors.js";
import { COPY_AGAIN } from "../file-errors.js";
import { MOST_BYTES, TraceDecoder } from "./decoder.js";

/** A binary format has no lines, so its errors count records and bytes. */
export abstract class BinaryDecoder extends TraceDecoder {
  /** How many records and bytes have been read whole. */
  records: number = 0;
  protected offset: number = 0;

  get place(): string {
    return `record ${withCommas(this.records + 1)}, at byte ${withCommas(this.offset)} of the unpacked data`;
  }

  decode(bytes: Uint8Array): number {
    const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
    let at = 0;
    for (let end; at < bytes.length && (end = this.record(view, at)) <= bytes.length; at = end) {
      this.records++;
      this.offset += end - at;
    }
    return at;
  }

  finish(rest: Uint8Array): void {
    if (rest.length > 0) throw this.error(`this ${this.format} trace is cut off in ${this.place}`, COPY_AGAIN);
  }

  protected damage(cause: string): LatchworkError {
    return this.error(`this ${this.format} trace is damaged in ${this.place}: ${cause}`, COPY_AGAIN);
  }

  /** Reads the record at `at` and gives its end. If it is not all here, it changes nothing and gives `NOT_WHOLE`. */
  protected abstract record(view: DataView, at: number): number;
}

export const NOT_WHOLE = MOST_BYTES + 1;
