import { LatchworkError, quote } from "../../netlist/errors.js";
import { fileError } from "../file-errors.js";
import { type ProgressListener, streamText } from "../read-stream.js";

/** Consecutive branches. The arrays are reused for the next batch. */
export interface BranchBatch {
  readonly count: number;
  /** The low 32 bits of each address, after the shift. */
  readonly pc: Uint32Array;
  readonly taken: Uint8Array;
}

export interface TraceOptions {
  /** How many low bits of each address to drop. */
  readonly pcShift: number;
  /** Called once, with its line, at the first address in which the dropped bits are not all zero. */
  readonly onDroppedBits?: (line: number) => void;
  readonly onProgress?: ProgressListener;
}

const LONGEST_LINE = 4096;
const SHORTEST_LINE = 4;
const [LINE_FEED, RETURN, SPACE] = [10, 13, 32];
const NOT_HEX = 16;

const HEX_DIGITS = Uint8Array.from({ length: 256 }, (_, code) =>
  /[0-9a-f]/i.test(String.fromCharCode(code)) ? parseInt(String.fromCharCode(code), 16) : NOT_HEX,
);
const OUTCOMES = new Int8Array(256).fill(-1);
for (const letter of "tT1") OUTCOMES[letter.charCodeAt(0)] = 1;
for (const letter of "nN0") OUTCOMES[letter.charCodeAt(0)] = 0;

const FORM = 'Each line is a hexadecimal address, then t or n (or 1 or 0), as in "302d28 t".';

class TraceParser implements BranchBatch {
  count: number = 0;
  pc: Uint32Array = new Uint32Array(0);
  taken: Uint8Array = new Uint8Array(0);
  /** The line that is about to be read. */
  line: number = 1;
  total: number = 0;
  private droppedMask: number;

  constructor(
    private readonly file: string,
    private readonly options: TraceOptions,
  ) {
    this.droppedMask = 2 ** options.pcShift - 1;
  }

  /** Reads the lines in `bytes` up to `end`, which follows a line break. */
  parse(bytes: Uint8Array, end: number): void {
    this.total += this.count;
    this.count = 0;
    if (this.pc.length * SHORTEST_LINE < end) [this.pc, this.taken] = [new Uint32Array(end), new Uint8Array(end)];
    for (let start = 0; start < end; this.line++) {
      const first = bytes[start] === 48 && bytes[start + 1] === 120 ? start + 2 : start;
      let [at, high, low] = [first, 0, 0];
      for (let digit; (digit = HEX_DIGITS[bytes[at]]) !== NOT_HEX; at++) {
        high = (high << 4) | (low >>> 28);
        low = (low << 4) | digit;
      }
      const isPlain = at > first && at - first <= 16 && bytes[at] === SPACE && OUTCOMES[bytes[at + 1]] >= 0;
      if (isPlain && (bytes[at + 2] === LINE_FEED || bytes[at + 2] === RETURN)) {
        this.add(high, low, OUTCOMES[bytes[at + 1]]);
        at += 2;
      } else {
        while (bytes[at] !== LINE_FEED && bytes[at] !== RETURN) at++;
        this.parseUnusualLine(Buffer.from(bytes.subarray(start, at)).toString());
      }
      start = at + (bytes[at] === RETURN && bytes[at + 1] === LINE_FEED ? 2 : 1);
    }
  }

  error(problem: string, cure: string = FORM): LatchworkError {
    return new LatchworkError(problem, cure, { file: this.file, line: this.line });
  }

  private add(high: number, low: number, taken: number): void {
    const { pcShift } = this.options;
    if (low & this.droppedMask) {
      this.droppedMask = 0;
      this.options.onDroppedBits?.(this.line);
    }
    this.pc[this.count] = pcShift === 0 ? low : (low >>> pcShift) | (high << (32 - pcShift));
    this.taken[this.count++] = taken;
  }

  private parseUnusualLine(text: string): void {
    const isFirst = this.total + this.count === 0;
    if (isFirst && text.startsWith("BZh"))
      throw this.error(
        "this trace is compressed with bzip2",
        "Unpack it, or pipe it in: bzcat FILE | latchwork predict NAME -",
      );
    const fields = text
      .replace(/#.*/, "")
      .split(/[\s,;"]+/)
      .filter(Boolean);
    // eslint-disable-next-line no-control-regex -- DOS marks the end of a file with Ctrl-Z
    if (fields.length === 0 || /^\x1a$/.test(text)) return;
    const isOutcome = (field: string): boolean => /^[tn01]$/i.test(field);
    const digits = /^(?:0x)?([0-9a-f]{1,16})$/i.exec(fields[0])?.[1];
    if (digits !== undefined && fields.length === 2 && isOutcome(fields[1])) {
      return this.add(
        parseInt(digits.slice(0, -8) || "0", 16),
        parseInt(digits.slice(-8), 16),
        OUTCOMES[fields[1].charCodeAt(0)],
      );
    }
    const isHeading = isFirst && fields.length > 1 && fields.every((field) => /^\p{L}[\p{L}_()/:-]+$/u.test(field));
    if (isHeading) return;
    const shown = quote(text);
    if (digits === undefined)
      throw this.error(`${shown} does not start with an address of up to 16 hexadecimal digits`);
    throw this.error(
      `${shown} has ${fields.length === 1 ? "no outcome" : fields.length > 2 ? "more than two fields" : "an outcome that is neither taken nor not taken"}`,
    );
  }
}

/** Streams a text trace, plain or gzipped. A damaged or cut-off trace is an error, never a shorter result. */
export async function* readTextTrace(file: string, options: TraceOptions): AsyncIterable<BranchBatch> {
  const parser = new TraceParser(file === "-" ? "standard input" : file, options);
  let rest: Uint8Array = new Uint8Array(0);
  try {
    for await (const chunk of streamText(file, options.onProgress)) {
      const bytes = Buffer.concat([rest, chunk]);
      // A final carriage return waits for the next chunk, which may start with its line feed.
      const end = 1 + Math.max(bytes.lastIndexOf(LINE_FEED), bytes.subarray(0, -1).lastIndexOf(RETURN));
      parser.parse(bytes, end);
      rest = bytes.subarray(end);
      if (rest.length > LONGEST_LINE) throw parser.error("this line is far too long for a text trace");
      yield parser;
    }
  } catch (error) {
    throw fileError(error, "read", file, parser.line > 1 ? parser.line : 0);
  }
  parser.parse(Buffer.concat([rest, Uint8Array.of(LINE_FEED)]), rest.length + 1);
  if (parser.total + parser.count === 0)
    throw new LatchworkError("this trace holds no branches", FORM, { file, line: 0 });
  yield parser;
}
