import { isAscii } from "node:buffer";
import { closeSync, fstatSync, openSync, readSync } from "node:fs";
import { loadBuiltIn } from "../netlist/built-in-modules.js";
import { LatchworkError } from "../netlist/errors.js";
import { checkLimit, limitError, LIMITS } from "../netlist/limits.js";
import { detectEncoding, isGzip } from "./encoding.js";
import { compressionError, withFile } from "./file-errors.js";

/** Every file that this process has read whole, includes and images among them, so that a command can spare them. */
export const filesRead = new Set<string>();

/** A file's bytes as they are. A pipe has no size to ask for, so the limit is checked as it is read too. */
export function readRawBytes(file: string): Buffer {
  filesRead.add(file);
  return withFile("read", file, () => {
    const descriptor = openSync(file, "r");
    try {
      const chunks: Buffer[] = [];
      let size = checkLimit("fileBytes", fstatSync(descriptor).size, { file, line: 0 });
      for (let total = 0; ; size = 0) {
        const chunk = Buffer.allocUnsafe(Math.max(size, 1 << 16));
        const count = readSync(descriptor, chunk);
        if (count === 0) return chunks.length === 1 ? chunks[0] : Buffer.concat(chunks);
        chunks.push(chunk.subarray(0, count));
        checkLimit("fileBytes", (total += count), { file, line: 0 });
      }
    } finally {
      closeSync(descriptor);
    }
  });
}

/** zlib stops without a word at a zero byte after a member, so anything but more zeros there is refused. */
function gunzipAll(bytes: Buffer): Buffer {
  const options = { maxOutputLength: LIMITS.fileBytes.most, chunkSize: 1 << 20, info: true };
  const { buffer, engine } = loadBuiltIn("node:zlib").gunzipSync(bytes, options) as unknown as {
    buffer: Buffer;
    engine: { bytesWritten: number };
  };
  if (bytes.subarray(engine.bytesWritten).some(Boolean)) throw compressionError("damaged");
  return buffer;
}

export function unzip(bytes: Buffer, file: string): Buffer {
  try {
    return withFile("read", file, () => gunzipAll(bytes));
  } catch (error) {
    throw (error as NodeJS.ErrnoException).code === "ERR_BUFFER_TOO_LARGE"
      ? limitError("fileBytes", { file, line: 0 })
      : error;
  }
}

/** A text file, unzipped if need be, with `\n` for every kind of line end. What is not Unicode is read as Windows-1252. */
export function readText(file: string): string {
  const raw = readRawBytes(file);
  const bytes = isGzip(raw) ? unzip(raw, file) : raw;
  const { name } = detectEncoding(bytes);
  let text: string;
  try {
    // A decoder takes five times as long over plain ASCII.
    text =
      name === "utf-8" && isAscii(bytes)
        ? bytes.toString("latin1")
        : new TextDecoder(name, { fatal: name === "utf-8" }).decode(bytes);
  } catch {
    text = new TextDecoder("windows-1252").decode(bytes);
  }
  if (text.startsWith("PK\x03\x04"))
    throw new LatchworkError("this is a zip archive or a workbook, not text", "Unpack it, or save it as CSV.", {
      file,
      line: 0,
    });
  // DOS marks the end of a file with Ctrl-Z.
  if (text.endsWith("\x1a")) text = text.slice(0, -1);
  return text.includes("\r") ? text.replace(/\r\n?/g, "\n") : text;
}

/** Each line with its number, without making an array of them all. */
export function* linesOf(text: string): Generator<[text: string, line: number]> {
  for (let start = 0, line = 1; start < text.length; line++) {
    const found = text.indexOf("\n", start);
    const end = found < 0 ? text.length : found;
    yield [text.slice(start, end), line];
    start = end + 1;
  }
}

/** The extension that tells the format, in lower case and ignoring `.gz`. */
export function formatExtension(file: string): string {
  return /(\.[^./\\]+)?$/.exec(file.toLowerCase().replace(/\.gz$/, ""))![0];
}
