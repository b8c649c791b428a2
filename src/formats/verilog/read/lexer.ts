import { LatchworkError, quote, type SourceLocation } from "../../../netlist/errors.js";
import { PICOSECONDS } from "../../../netlist/time.js";

export const Token = {
  end: 0,
  /** Punctuation, or a keyword. */
  symbol: 1,
  name: 2,
  /** Decimal digits, perhaps with a fraction, and an exponent or a unit of time. */
  number: 3,
  /** From the apostrophe on, as in `'hff`. */
  based: 4,
  string: 5,
  /** Such as `$readmemh`. */
  system: 6,
  /** The text between `(*` and `*)`. */
  attribute: 7,
  /** A word after a backtick, without it. */
  directive: 8,
} as const;

/** Verilog-2005's, less those of configurations, which old netlists use as names. SystemVerilog's count only where they fit. */
const KEYWORDS = new Set(
  `always and assign automatic begin buf bufif0 bufif1 case casex casez cmos deassign default defparam disable else end
  endcase endfunction endgenerate endmodule endprimitive endspecify endtask event for force forever fork function generate
  genvar highz0 highz1 if initial inout input integer join localparam macromodule module nand negedge nmos nor not notif0
  notif1 or output parameter pmos posedge primitive pull0 pull1 pulldown pullup rcmos real realtime reg release repeat
  rnmos rpmos rtran rtranif0 rtranif1 scalared signed specify specparam strong0 strong1 supply0 supply1 task time tran
  tranif0 tranif1 tri tri0 tri1 triand trior trireg vectored wait wand weak0 weak1 while wire wor xnor xor`.split(
    /\s+/,
  ),
);

/** In picoseconds. */
export const TIME_UNITS: Readonly<Record<string, number>> = { ...PICOSECONDS, fs: 1e-3 };

const WORD = /[\w$]*/y;
const ESCAPED_NAME = /\S+/y;
const NUMBER = /\d[\d_]*(?:\.\d[\d_]*)?(?:[eE][+-]?\d+|[munpf]?s(?![\w$]))?/y;
const BASED = /'(?:[sS]?[bBoOdDhH]\s*[\w?]+|[01xXzZ](?!\w))/y;
const SYMBOL = /===|!==|<<<|>>>|~[&|^]|\^~|[=!<>]=|&&|\|\||<<|>>|\*\*|[+-]:|[!-~]/y;
const SIMPLE_SYMBOLS = new Uint8Array(128);
for (const symbol of "),;.[]{}#@?:") SIMPLE_SYMBOLS[symbol.charCodeAt(0)] = 1;
const LINE_FEED = 10;

/** Cuts text into tokens, one at each call of `next`. */
export class Lexer {
  kind: number = Token.end;
  text: string = "";
  private position: number = 0;

  constructor(
    private readonly input: string,
    readonly file: string,
    public line: number = 1,
  ) {}

  get source(): SourceLocation {
    return { file: this.file, line: this.line };
  }

  error(problem: string, cure?: string): LatchworkError {
    return new LatchworkError(problem, cure, this.source);
  }

  /** Moves to the next token, and says whether there is one. */
  next(): boolean {
    this.skipSpaceAndComments();
    const { input, position } = this;
    const code = input.charCodeAt(position);
    const character = input.charAt(position);
    if (character === "") this.kind = Token.end;
    else if (SIMPLE_SYMBOLS[code]) this.take(Token.symbol, character);
    else if ((character >= "a" && character <= "z") || (character >= "A" && character <= "Z") || character === "_") {
      this.match(Token.name, WORD);
      if (this.text.length <= 12 && KEYWORDS.has(this.text)) this.kind = Token.symbol;
    } else if (character >= "0" && character <= "9") this.match(Token.number, NUMBER);
    else if (character === "$") this.match(Token.system, WORD);
    else if (character === "'") this.match(Token.based, BASED);
    else if (character === '"') this.readString();
    else if (character === "(") this.readBracket();
    else if (character === "\\" || character === "`") {
      this.position++;
      this.match(character === "`" ? Token.directive : Token.name, character === "`" ? WORD : ESCAPED_NAME);
    } else this.match(Token.symbol, SYMBOL);
    return this.kind !== Token.end;
  }

  /** The raw text up to the end of the line, and of those that a backslash joins to it. */
  restOfLine(): string {
    let end = this.position - 1;
    do end = this.input.indexOf("\n", end + 1);
    while (end > 0 && this.input[end - 1] === "\\");
    const text = this.input.slice(this.position, end < 0 ? undefined : end);
    this.moveTo(this.position + text.length);
    return text.replaceAll("\\\n", " ");
  }

  /** Takes `pattern`, which is sticky, if it comes next. */
  takeRaw(pattern: RegExp): RegExpExecArray | null {
    pattern.lastIndex = this.position;
    const match = pattern.exec(this.input);
    if (match) this.moveTo(this.position + match[0].length);
    return match;
  }

  /** Passes over code that a conditional leaves out, which need not be valid, up to the next directive. */
  skipToDirective(): void {
    for (
      this.skipSpaceAndComments();
      this.position < this.input.length && this.input[this.position] !== "`";
      this.skipSpaceAndComments()
    )
      this.position++;
  }

  private take(kind: number, text: string): void {
    this.kind = kind;
    this.text = text;
    this.position += text.length;
  }

  private match(kind: number, pattern: RegExp): void {
    const start = this.position;
    pattern.lastIndex = start;
    if (!pattern.test(this.input))
      throw this.error(`cannot read ${quote(this.input.slice(start, start + 12).split("\n")[0])}`);
    this.kind = kind;
    this.text = this.input.slice(start, pattern.lastIndex);
    if (kind === Token.based) this.moveTo(pattern.lastIndex);
    else this.position = pattern.lastIndex;
  }

  private moveTo(end: number): void {
    for (; this.position < end; this.position++) if (this.input.charCodeAt(this.position) === LINE_FEED) this.line++;
  }

  private skipSpaceAndComments(): void {
    const { input } = this;
    for (;;) {
      const code = input.charCodeAt(this.position);
      if (code === LINE_FEED) this.line++;
      if (code === 32 || (code >= 9 && code <= 13) || code === 0xa0) this.position++;
      else if (code !== 47) return;
      else if (input[this.position + 1] === "/")
        this.position = (input.indexOf("\n", this.position) + 1 || input.length + 1) - 1;
      else if (input[this.position + 1] === "*") this.moveTo(this.endOf("*/", "comment"));
      else return;
    }
  }

  private endOf(closing: string, noun: string): number {
    const found = this.input.indexOf(closing, this.position + 2);
    if (found < 0) throw this.error(`this ${noun} is never closed`);
    return found + closing.length;
  }

  private readBracket(): void {
    const { input, position } = this;
    if (input[position + 1] !== "*" || /^\s*\)/.test(input.slice(position + 2, position + 12)))
      return this.take(Token.symbol, "(");
    for (this.position += 2; !input.startsWith("*)", this.position);) {
      if (this.position >= input.length) throw this.error("an attribute is never closed");
      if (input[this.position] === '"') this.readString();
      else this.moveTo(this.position + 1);
    }
    this.kind = Token.attribute;
    this.text = input.slice(position + 2, this.position);
    this.position += 2;
  }

  private readString(): void {
    const { input, position: start } = this;
    let end = start + 1;
    for (; input[end] !== '"'; end += input[end] === "\\" ? 2 : 1)
      if (end >= input.length || input[end] === "\n") throw this.error("this string is not closed");
    const escapes: Record<string, string | undefined> = { n: "\n", t: "\t" };
    const bytes = Buffer.from(input.slice(start + 1, end))
      .toString("latin1")
      .replace(/\\(?:([0-7]{1,3})|(.))/gs, (_, octal?: string, other: string = "") =>
        octal ? String.fromCharCode(parseInt(octal, 8)) : (escapes[other] ?? other),
      );
    this.kind = Token.string;
    this.text = Buffer.from(bytes, "latin1").toString();
    this.moveTo(end + 1);
  }
}
