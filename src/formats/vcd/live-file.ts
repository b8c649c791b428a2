import { fstatSync, ftruncateSync, openSync, readSync } from "node:fs";
import { withFile } from "../file-errors.js";
import { closeOutput, isStream, openStream, writeBytes, writeWholeFile } from "../write-file.js";

const BUFFER_BYTES = 1 << 18;
/** A slow run is saved this often, so that Ctrl-C loses little of it. The time is looked at once in so many samples. */
const [SAVE_MILLISECONDS, SAMPLES_A_LOOK] = [100, 16];

const unsaved = new Set<LiveFile>();
let hooksInstalled = false;

const viewOf = ({ buffer, byteOffset, length }: Buffer): DataView => new DataView(buffer, byteOffset, length);

function saveAll(): void {
  for (const file of unsaved) file.saveQuietly();
}

/** Mends a dump whose last write was cut short, by ending it at its last whole timestamp. */
function endAtTimestamp(descriptor: number): void {
  const { size } = fstatSync(descriptor);
  for (let length = 1 << 16, start = size; start > 0; length *= 2) {
    start = Math.max(0, size - length);
    const tail = Buffer.alloc(size - start);
    readSync(descriptor, tail, 0, tail.length, start);
    const stamp = tail.subarray(0, tail.lastIndexOf("\n") + 1).lastIndexOf("\n#");
    if (stamp >= 0) return ftruncateSync(descriptor, start + tail.indexOf("\n", stamp + 1) + 1);
  }
}

/**
 * A growing dump that is complete whenever anyone can look at it. Each write ends with a provisional closing timestamp,
 * which the next one overwrites, so a test that throws or a run that is interrupted still leaves a valid file. Node
 * lets a write finish before SIGINT or SIGTERM ends the process.
 */
export class LiveFile {
  /** Callers write into these directly, after `reserve`. */
  buffer: Buffer = Buffer.allocUnsafe(BUFFER_BYTES);
  view: DataView = viewOf(this.buffer);
  length: number = 0;
  private readonly descriptor: number;
  private readonly canRewrite: boolean;
  /** Where the closing timestamp starts, and where it ends. */
  private position: number = 0;
  private size: number = 0;
  private samples: number = 0;
  private savedAt: number = Date.now();
  private addLastWords: (() => void) | undefined;
  private failure: Error | undefined;
  private isFailureUnheard: boolean = false;

  /** An older file stays until the header has been written whole. */
  constructor(
    private readonly file: string,
    header: Iterable<string>,
    private readonly closingText: () => string,
  ) {
    this.canRewrite = !isStream(file);
    if (this.canRewrite) {
      const closing = closingText();
      writeWholeFile(file, [...header, closing]);
      this.descriptor = withFile("write", file, () => openSync(file, "r+"));
      this.size = fstatSync(this.descriptor).size;
      this.position = this.size - closing.length;
    } else {
      this.descriptor = withFile("write", file, () => openStream(file));
      for (const line of header) this.text(line);
    }
  }

  reserve(bytes: number): void {
    if (this.length + bytes <= this.buffer.length) return;
    const larger = Buffer.allocUnsafe(2 * (this.length + bytes));
    this.buffer.copy(larger, 0, 0, this.length);
    this.buffer = larger;
    this.view = viewOf(larger);
  }

  text(text: string): void {
    this.reserve(3 * text.length);
    this.length += this.buffer.write(text, this.length);
  }

  /** Faster than `text` for a few ASCII characters. */
  ascii(text: string): void {
    this.reserve(text.length);
    for (let index = 0; index < text.length; index++) this.buffer[this.length++] = text.charCodeAt(index);
  }

  /** Call where the closing text could follow. */
  saveIfDue(): void {
    const isLate = ++this.samples % SAMPLES_A_LOOK === 0 && Date.now() - this.savedAt >= SAVE_MILLISECONDS;
    if (isLate || this.length >= BUFFER_BYTES / 2) this.save(this.canRewrite);
  }

  /** Saves as soon as the running code ends or awaits, or the process exits, after calling `addLastWords`. */
  saveSoon(addLastWords?: () => void): void {
    this.addLastWords = addLastWords;
    this.throwAnyFailure();
    if (!hooksInstalled) process.on("exit", saveAll);
    hooksInstalled = true;
    if (unsaved.size === 0) queueMicrotask(saveAll);
    unsaved.add(this);
  }

  /** For when nobody is there to catch an error: it is reported now, and thrown at the next use. */
  saveQuietly(): void {
    unsaved.delete(this);
    try {
      this.addLastWords?.();
      this.save(this.canRewrite);
    } catch (error) {
      this.isFailureUnheard = true;
      console.warn(`warning: ${(error as Error).message}`);
    }
  }

  close(): void {
    unsaved.delete(this);
    try {
      if (!this.failure || this.isFailureUnheard) this.save(true);
    } finally {
      closeOutput(this.file, this.descriptor);
    }
  }

  private throwAnyFailure(): void {
    this.isFailureUnheard = false;
    if (this.failure) throw this.failure;
  }

  private save(withClosingText: boolean): void {
    this.throwAnyFailure();
    const bodyLength = this.length;
    if (withClosingText) this.text(this.closingText());
    const bytes = this.buffer.subarray(0, this.length);
    this.length = 0;
    try {
      withFile("write", this.file, () => (this.canRewrite ? this.rewrite(bytes) : writeBytes(this.descriptor, bytes)));
    } catch (error) {
      unsaved.delete(this);
      throw (this.failure = error as Error);
    }
    this.position += bodyLength;
    this.savedAt = Date.now();
  }

  private rewrite(bytes: Buffer): void {
    const end = this.position + bytes.length;
    try {
      writeBytes(this.descriptor, bytes, this.position);
    } catch (error) {
      endAtTimestamp(this.descriptor);
      throw error;
    }
    // The closing timestamp may have had more digits.
    if (end < this.size) ftruncateSync(this.descriptor, end);
    this.size = end;
  }
}
