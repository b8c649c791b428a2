import { LatchworkError, quote, type SourceLocation } from "../../../netlist/errors.js";
import { IntList } from "../../../netlist/int-list.js";
import { checkLimit, limitError, LIMITS } from "../../../netlist/limits.js";
import { yosysCure } from "../../yosys-cells/recipes.js";
import { Token } from "./lexer.js";

/** What the directives before a module have set. */
export interface Settings {
  /** Picoseconds in a unit of delay, and the step to which delays are rounded. */
  readonly timeUnit: number;
  readonly precision: number;
  readonly allowsImplicitNets: boolean;
}

/** A whole file after preprocessing. Modules are read from it again for each instance, so no syntax tree is kept. */
export class TokenList {
  /** The text's number, times eight, plus the kind. */
  private readonly codes: IntList = new IntList();

  private readonly texts: string[] = [];
  private readonly numbers: Map<string, number> = new Map();
  /** Single characters are half of all tokens, so they skip the map. Here each number is one too large. */
  private readonly characterNumbers: Int32Array = new Int32Array(128);
  /** Each line that has tokens: its file, its number and the position of its first; and the last that was asked for. */
  private readonly files: string[] = [];
  private readonly lineFiles: IntList = new IntList();
  private readonly lineNumbers: IntList = new IntList();
  private readonly lineStarts: IntList = new IntList();
  private recentLine: number = 0;
  private recentLocation: SourceLocation | undefined;
  private lastLine: number = -1;
  /** By the position of the token that follows them. Only those that mean something to us are kept. */
  readonly attributes: Map<number, string> = new Map();
  /** By the position of the keyword `module`. */
  readonly settings: Map<number, Settings> = new Map();

  /** Room that is never used costs nothing, and growing does. */
  constructor(characters: number) {
    this.codes.reserve(characters >> 2);
    for (const list of [this.lineFiles, this.lineNumbers, this.lineStarts]) list.reserve(characters >> 4);
  }

  get length(): number {
    return this.codes.length;
  }

  push(kind: number, text: string, file: string, line: number): void {
    const { files } = this;
    const isNewFile = files[files.length - 1] !== file;
    if (isNewFile) files.push(file);
    if (isNewFile || line !== this.lastLine) {
      this.lineFiles.push(files.length - 1);
      this.lineNumbers.push((this.lastLine = line));
      this.lineStarts.push(this.length);
    }
    const character = text.length === 1 && text.charCodeAt(0) < 128 ? text.charCodeAt(0) : 0;
    let number = character > 0 ? this.characterNumbers[character] - 1 : (this.numbers.get(text) ?? -1);
    if (number < 0) {
      number = this.texts.push(text) - 1;
      if (number >= LIMITS.cells.most) throw limitError("cells", { file, line });
      if (character > 0) this.characterNumbers[character] = number + 1;
      else this.numbers.set(text, number);
    }
    this.codes.push(number * 8 + kind);
  }

  /** Frees what only `push` needs. */
  finish(): void {
    this.numbers.clear();
  }

  kindAt(position: number): number {
    return position < this.length ? this.codes.items[position] & 7 : Token.end;
  }

  textAt(position: number): string {
    return position < this.length ? this.texts[this.codes.items[position] >> 3] : "";
  }

  sourceAt(position: number): SourceLocation {
    const { items: starts, length } = this.lineStarts;
    // Reading mostly goes forwards, so the search is within a few lines.
    const isNear = starts[this.recentLine] <= position && position < starts[Math.min(this.recentLine + 4, length - 1)];
    let low = isNear ? this.recentLine : 0;
    for (let high = isNear ? Math.min(low + 4, length) : length; high - low > 1;) {
      const middle = (low + high) >> 1;
      if (starts[middle] <= position) low = middle;
      else high = middle;
    }
    if (low !== this.recentLine || !this.recentLocation)
      this.recentLocation = { file: this.files[this.lineFiles.items[low]], line: this.lineNumbers.items[low] };
    this.recentLine = low;
    return this.recentLocation;
  }
}

/** A place in a `TokenList`, with the steps that parsers take. */
export class Cursor {
  private depth: number = 0;

  /** `module` is the one being read, for the Yosys command in errors. */
  constructor(
    readonly tokens: TokenList,
    public position: number,
    private readonly module?: string,
  ) {}

  get kind(): number {
    return this.tokens.kindAt(this.position);
  }

  get text(): string {
    return this.tokens.textAt(this.position);
  }

  /** The keyword or punctuation here, or nothing. */
  get symbol(): string {
    return this.kind === Token.symbol ? this.text : "";
  }

  get source(): SourceLocation {
    return this.tokens.sourceAt(this.position);
  }

  /** The value of one of the attributes before this token; `"1"` if it has none. */
  attribute(name: string): string | undefined {
    const text = this.tokens.attributes.get(this.position);
    const match = text === undefined ? null : new RegExp(`(?:^|,)\\s*${name}\\s*(?:=\\s*"?([^",\\s]*)|,|$)`).exec(text);
    return match ? (match[1] ?? "1") : undefined;
  }

  take(): string {
    return this.tokens.textAt(this.position++);
  }

  accept(symbol: string): boolean {
    if (this.symbol !== symbol) return false;
    this.position++;
    return true;
  }

  expect(symbol: string): void {
    if (!this.accept(symbol)) throw this.unexpected(quote(symbol));
  }

  name(): string {
    if (this.kind !== Token.name) throw this.unexpected("a name");
    return this.take();
  }

  /** Items separated by commas, and then `close`. */
  list<T>(readItem: () => T, close: string): T[] {
    const items = [readItem()];
    while (this.accept(",")) items.push(readItem());
    if (!this.accept(close)) throw this.unexpected(`"," or "${close}"`);
    return items;
  }

  /** Moves past the next `symbol`, which must come before the module's end. */
  skipPast(symbol: string): void {
    while (!this.accept(symbol)) {
      if (this.kind === Token.end || this.symbol === "endmodule" || this.symbol === "module")
        throw this.unexpected(quote(symbol));
      this.position++;
    }
  }

  /** Counts a level of nesting while `read` runs, and any further ones that it adds with `deepen`. */
  nested<T>(read: () => T): T {
    const { depth } = this;
    this.deepen();
    const result = read();
    this.depth = depth;
    return result;
  }

  deepen(): void {
    checkLimit("nesting", ++this.depth, this.source);
  }

  unexpected(wanted: string): LatchworkError {
    const found = this.kind === Token.end ? "the end of the file" : quote(this.text);
    const source = wanted.endsWith('";"') && this.position > 0 ? this.tokens.sourceAt(this.position - 1) : this.source;
    return new LatchworkError(`expected ${wanted}, but found ${found}`, undefined, source);
  }

  behavioural(what: string, source: SourceLocation = this.source): LatchworkError {
    return new LatchworkError(
      `${what} is behavioural Verilog, and only structural Verilog is read`,
      yosysCure(source.file, this.module),
      source,
    );
  }
}
