import { closeSync, fstatSync, ftruncateSync, openSync, writeSync } from "node:fs";
import { withFile } from "../file-errors.js";
import { makeFolderFor } from "../write-file.js";

const BUFFER_BYTES = 1 << 18;

const unsaved = new Set<LiveFile>();
let hooksInstalled = false;

const viewOf = ({ buffer, byteOffset, length }: Buffer): DataView => new DataView(buffer, byteOffset, length);

function saveAll(): void {
  for (const file of unsaved) file.saveQuietly();
}

/**
 * A growing file that is complete whenever anyone can look at it. Each write ends with a provisional closing text,
 * which the next one overwrites, so a test that throws or a process that is killed still leaves a valid file.
 */
export class LiveFile {
  /** Callers write into these directly, after `reserve`. */
  buffer: Buffer = Buffer.allocUnsafe(BUFFER_BYTES);
  view: DataView = viewOf(this.buffer);
  length: number = 0;
  private readonly descriptor: number;
  private readonly canRewrite: boolean;
  private position: number = 0;
  private addLastWords: (() => void) | undefined;
  private failure: Error | undefined;

  constructor(
    private readonly file: string,
    private readonly closingText: () => string,
  ) {
    this.descriptor = withFile("write", file, () => {
      makeFolderFor(file);
      return openSync(file, "w");
    });
    this.canRewrite = fstatSync(this.descriptor).isFile();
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
  saveIfFull(): void {
    if (this.length >= BUFFER_BYTES / 2) this.save(this.canRewrite);
  }

  /** Saves as soon as the running code ends or awaits, or the process exits, after calling `addLastWords`. */
  saveSoon(addLastWords?: () => void): void {
    this.addLastWords = addLastWords;
    if (this.failure) throw this.failure;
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
      process.emitWarning((error as Error).message);
    }
  }

  close(): void {
    unsaved.delete(this);
    try {
      if (!this.failure) this.save(true);
    } finally {
      closeSync(this.descriptor);
    }
  }

  private save(withClosingText: boolean): void {
    const bodyLength = this.length;
    if (withClosingText) this.text(this.closingText());
    const total = this.length;
    this.length = 0;
    try {
      withFile("write", this.file, () => {
        for (let done = 0; done < total;)
          done += writeSync(
            this.descriptor,
            this.buffer,
            done,
            total - done,
            this.canRewrite ? this.position + done : null,
          );
      });
    } catch (error) {
      unsaved.delete(this);
      // What was saved before ends on a whole line.
      if (this.canRewrite) ftruncateSync(this.descriptor, this.position);
      throw (this.failure = error as Error);
    }
    this.position += bodyLength;
  }
}
