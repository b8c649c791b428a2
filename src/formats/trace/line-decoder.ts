import { TraceDecoder } from "./decoder.js";

const LONGEST_LINE = 4096;
const [LINE_FEED, RETURN] = [10, 13];

export const isLineEnd = (byte: number): boolean => byte === LINE_FEED || byte === RETURN;

/** A `#` outside quotes starts a comment, and DOS marks the end of a file with Ctrl-Z. */
export const withoutComment = (line: string): string =>
  // eslint-disable-next-line no-control-regex -- Ctrl-Z
  /[#\x1a]/.test(line) ? line.replace(/^((?:[^"#]|"[^"]*")*)#.*|^\x1a$/, "$1") : line;

/** The two halves of up to 16 hexadecimal digits, with or without `0x`. */
export function parseAddress(text: string): [high: number, low: number] | undefined {
  const digits = /^(?:0x)?([0-9a-f]{1,16})$/i.exec(text)?.[1];
  return digits === undefined ? undefined : [parseInt(digits.slice(0, -8) || "0", 16), parseInt(digits.slice(-8), 16)];
}

export function parseFlag(text: string): number | undefined {
  if (/^(t|1(\.0+)?|taken|true)$/i.test(text)) return 1;
  return /^(n|nt|0(\.0+)?|not[-_ ]?taken|false)$/i.test(text) ? 0 : undefined;
}

/** A text format. Nearly every line has one plain form, which is read from the bytes; the rest become strings. */
export abstract class LineDecoder extends TraceDecoder {
  override line: number = 1;

  decode(bytes: Uint8Array): number {
    // A final carriage return waits for the next bytes, which may start with its line feed.
    const end = 1 + Math.max(bytes.lastIndexOf(LINE_FEED), bytes.subarray(0, -1).lastIndexOf(RETURN));
    for (let start = 0; start < end; this.line++) {
      let at = this.plainLine(bytes, start);
      if (at < 0) {
        for (at = start; !isLineEnd(bytes[at]);) at++;
        const text = Buffer.from(bytes.buffer, bytes.byteOffset + start, at - start).toString();
        const content = withoutComment(text);
        if (content.trim() !== "") this.otherLine(content);
      }
      start = at + (bytes[at] === RETURN && bytes[at + 1] === LINE_FEED ? 2 : 1);
    }
    if (bytes.length - end > LONGEST_LINE) throw this.error("this line is far too long for a text trace");
    return end;
  }

  finish(rest: Uint8Array): void {
    if (rest.length > 0) this.decode(Buffer.concat([rest, Uint8Array.of(LINE_FEED)]));
  }

  /** Reads a line of the plain form and gives the place of its line break, or -1 for any other line. */
  protected abstract plainLine(bytes: Uint8Array, start: number): number;

  /** Reads a line that is not blank, without its comment. */
  protected abstract otherLine(text: string): void;
}
