import { extend } from "../../../netlist/arithmetic.js";
import { LatchworkError, quote, type SourceLocation } from "../../../netlist/errors.js";
import { patternToBits } from "../../../netlist/integers.js";
import { checkLimit } from "../../../netlist/limits.js";
import { digitsToBits, HIGH, type Logic } from "../../../netlist/logic.js";
import { TIME_UNITS, Token } from "./lexer.js";
import type { Cursor } from "./tokens.js";

interface Literal {
  readonly kind: "literal";
  readonly bits: readonly Logic[];
  readonly signed: boolean;
  /** Its top bit fills whatever width it is used at, as that of `'bz` does. */
  readonly fills?: boolean;
  /** How a parameter's declaration numbers the bits. */
  readonly offset?: number;
  readonly ascending?: boolean;
}

export type Expression = { readonly source: SourceLocation } & (
  | Literal
  | { readonly kind: "name"; readonly name: string }
  | { readonly kind: "real"; readonly value: number; readonly isPicoseconds?: boolean }
  | { readonly kind: "string"; readonly text: string }
  /** `mode` is what separates the two numbers of a part-select. */
  | {
      readonly kind: "select";
      readonly base: Expression;
      readonly first: Expression;
      readonly mode?: string;
      readonly second?: Expression;
    }
  | { readonly kind: "concat"; readonly parts: readonly Expression[]; readonly times?: Expression }
  | { readonly kind: "unary"; readonly operator: string; readonly operand: Expression }
  /** A run of one associative operator is one node, so that a long one is not a deep one. */
  | { readonly kind: "binary"; readonly operator: string; readonly operands: Expression[] }
  | {
      readonly kind: "choice";
      readonly condition: Expression;
      readonly whenTrue: Expression;
      readonly whenFalse: Expression;
    }
  | { readonly kind: "call"; readonly name: string; readonly values: readonly Expression[] }
);

/** The expressions directly inside one. */
export function operandsOf(expression: Expression): readonly Expression[] {
  switch (expression.kind) {
    case "select":
      return [expression.base, expression.first].concat(expression.second ?? []);
    case "concat":
      return expression.parts.concat(expression.times ?? []);
    case "unary":
      return [expression.operand];
    case "binary":
      return expression.operands;
    case "choice":
      return [expression.condition, expression.whenTrue, expression.whenFalse];
    default:
      return expression.kind === "call" ? expression.values : [];
  }
}

const PRECEDENCE = new Map(
  ["||", "&&", "|", "^ ~^ ^~", "&", "== != === !==", "< <= > >=", "<< >> <<< >>>", "+ -", "* / %", "**"].flatMap(
    (level, index) => level.split(" ").map((operator) => [operator, index + 1] as const),
  ),
);
const ASSOCIATIVE = new Set(["||", "&&", "|", "^", "&"]);
const UNARY = new Set(["~", "!", "&", "|", "^", "~&", "~|", "~^", "^~", "-", "+"]);
const DIGITS: Readonly<Record<string, readonly [bits: number, form: RegExp]>> = {
  b: [1, /^[01xz?]+$/],
  o: [3, /^[0-7xz?]+$/],
  h: [4, /^[\da-fxz?]+$/],
};
const INTEGER_BITS = 32;
/** Converting decimal digits takes time that grows faster than their number. */
const MOST_DECIMAL_DIGITS = 10_000;

export function integerLiteral(value: bigint): Literal {
  const width = Math.max(INTEGER_BITS, (value < 0n ? -value : value).toString(2).length + 1);
  return { kind: "literal", bits: patternToBits(BigInt.asUintN(width, value), width), signed: true };
}

function digitBits(base: string, digits: string): Logic[] | undefined {
  if (base === "d" && /^\d+$/.test(digits))
    return digits.length > MOST_DECIMAL_DIGITS
      ? undefined
      : patternToBits(BigInt(digits), BigInt(digits).toString(2).length);
  const [count, form] = DIGITS[base] ?? [1, /^[xz?]$/];
  return form.test(digits) ? digitsToBits(digits.replaceAll("?", "z"), count) : undefined;
}

/** A number such as `8'hff`, from its size, if it has one, and the rest. */
export function basedLiteral(size: string | undefined, based: string, source: SourceLocation): Literal {
  const text = based.toLowerCase().replace(/[\s_]/g, "");
  checkLimit("width", text.length - 3, source);
  if (/^'[01xz]$/.test(text)) return { kind: "literal", bits: digitBits("b", text[1])!, signed: false, fills: true };
  const signed = text[1] === "s";
  const bits = digitBits(text[signed ? 2 : 1], text.slice(signed ? 3 : 2));
  const width = size === undefined ? Math.max(INTEGER_BITS, bits?.length ?? 0) : Number(size.replaceAll("_", ""));
  if (!bits || !Number.isInteger(width) || width < 1)
    throw new LatchworkError(`${quote((size ?? "") + based)} is not a number`, undefined, source);
  const startsUnknown = bits[bits.length - 1] > HIGH;
  return {
    kind: "literal",
    bits: extend(bits, checkLimit("width", width, source), startsUnknown),
    signed,
    fills: size === undefined && startsUnknown,
  };
}

/** Such as `1.5` or `2ns`. */
function realLiteral(text: string, source: SourceLocation): Expression {
  const [, digits, unit] = /^(.*?)([munpf]?s)?$/.exec(text.replaceAll("_", ""))! as (string | undefined)[];
  return {
    kind: "real",
    value: Number(digits) * (unit ? TIME_UNITS[unit] : 1),
    isPicoseconds: unit !== undefined,
    source,
  };
}

function parseNumber(cursor: Cursor): Expression {
  const { source } = cursor;
  const digits = cursor.kind === Token.number ? cursor.take() : undefined;
  if (cursor.kind === Token.based) return { ...basedLiteral(digits, cursor.take(), source), source };
  const plain = digits!.replaceAll("_", "");
  return /^\d{1,99}$/.test(plain) ? { ...integerLiteral(BigInt(plain)), source } : realLiteral(plain, source);
}

function parseConcatenation(cursor: Cursor, source: SourceLocation): Expression {
  const first = parseExpression(cursor);
  if (cursor.accept("{")) {
    const parts = cursor.list(() => parseExpression(cursor), "}");
    cursor.expect("}");
    return { kind: "concat", parts, times: first, source };
  }
  const rest = cursor.accept(",") ? cursor.list(() => parseExpression(cursor), "}") : (cursor.expect("}"), []);
  return { kind: "concat", parts: [first].concat(rest), source };
}

/** A name with its selects, a number, a concatenation or anything in brackets. */
export function parsePrimary(cursor: Cursor): Expression {
  const { kind, source } = cursor;
  if (kind === Token.name) {
    let expression: Expression = { kind: "name", name: cursor.take(), source };
    for (let selects = 0; selects < 2 && cursor.accept("["); selects++) {
      const first = parseExpression(cursor);
      const mode = [":", "+:", "-:"].find((each) => cursor.accept(each));
      expression = {
        kind: "select",
        base: expression,
        first,
        mode,
        second: mode ? parseExpression(cursor) : undefined,
        source,
      };
      cursor.expect("]");
    }
    if (cursor.symbol === "(" || cursor.symbol === ".")
      throw cursor.behavioural(cursor.symbol === "(" ? "a function call" : "a hierarchical name");
    return expression;
  }
  if (kind === Token.number || kind === Token.based) return parseNumber(cursor);
  if (kind === Token.string) return { kind: "string", text: cursor.take(), source };
  if (kind === Token.system)
    return {
      kind: "call",
      name: cursor.take(),
      values: cursor.accept("(") ? cursor.list(() => parseExpression(cursor), ")") : [],
      source,
    };
  if (cursor.accept("{")) return parseConcatenation(cursor, source);
  if (!cursor.accept("(")) throw cursor.unexpected("an expression");
  const inner = parseExpression(cursor);
  cursor.expect(")");
  return inner;
}

function parseOperators(cursor: Cursor, weakest: number): Expression {
  const { source, symbol } = cursor;
  let left: Expression = UNARY.has(symbol)
    ? { kind: "unary", operator: cursor.take(), operand: cursor.nested(() => parseOperators(cursor, Infinity)), source }
    : parsePrimary(cursor);
  for (let precedence; (precedence = PRECEDENCE.get(cursor.symbol) ?? 0) >= weakest;) {
    const operator = cursor.take();
    const stronger = precedence + 1;
    const right = cursor.nested(() => parseOperators(cursor, stronger));
    if (left.kind === "binary" && left.operator === operator && ASSOCIATIVE.has(operator)) left.operands.push(right);
    else {
      cursor.deepen();
      left = { kind: "binary", operator, operands: [left, right], source };
    }
  }
  return left;
}

export function parseExpression(cursor: Cursor): Expression {
  // Most connections in a netlist are one name.
  if (cursor.kind === Token.name && cursor.tokens.textAt(cursor.position + 1) === ")") return parsePrimary(cursor);
  return cursor.nested((): Expression => {
    const condition = parseOperators(cursor, 1);
    if (!cursor.accept("?")) return condition;
    const whenTrue = parseExpression(cursor);
    cursor.expect(":");
    return { kind: "choice", condition, whenTrue, whenFalse: parseExpression(cursor), source: condition.source };
  });
}

/** For rise, fall and perhaps turn-off: the least and the greatest delay. */
export type DelayExpression = readonly (readonly [min: Expression, max: Expression])[];

export function parseDelay(cursor: Cursor): DelayExpression | undefined {
  if (!cursor.accept("#")) return undefined;
  if (!cursor.accept("(")) {
    const { source, kind } = cursor;
    if (kind !== Token.name && kind !== Token.number) throw cursor.unexpected("a delay");
    const value: Expression =
      kind === Token.name ? { kind: "name", name: cursor.take(), source } : realLiteral(cursor.take(), source);
    return [[value, value]];
  }
  return cursor.list(() => {
    const min = parseExpression(cursor);
    if (!cursor.accept(":")) return [min, min] as const;
    parseExpression(cursor);
    cursor.expect(":");
    return [min, parseExpression(cursor)] as const;
  }, ")");
}
