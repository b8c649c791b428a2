import type { SourceLocation } from "../netlist/errors.js";

/** Turns positions in a text into lines, for readers that need a line only now and then. */
export class LineFinder {
  private position: number = 0;
  private line: number = 1;

  constructor(
    private readonly text: string,
    readonly file: string,
  ) {}

  at(position: number): SourceLocation {
    if (position < this.position) [this.position, this.line] = [0, 1];
    for (let end = this.text.indexOf("\n", this.position); end >= 0 && end < position; this.line++)
      end = this.text.indexOf("\n", (this.position = end + 1));
    return { file: this.file, line: this.line };
  }
}
