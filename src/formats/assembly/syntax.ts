import type { Node } from "ohm-js";
import { LatchworkError, quote, type SourceLocation } from "../../netlist/errors.js";
import { failureOf, lazyGrammar } from "../grammar.js";

export interface Name {
  readonly name: string;
  readonly at: SourceLocation;
}

export type Expression =
  | bigint
  | Name
  | { readonly operator: string; readonly left: Expression; readonly right: Expression; readonly at: SourceLocation };

/** As in `R1`, `#4`, `table+8`, `4(R1)`, `(R1,R2)`, `R7(ASL #2)` or `"text"`. */
export interface Operand {
  /** Where it starts. */
  readonly at: SourceLocation;
  /** As it was written. */
  readonly text: string;
  /** The word before a `#`. */
  readonly keyword?: string;
  /** It has a `#`. */
  readonly isImmediate: boolean;
  /** What stands before any brackets. `Assembly.value` works it out. */
  readonly value?: Expression;
  /** Set if the value is one name. */
  readonly name?: string;
  /** What stands in brackets after the value, or in place of it. */
  readonly inner?: readonly Operand[];
  /** Text in double quotes, with its escapes replaced. */
  readonly string?: string;
}

/** One instruction or directive. */
export interface Statement {
  /** The place of the mnemonic. */
  readonly at: SourceLocation;
  /** What the processor's prefix matched, if anything. */
  readonly prefix?: {
    /** As it was written. */
    readonly text: string;
    /** Where it starts. */
    readonly at: SourceLocation;
  };
  /** In capitals, with any dots. */
  readonly mnemonic: string;
  /** What follows the mnemonic, between commas. */
  readonly operands: readonly Operand[];
  /** What follows `->`, in a dialect that has it. */
  readonly targets: readonly Operand[];
}

/** How a processor's lines differ from the usual. */
export interface Syntax {
  /** What may stand before a mnemonic, such as a guard. */
  readonly prefix?: RegExp;
  /** `#` starts a comment, as `//` does, and marks no immediate. */
  readonly hashComments?: boolean;
  /** An instruction may end in `-> a, b`. */
  readonly hasTargets?: boolean;
}

/** A stretch of a line. */
export interface Piece {
  readonly text: string;
  readonly at: SourceLocation;
}

// A line is cut into statements first, so that a processor can take its own prefix off each.
const GRAMMAR = String.raw`Assembly {
  line = commented<"//">
  hashLine = commented<("//" | "#")>
  commented<mark> = label* piece<mark> (";" piece<mark>)* (mark any*)?
  label = space* name space* ":"
  piece<mark> = (string | character | ~(";" | mark) any)*

  Statement = name ListOf<Operand, ",">
  TargetedStatement = Statement Targets?
  Targets = "->" NonemptyListOf<Operand, ",">
  Operand = name "#" Expression  -- keyed
    | string  -- string
    | Inner &("," | ")" | "->" | end)  -- inner
    | "#"? Expression Inner?  -- value
  Inner = "(" NonemptyListOf<Operand, ","> ")"

  Expression = Chain<Chain<Chain<Chain<Chain<Chain<Term, ("*" | "/" | "%")>, ("+" | "-")>, ("<<" | ">>")>, "&">, "^">, "|">
  Chain<part, operator> = part (operator part)*
  Term = ("-" | "+" | "~") Term  -- signed
    | "(" Expression ")"  -- bracketed
    | number
    | character
    | name  -- name

  name (a name) = (letter | "_" | "." | "$") nameRest*
  nameRest = alnum | "_" | "." | "$"
  number (a number) = digit nameRest*
  character (a character) = "'" (escape | ~"'" any) "'"
  string (a string) = "\"" (escape | ~"\"" any)* "\""
  escape = "\\" any
  space += "\u00a0"
}`;

const [LONGEST_LINE, MOST_OPERATORS_DEEP] = [20_000, 200];
const ESCAPES: Readonly<Record<string, string | undefined>> = { n: "\n", r: "\r", t: "\t", 0: "\0" };

const moved = (at: SourceLocation, offset: number): SourceLocation => ({ ...at, column: at.column! + offset });

function unescape(quoted: string, at: SourceLocation): string {
  return quoted.slice(1, -1).replace(/\\(.)/gsu, (whole, letter: string, offset: number) => {
    if (ESCAPES[letter] !== undefined || "\\\"'".includes(letter)) return ESCAPES[letter] ?? letter;
    const cure = String.raw`The escapes are \n, \r, \t, \0, \\, \" and \'.`;
    throw new LatchworkError(`unknown escape ${whole}`, cure, moved(at, offset + 1));
  });
}

function numberOf(text: string, at: SourceLocation): bigint {
  const digits = text.replaceAll("_", "");
  if (/^(\d+|0x[\da-f]+|0b[01]+|0o[0-7]+)$/i.test(digits)) return BigInt(digits);
  throw new LatchworkError(`${quote(text)} is not a whole number`, "Write it as 42, 0x2a, 0o52 or 0b101010.", at);
}

const parser = lazyGrammar(GRAMMAR, (grammar) => {
  /** Where the text that is being parsed starts. */
  const origin = { at: { file: "", line: 0 } as SourceLocation };
  const build = <T>(node: Node): T => (node.build as () => T)();
  const list = (node: Node): Operand[] => node.asIteration().children.map((child) => build<Operand>(child));
  const placeOf = (node: Node): SourceLocation => moved(origin.at, node.source.startIdx);
  const piece = (node: Node): Piece => ({ text: node.sourceString, at: placeOf(node) });
  const name = (node: Node): Name => ({ name: node.sourceString, at: placeOf(node) });
  const valued = (node: Node): Pick<Operand, "value" | "name"> => {
    const value = build<Expression>(node);
    return { value, name: typeof value === "object" && "name" in value ? value.name : undefined };
  };
  const semantics = grammar.createSemantics().addOperation<unknown>("build()", {
    commented: (labels, first, _semicolons, rest, _mark, _comment) => ({
      labels: labels.children.map((label) => name(label.child(1))),
      pieces: [first, ...rest.children].map(piece),
    }),
    Statement: (mnemonic, operands) => ({
      at: placeOf(mnemonic),
      mnemonic: mnemonic.sourceString.toUpperCase(),
      operands: list(operands),
      targets: [],
    }),
    TargetedStatement: (statement, targets) => ({
      ...build<Statement>(statement),
      targets: targets.children.flatMap((child) => list(child.child(1))),
    }),
    Operand: (operand) => ({ ...piece(operand), isImmediate: false, ...build<object>(operand) }),
    Operand_keyed: (keyword, _hash, value) => ({
      keyword: keyword.sourceString.toUpperCase(),
      isImmediate: true,
      ...valued(value),
    }),
    Operand_string: (string) => ({ string: unescape(string.sourceString, placeOf(string)) }),
    Operand_inner: (inner, _next) => ({ inner: build(inner) }),
    Operand_value: (hash, value, inner) => ({
      isImmediate: hash.numChildren > 0,
      ...valued(value),
      inner: inner.children.map((child) => build(child))[0],
    }),
    Inner: (_open, operands, _close) => list(operands),
    Chain: (first, operators, rest) =>
      rest.children.reduce<Expression>((left, right, index) => {
        const { text: operator, at } = piece(operators.child(index));
        return { operator, left, right: build(right), at };
      }, build(first)),
    Term_signed: (sign, term): Expression => ({
      operator: sign.sourceString === "~" ? "^" : sign.sourceString,
      left: sign.sourceString === "~" ? -1n : 0n,
      right: build(term),
      at: placeOf(sign),
    }),
    Term_bracketed: (_open, expression, _close) => build(expression),
    Term_name: name,
    number(this: Node, _first, _rest) {
      return numberOf(this.sourceString, placeOf(this));
    },
    character(this: Node, _open, _inside, _close) {
      return BigInt(unescape(this.sourceString, placeOf(this)).codePointAt(0)!);
    },
  });
  return { grammar, semantics, origin };
});

function parse<T>({ text, at }: Piece, rule: string): T {
  const { grammar, semantics, origin } = parser();
  const match = grammar.match(text, rule);
  if (match.succeeded()) {
    origin.at = at;
    return (semantics(match).build as () => T)();
  }
  const { position } = failureOf(match);
  const rest = text.slice(position).trim();
  throw new LatchworkError(
    rest === "" ? "this ends too soon" : `cannot read ${quote(rest)} here`,
    "Look for a missing comma, operand, bracket or quote. A comment starts with //.",
    moved(at, position),
  );
}

export function splitLine(line: Piece, { hashComments }: Syntax): { labels: Name[]; pieces: Piece[] } {
  if (line.text.length > LONGEST_LINE) throw new LatchworkError("this line is far too long", undefined, line.at);
  return parse(line, hashComments ? "hashLine" : "line");
}

/** The parser recurses on brackets and signs, and evaluation on operators, so each operand has only so many. */
function refuseDeepNesting({ text, at }: Piece): void {
  const costs: number[] = [0];
  for (const [mark] of text.replace(/"(\\.|[^"])*"|'(\\.|[^'])'/g, "").matchAll(/[-+~*/%&|^<(),]/g)) {
    if (mark === "(") costs.push(costs.at(-1)! + MOST_OPERATORS_DEEP / 10);
    else if (mark === ")" && costs.length > 1) costs.pop();
    else if (mark === "," && costs.length === 1) costs[0] = 0;
    else costs[costs.length - 1]++;
    if (costs.at(-1)! > MOST_OPERATORS_DEEP)
      throw new LatchworkError("this expression is nested too deeply", "Name its parts with .equ.", at);
  }
}

/** Takes any prefix off, and reads the rest. An empty piece gives nothing. */
export function parseStatement(piece: Piece, { prefix: prefixPattern, hasTargets }: Syntax): Statement | undefined {
  const indent = piece.text.search(/\S/);
  if (indent < 0) return undefined;
  const [text, at] = [piece.text.slice(indent), moved(piece.at, indent)];
  const found = prefixPattern?.exec(text);
  const prefix = found?.index === 0 ? { text: found[0], at } : undefined;
  const length = prefix?.text.length ?? 0;
  refuseDeepNesting({ text, at });
  const rule = hasTargets ? "TargetedStatement" : "Statement";
  return { ...parse<Statement>({ text: text.slice(length), at: moved(at, length) }, rule), prefix };
}
