import { LatchworkError, showHostValue, type SourceLocation } from "../../netlist/errors.js";
import { refuseUnknownOptions } from "../../netlist/spelling.js";
import { fileError } from "../file-errors.js";
import { asUtf8, peek, type ProgressListener, streamBytes } from "../read-stream.js";
import { BinaryDecoder } from "./binary-decoder.js";
import {
  type BranchBatch,
  type DecodedBatch,
  MOST_BYTES,
  type PcShift,
  type TraceDecoder,
  USUAL_PC_SHIFT,
} from "./decoder.js";
import { recognise, SAMPLE_BYTES } from "./recognise.js";
import type { TraceField, TraceRecord } from "./records.js";

/** How a trace is read. */
export interface TraceOptions {
  /** How many low address bits to drop, or `"auto"` for those of the lowest 2 that are 0 at the start. The default is 2. */
  readonly pcShift?: PcShift;
  /** Called once, at the first address in which the dropped bits are not all zero. */
  readonly onDroppedBits?: (place: SourceLocation) => void;
  /** Told how far into the file it has read. */
  readonly onProgress?: ProgressListener;
}

export const nameOfTrace = (file: string): string => (file === "-" ? "standard input" : file);

export const noBranches = (file: string): LatchworkError =>
  new LatchworkError(
    "this trace holds no conditional branches",
    'In the simplest form, each line is a hexadecimal address and t or n, as in "302d28 t".',
    { file, line: 0 },
  );

/** A trace's conditional branches, in batches. It is read as it is iterated, so it may be of any length. */
export class Trace implements AsyncIterable<BranchBatch> {
  /** The name of its format, once it has been read to its end. */
  format: string | undefined;
  /** How many instructions it stands for, once it has been read, if its format tells. */
  instructions: number | undefined;
  /** The shift that was used, once it has been read. */
  pcShift: number | undefined;
  /** What it holds beyond addresses and outcomes, once it has been read. */
  fields: readonly TraceField[] | undefined;

  /** @internal */
  constructor(
    /** Its name, as it was given. */
    readonly file: string,
    private readonly options: TraceOptions,
  ) {}

  /** Reads it from the start. */
  [Symbol.asyncIterator](): AsyncIterator<BranchBatch> {
    return this.batches(false);
  }

  /** Every record, a list at a time. What the format does not tell is left at its default. */
  async *records(): AsyncIterable<readonly TraceRecord[]> {
    for await (const { kept } of this.batches(true)) yield kept!;
  }

  /** @internal */
  async *batches(keepRecords: boolean): AsyncGenerator<DecodedBatch> {
    const name = nameOfTrace(this.file);
    const { pcShift = USUAL_PC_SHIFT, onDroppedBits, onProgress } = this.options;
    const source = streamBytes(this.file, onProgress)[Symbol.asyncIterator]();
    let decoder: TraceDecoder | undefined;
    let isEmpty = true;
    try {
      const [head, bytes] = await peek({ [Symbol.asyncIterator]: () => source }, SAMPLE_BYTES);
      decoder = recognise(head, { name, pcShift, onDroppedBits, keepRecords });
      for await (const batch of decodeAll(decoder, decoder instanceof BinaryDecoder ? bytes : asUtf8(bytes))) {
        decoder.settleShift();
        if (batch.count === 0 && !batch.kept?.length) continue;
        isEmpty = false;
        yield batch;
      }
    } catch (error) {
      const failure = fileError(error, "read", name, decoder?.line);
      if (failure === error || !decoder) throw failure;
      const { problem, cure } = failure as LatchworkError;
      throw decoder.error(
        `${problem}, in or after ${decoder instanceof BinaryDecoder ? decoder.place : "this line"}`,
        cure,
      );
    } finally {
      await source.return?.();
    }
    if (isEmpty) throw noBranches(name);
    this.fields = decoder.fields;
    this.format = decoder.format;
    this.pcShift = decoder.pcShift;
    this.instructions = decoder.instructions;
  }
}

async function* decodeAll(decoder: TraceDecoder, chunks: AsyncIterable<Uint8Array>): AsyncIterable<DecodedBatch> {
  const pending = Buffer.allocUnsafe(MOST_BYTES);
  let length = 0;
  for await (const chunk of chunks) {
    for (let copied = 0; copied < chunk.length;) {
      const piece = chunk.subarray(copied, copied + MOST_BYTES - length);
      pending.set(piece, length);
      [copied, length] = [copied + piece.length, length + piece.length];
      const used = decoder.decode(pending.subarray(0, length));
      pending.copyWithin(0, used, length);
      length -= used;
      if (!decoder.isFull) continue;
      yield decoder;
      decoder.startBatch();
    }
  }
  decoder.finish(pending.subarray(0, length));
  yield decoder;
}

/** Opens a trace, whatever its format; `-` is standard input. A damaged or cut-off one throws as it is read. */
export function readTrace(file: string, options: TraceOptions = {}): Trace {
  refuseUnknownOptions(options, ["pcShift", "onDroppedBits", "onProgress"]);
  const { pcShift = USUAL_PC_SHIFT } = options;
  if (pcShift !== "auto" && !(Number.isInteger(pcShift) && pcShift >= 0 && pcShift <= 31))
    throw new LatchworkError(`pcShift must be a whole number from 0 to 31 or "auto", not ${showHostValue(pcShift)}`);
  return new Trace(file, options);
}
