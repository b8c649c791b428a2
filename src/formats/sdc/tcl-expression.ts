import type { Node } from "ohm-js";
import { LatchworkError, quote } from "../../netlist/errors.js";
import { lazyGrammar } from "../grammar.js";

const GRAMMAR = String.raw`TclExpression {
  Choice = Or ("?" Choice ":" Choice)?
  Or = And ("||" And)*
  And = Comparison ("&&" Comparison)*
  Comparison = Sum (("==" | "!=" | "<=" | ">=" | "<" | ">" | "eq" | "ne") Sum)*
  Sum = Product (("+" | "-") Product)*
  Product = Power ((~"**" "*" | "/" | "%") Power)*
  Power = Signed ("**" Power)?
  Signed = ("+" | "-" | "!")* Atom
  Atom = "(" Choice ")"  -- group
    | name "(" NonemptyListOf<Choice, ","> ")"  -- call
    | number
    | string
    | name
  name = letter alnum*
  number = (digit | ".")+ (("e" | "E") ("+" | "-")? digit+)?
  string = "\"" (~"\"" any)* "\""
}`;
const MOST_CHARACTERS = 2000;
const MOST_NESTING = 40;

/** A whole number is a bigint, since Tcl divides those without a fraction. */
type Operand = bigint | number | string;

function numeric(value: Operand): bigint | number {
  if (typeof value !== "string") return value;
  if (/^(true|false)$/.test(value)) return BigInt(value === "true");
  if (/^[+-]?\d+$/.test(value)) return BigInt(value);
  if (value.trim() !== "" && Number.isFinite(Number(value))) return Number(value);
  throw new LatchworkError(`${quote(value)} is not a number`, "A variable needs a $ before its name.");
}

const real = (value: Operand): number => Number(numeric(value));
const whole = (value: number): bigint => BigInt(Number.isFinite(value) ? value : numeric(`${value}`));

const ARITHMETIC: Readonly<Record<string, (a: number, b: number) => number>> = {
  "+": (a, b) => a + b,
  "-": (a, b) => a - b,
  "*": (a, b) => a * b,
  "/": (a, b) => a / b,
  "%": (a, b) => a - b * Math.floor(a / b),
  "**": (a, b) => a ** b,
};

const TESTS: Readonly<Record<string, (a: Operand, b: Operand) => boolean>> = {
  "==": (a, b) => `${a}` === `${b}` || Number(a) === Number(b),
  "!=": (a, b) => !TESTS["=="](a, b),
  eq: (a, b) => `${a}` === `${b}`,
  ne: (a, b) => `${a}` !== `${b}`,
  "<": (a, b) => real(a) < real(b),
  ">": (a, b) => real(a) > real(b),
  "<=": (a, b) => real(a) <= real(b),
  ">=": (a, b) => real(a) >= real(b),
  "&&": (a, b) => real(a) !== 0 && real(b) !== 0,
  "||": (a, b) => real(a) !== 0 || real(b) !== 0,
};

const FUNCTIONS: ReadonlyMap<string, (...values: Operand[]) => Operand> = new Map<
  string,
  (...values: Operand[]) => Operand
>([
  ["double", real],
  ["int", (value) => whole(Math.trunc(real(value)))],
  ["round", (value) => whole(Math.sign(real(value)) * Math.round(Math.abs(real(value))))],
  ["abs", (value) => (real(value) < 0 ? -numeric(value) : value)],
  ["floor", (value) => Math.floor(real(value))],
  ["ceil", (value) => Math.ceil(real(value))],
  ["sqrt", (value) => Math.sqrt(real(value))],
  ["pow", (base, exponent = "") => real(base) ** real(exponent)],
  ["min", (...values) => values.reduce((least, value) => (real(value) < real(least) ? value : least))],
  ["max", (...values) => values.reduce((most, value) => (real(value) > real(most) ? value : most))],
]);

function operate(operator: string, a: Operand, b: Operand): Operand {
  if (operator in TESTS) return BigInt(TESTS[operator](a, b));
  const result = ARITHMETIC[operator](real(a), real(b));
  if (!Number.isFinite(result)) throw new LatchworkError(`${a} ${operator} ${b} has no value`);
  return typeof numeric(a) === "bigint" && typeof numeric(b) === "bigint" ? BigInt(Math.floor(result)) : result;
}

const parser = lazyGrammar(GRAMMAR, (grammar) => {
  const value = (node: Node): Operand => (node.value as () => Operand)();
  const chain = (first: Node, operators: Node, rest: Node): Operand =>
    rest.children.reduce(
      (result, next, at) => operate(operators.child(at).sourceString, result, value(next)),
      value(first),
    );
  const semantics = grammar.createSemantics().addOperation<Operand>("value()", {
    Choice: (test, _question, yes, _colon, no) =>
      yes.numChildren === 0 ? value(test) : value((real(value(test)) ? yes : no).child(0)),
    Or: chain,
    And: chain,
    Comparison: chain,
    Sum: chain,
    Product: chain,
    Power: chain,
    Signed: (signs, atom) =>
      signs.children.reduceRight(
        (result, { sourceString: sign }) => operate(sign === "!" ? "==" : sign, 0n, numeric(result)),
        value(atom),
      ),
    Atom_group: (_open, inside, _close) => value(inside),
    Atom_call: ({ sourceString: name }, _open, list, _close) => {
      if (!FUNCTIONS.has(name)) throw new LatchworkError(`expr has no function "${name}"`);
      return FUNCTIONS.get(name)!(...list.asIteration().children.map(value));
    },
    name(_first, _rest) {
      return numeric(this.sourceString);
    },
    number(_digits, _e, _sign, _exponent) {
      return numeric(this.sourceString);
    },
    string: (_open, text, _close) => text.sourceString,
  });
  return { grammar, semantics };
});

/** What Tcl's `expr` gives for text in which variables have been replaced. Its errors have no place. */
export function evaluateExpression(text: string): string {
  const { grammar, semantics } = parser();
  const isTooLarge = text.length > MOST_CHARACTERS || (text.match(/[(?]|\*\*/g)?.length ?? 0) > MOST_NESTING;
  const match = isTooLarge ? undefined : grammar.match(text);
  if (!match?.succeeded()) throw new LatchworkError(`cannot work out the expression ${quote(text.trim())}`);
  const result = (semantics(match).value as () => Operand)();
  return Number.isInteger(result) && !`${result}`.includes("e") ? `${result}.0` : `${result}`;
}
