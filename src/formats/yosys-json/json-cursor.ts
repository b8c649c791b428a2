import { LatchworkError, quote, type SourceLocation } from "../../netlist/errors.js";
import { checkLimit } from "../../netlist/limits.js";

/** Objects are maps, which keep their members in order even where the names are numbers. */
export type Json = null | boolean | number | string | Json[] | Map<string, Json>;

/** A place to come back to. */
export interface Bookmark {
  readonly position: number;
  readonly line: number;
}

const SCALAR = /-?\d+(?:\.\d+)?(?:[eE][+-]?\d+)?|true|false|null/y;
const [QUOTE, BACKSLASH, LINE_FEED] = [34, 92, 10];

/** Reads JSON a piece at a time, and knows its line. A large netlist is never all in memory as objects. */
export class JsonCursor {
  private position: number = 0;
  private line: number = 1;
  private depth: number = 0;

  constructor(
    private readonly text: string,
    private readonly file: string,
  ) {}

  get source(): SourceLocation {
    return { file: this.file, line: this.line };
  }

  bookmark(): Bookmark {
    return { position: this.position, line: this.line };
  }

  /** Another cursor on the same text. */
  at({ position, line }: Bookmark): JsonCursor {
    return Object.assign(new JsonCursor(this.text, this.file), { position, line });
  }

  /** Calls `read` with the name of each member of the object here, for it to take the value. */
  members(read: (name: string) => void): void {
    this.sequence("{", "}", () => {
      const name = this.string();
      this.expect(":");
      read(name);
    });
  }

  value(): Json {
    const first = this.peek();
    if (first === '"') return this.string();
    if (first === "{") {
      const object = new Map<string, Json>();
      this.members((name) => object.set(name, this.value()));
      return object;
    }
    if (first === "[") {
      const array: Json[] = [];
      this.sequence("[", "]", () => array.push(this.value()));
      return array;
    }
    SCALAR.lastIndex = this.position;
    const scalar = SCALAR.exec(this.text)?.[0];
    if (scalar === undefined) throw this.unexpected("a value");
    this.position += scalar.length;
    return scalar > "a" ? (JSON.parse(scalar) as Json) : Number(scalar);
  }

  /** Passes over a value without keeping an object's members. */
  skip(): void {
    if (this.peek() === "{") this.members(() => this.skip());
    else this.value();
  }

  expectEnd(): void {
    if (this.peek() !== "") throw this.unexpected("the end of the file");
  }

  /** The next character after spaces and the comments that Yosys writes. */
  private peek(): string {
    const { text } = this;
    for (let commentEnd = 0; ; this.position++) {
      const code = text.charCodeAt(this.position);
      if (code === LINE_FEED) this.line++;
      if (code <= 32 || this.position < commentEnd) continue;
      if (
        code !== 47 ||
        text[this.position + 1] !== "*" ||
        (commentEnd = text.indexOf("*/", this.position + 2) + 2) === 1
      )
        return text.charAt(this.position);
    }
  }

  private sequence(open: string, close: string, readItem: () => void): void {
    this.expect(open);
    checkLimit("nesting", ++this.depth, this.source);
    for (let more = this.peek() !== close; more;) {
      readItem();
      if ((more = this.peek() === ",")) this.position++;
    }
    this.expect(close);
    this.depth--;
  }

  private string(): string {
    this.expect('"');
    const { text, position: start } = this;
    let isPlain = true;
    for (let code; (code = text.charCodeAt(this.position++)) !== QUOTE;) {
      if (code === LINE_FEED || Number.isNaN(code))
        throw new LatchworkError("this string is not closed", undefined, this.source);
      if (code !== BACKSLASH) continue;
      isPlain = false;
      this.position++;
    }
    try {
      return isPlain
        ? text.slice(start, this.position - 1)
        : (JSON.parse(text.slice(start - 1, this.position)) as string);
    } catch {
      throw new LatchworkError("this string holds an escape that JSON does not have", undefined, this.source);
    }
  }

  private expect(character: string): void {
    if (this.peek() !== character) throw this.unexpected(quote(character));
    this.position++;
  }

  private unexpected(wanted: string): LatchworkError {
    const found =
      this.peek() === ""
        ? "the end of the file"
        : quote(this.text.slice(this.position, this.position + 20).split("\n")[0]);
    return new LatchworkError(`this is not valid JSON: expected ${wanted}, but found ${found}`, undefined, this.source);
  }
}
