import { LatchworkError, quote, type SourceLocation } from "../../netlist/errors.js";
import { checkLimit } from "../../netlist/limits.js";
import { LineFinder } from "../line-finder.js";

/** A word, or what stands between brackets. */
export type Form = string | readonly Form[];

const SPACE = /(?:\s+|\/\*[^]*?\*\/|\/\/.*)*/y;
const WORD = /"[^"]*"|(?:\\.|[^\s()"\\])+/y;

/** Goes through the brackets of an SDF file one at a time, since one CELL may hold most of it. */
export class SdfCursor {
  private readonly lines: LineFinder;
  private at: number = 0;
  private entryAt: number = 0;

  constructor(
    private readonly text: string,
    file: string,
  ) {
    this.lines = new LineFinder(text, file);
  }

  /** Of the entry that was opened last. */
  get source(): SourceLocation {
    return this.lines.at(this.entryAt);
  }

  get isAtEnd(): boolean {
    return this.peek() === undefined;
  }

  error(problem: string, cure?: string): LatchworkError {
    return new LatchworkError(problem, cure, this.source);
  }

  /** Takes an opening bracket, and gives the keyword after it. */
  open(wanted: string = '"(" or ")"'): string {
    if (this.peek() !== "(") throw this.unexpected(wanted);
    this.entryAt = this.at++;
    return this.word().toUpperCase();
  }

  /** Calls `read` with each entry's keyword, up to the closing bracket. It must read to that entry's end. */
  entries(read: (keyword: string) => void): void {
    while (this.peek() !== ")") read(this.open());
    this.at++;
  }

  /** All up to the closing bracket. */
  rest(depth: number = 0): Form[] {
    if (depth > 8) checkLimit("nesting", depth, this.source);
    const forms: Form[] = [];
    for (let next = this.peek(); next !== ")"; next = this.peek()) {
      if (next === "(") this.at++;
      forms.push(next === "(" ? this.rest(depth + 1) : this.word());
    }
    this.at++;
    return forms;
  }

  unexpected(wanted: string): LatchworkError {
    const found = this.isAtEnd ? "the end of the file" : quote(this.text.slice(this.at, this.at + 20).split(/\s/)[0]);
    return new LatchworkError(`expected ${wanted}, but found ${found}`, undefined, this.lines.at(this.at));
  }

  private peek(): string | undefined {
    SPACE.lastIndex = this.at;
    SPACE.test(this.text);
    return this.text[(this.at = SPACE.lastIndex)];
  }

  private word(): string {
    this.peek();
    const start = (WORD.lastIndex = this.at);
    if (!WORD.test(this.text)) throw this.unexpected('a word or ")"');
    const word = this.text.slice(start, (this.at = WORD.lastIndex));
    return word.startsWith('"') ? word.slice(1, -1) : word;
  }
}

export const flatText = (form: Form): string => (typeof form === "string" ? form : form.map(flatText).join(""));
export const keywordOf = (form: Form | undefined): string =>
  typeof form === "object" && typeof form[0] === "string" ? form[0].toUpperCase() : "";
