import { LatchworkError, quote, type SourceLocation } from "../../netlist/errors.js";
import { checkLimit, LIMITS } from "../../netlist/limits.js";
import { LineFinder } from "../line-finder.js";

/** The usual list is good JSON, and that is much the quickest way to read it. */
function plainNumbers(text: string): number[] | undefined {
  return /^(?:-?(?:0|[1-9]\d{0,20})(?:\.\d+)?(?:, ?(?!$)|$)){1,1000}$/.test(text)
    ? (JSON.parse(`[${text}]`) as number[])
    : undefined;
}

/** `name : value;`, or `name (values);`, or `name (values) { statements }`. */
export class Statement {
  private children: Statement[] | undefined;

  /** `body` is where its statements start, if it is a group. */
  constructor(
    private readonly file: LibertyText,
    readonly name: string,
    readonly values: readonly string[],
    private readonly position: number,
    private readonly body?: number,
    children?: Statement[],
  ) {
    this.children = children;
  }

  get source(): SourceLocation {
    return this.file.lines.at(this.position);
  }

  /** A group's inside is read only when it is wanted: a design uses few of a library's cells, and none of its power. */
  get statements(): readonly Statement[] {
    return (this.children ??= this.body === undefined ? [] : this.file.readGroup(this.body));
  }

  error(problem: string, cure?: string): LatchworkError {
    return new LatchworkError(problem, cure, this.source);
  }

  all(name: string): Statement[] {
    return this.statements.filter((statement) => statement.name === name);
  }

  find(name: string): Statement | undefined {
    return this.statements.findLast((statement) => statement.name === name);
  }

  text(name: string): string | undefined {
    return this.find(name)?.values[0];
  }

  number(name: string): number | undefined {
    return this.find(name)?.numbers(1)[0];
  }

  /** All the numbers in its values, each of which may hold a list. */
  numbers(count?: number): number[] {
    const text = this.values.join(",");
    const numbers = plainNumbers(text) ?? (text.match(/[^\s,\\]+/g) ?? []).map((word) => this.numberFrom(word));
    if (count === undefined ? numbers.length > 0 : numbers.length === count) return numbers;
    throw this.error(`${this.name} has ${numbers.length} numbers, but needs ${count ?? "some"}`);
  }

  private numberFrom(word: string): number {
    if (Number.isFinite(Number(word))) return Number(word);
    throw this.error(`${this.name} needs a number, not ${quote(word)}`);
  }
}

const SPACE = /(?:[\s\\]+|\/\*[^]*?\*\/|\/\/.*)*/y;
const WORD = /[^\s\\(){};:,"]+/y;
/** Between brackets a colon is part of a name, as in `D[7:0]`. */
const ARGUMENT = /[^\s(){};,"]+/y;
const BARE_VALUE = /(?:[^\n;{}"/]|\/(?![*/]))*/y;
const NOT_A_BRACE = /(?:[^{}"/]+|"[^"]*"|\/\*[^]*?\*\/|\/\/.*|\/(?!\*)){0,1000}/y;

export class LibertyText {
  readonly lines: LineFinder;
  private at: number = 0;

  constructor(
    private readonly text: string,
    file: string,
  ) {
    this.lines = new LineFinder(text, file);
  }

  /** The one `library` group that the file holds. */
  readLibrary(): Statement {
    this.take(SPACE);
    const start = this.at;
    if (this.take(WORD) !== "library") throw this.unexpected('"library", with which a Liberty file starts', start);
    this.expect("(");
    const values = this.readArguments();
    this.expect("{");
    const library = new Statement(this, "library", values, start, undefined, this.readGroup(this.at));
    this.accept(";");
    if (this.peek() !== undefined) throw this.unexpected("the end of the file");
    return library;
  }

  /** From after an opening brace to after its closing one. */
  readGroup(start: number): Statement[] {
    const statements: Statement[] = [];
    for (this.at = start; !this.accept("}");) if (!this.accept(";")) statements.push(this.readStatement());
    return statements;
  }

  private readStatement(): Statement {
    const start = this.at;
    const name = this.take(WORD);
    if (name === "") throw this.unexpected('an attribute, a group or "}"');
    if (this.accept(":")) {
      const value = this.peek() === '"' ? this.readString() : this.take(BARE_VALUE).trim();
      return new Statement(this, name, [value], start);
    }
    if (!this.accept("(")) throw this.unexpected(`":" or "(" after ${quote(name)}`);
    const values = this.readArguments();
    if (!this.accept("{")) return new Statement(this, name, values, start);
    const group = new Statement(this, name, values, start, this.at);
    this.skipGroup(group);
    return group;
  }

  private readArguments(): string[] {
    const values: string[] = [];
    while (!this.accept(")")) {
      if (this.accept(",")) continue;
      const start = this.at;
      values.push(this.text[start] === '"' ? this.readString() : this.take(ARGUMENT));
      if (this.at === start) throw this.unexpected('a value or ")"');
    }
    return values;
  }

  private readString(): string {
    const start = this.at;
    const end = this.text.indexOf('"', start + 1);
    if (end < 0) throw new LatchworkError("this string is not closed", undefined, this.lines.at(start));
    this.at = end + 1;
    return this.text.slice(start + 1, end);
  }

  private skipGroup(group: Statement): void {
    const { text } = this;
    for (let depth = 1; depth > 0;) {
      const start = (NOT_A_BRACE.lastIndex = this.at);
      NOT_A_BRACE.test(text);
      this.at = NOT_A_BRACE.lastIndex;
      const next = text[this.at];
      if (next === "{" || next === "}") this.at++;
      else if (this.at === start)
        throw group.error(`this ${group.name} group, or a string or comment in it, is never closed`);
      depth += next === "{" ? 1 : next === "}" ? -1 : 0;
      if (depth > LIMITS.nesting.most) checkLimit("nesting", depth, group.source);
    }
  }

  private take(pattern: RegExp): string {
    const start = (pattern.lastIndex = this.at);
    if (pattern.test(this.text)) this.at = pattern.lastIndex;
    return this.text.slice(start, this.at);
  }

  private peek(): string | undefined {
    this.take(SPACE);
    return this.text[this.at];
  }

  private accept(character: string): boolean {
    if (this.peek() !== character) return false;
    this.at++;
    return true;
  }

  private expect(character: string): void {
    if (!this.accept(character)) throw this.unexpected(quote(character));
  }

  private unexpected(wanted: string, position: number = this.at): LatchworkError {
    const found = /^\S{1,20}/.exec(this.text.slice(position, position + 20))?.[0];
    const problem = `expected ${wanted}, but found ${found === undefined ? "the end of the file" : quote(found)}`;
    return new LatchworkError(problem, undefined, this.lines.at(position));
  }
}
