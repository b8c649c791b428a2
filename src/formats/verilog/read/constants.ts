// What must be known while the file is read: ranges, parameters and delays.
import { LatchworkError, type SourceLocation } from "../../../netlist/errors.js";
import { checkLimit } from "../../../netlist/limits.js";
import { CONSTANT_NETS } from "../../../netlist/logic.js";
import type { Delay } from "../../../netlist/netlist.js";
import { Evaluator } from "./evaluator.js";
import type { ModuleScope } from "./module-scope.js";
import { type DelayExpression, type Expression, operandsOf, parseExpression } from "./parse-expression.js";
import type { Cursor } from "./tokens.js";

export type Range = readonly [left: number, right: number];

export function constantValue(scope: ModuleScope, expression: Expression): bigint | undefined {
  return new Evaluator(scope, expression.source).constant(expression);
}

export function constantNumber(scope: ModuleScope, expression: Expression, what: string): number {
  return new Evaluator(scope, expression.source).number(expression, what);
}

export function readRange(scope: ModuleScope, cursor: Cursor): Range | undefined {
  if (!cursor.accept("[")) return undefined;
  const left = constantNumber(scope, parseExpression(cursor), "a range");
  cursor.expect(":");
  const right = constantNumber(scope, parseExpression(cursor), "a range");
  cursor.expect("]");
  return [left, right];
}

export function widthOfRange([left, right]: Range, source: SourceLocation): number {
  return checkLimit("width", Math.abs(left - right) + 1, source);
}

/** Every index of a range, from its right end. */
export function indicesOf(range: Range, source: SourceLocation): number[] {
  const [left, right] = range;
  return Array.from({ length: widthOfRange(range, source) }, (_, step) => (left > right ? right + step : right - step));
}

/** What a range says beyond its width; nothing for the usual `[n:0]`. */
export function numberingOf(range: Range | undefined): { offset: number; ascending: boolean } | undefined {
  return range && (range[1] !== 0 || range[0] < 0)
    ? { offset: Math.min(...range), ascending: range[0] < range[1] }
    : undefined;
}

/** The value of an expression that has a real number or a time in it; nothing for any other. */
function realValue(scope: ModuleScope, given: Expression): number | undefined {
  const expression = (given.kind === "name" && scope.constants.get(given.name)) || given;
  if (expression.kind === "real")
    return expression.isPicoseconds ? expression.value / scope.module.settings.timeUnit : expression.value;
  if ((expression.kind !== "binary" && expression.kind !== "unary") || !/^[-+*/]$/.test(expression.operator))
    return undefined;
  const reals = operandsOf(expression).map((operand) => realValue(scope, operand));
  if (reals.every((value) => value === undefined)) return undefined;
  const values = operandsOf(expression).map(
    (operand, index) => reals[index] ?? Number(constantValue(scope, operand) ?? NaN),
  );
  const [a, b] = values.length === 1 ? [0, values[0]] : values;
  return { "+": a + b, "-": a - b, "*": a * b, "/": a / b }[expression.operator];
}

/** An expression with its names replaced by their values, so that it means the same in another module. */
export function closedConstant(scope: ModuleScope, given: Expression, width?: number, signed?: boolean): Expression {
  const { source } = given;
  const named = (given.kind === "name" && scope.constants.get(given.name)) || given;
  if (named.kind === "string") return named;
  const real = width === undefined ? realValue(scope, given) : undefined;
  if (real !== undefined) return { kind: "real", value: real, source };
  const evaluator = new Evaluator(scope, source);
  const bits = width === undefined ? evaluator.value(given) : evaluator.assigned(given, width);
  if (bits.length === 0 || bits.some((net) => net >= CONSTANT_NETS))
    throw new LatchworkError("this must be a constant", undefined, source);
  return { kind: "literal", bits, signed: signed ?? evaluator.typeOf(given).signed, source };
}

function picoseconds(scope: ModuleScope, expression: Expression): number {
  const units = realValue(scope, expression) ?? Number(constantValue(scope, expression) ?? NaN);
  const { timeUnit, precision } = scope.module.settings;
  const time = Math.round(Math.round((units * timeUnit) / precision) * precision);
  if (Number.isSafeInteger(time) && time >= 0) return time;
  throw new LatchworkError("a delay must be a constant, from 0 up to 9,007 seconds", undefined, expression.source);
}

/** In a procedure, `#(value ? rise : fall)` is how a different rise and fall are written. */
export function delayOf(scope: ModuleScope, delay: DelayExpression | undefined): Delay | undefined {
  if (!delay) return undefined;
  const [first] = delay[0];
  const isByValue = first.kind === "choice" && constantValue(scope, first.condition) === undefined;
  const ranges = isByValue ? [first.whenTrue, first.whenFalse].map((time) => [time, time]) : delay;
  const [[riseMin, riseMax], [fallMin, fallMax]] = [ranges[0], ranges.at(1) ?? ranges[0]].map((range) =>
    range.map((time) => picoseconds(scope, time)),
  );
  if (delay.length > 2 && picoseconds(scope, delay[2][1]) !== Math.min(riseMax, fallMax)) {
    scope.file.importer.warn(
      "a turn-off delay is not kept: going to Z takes the shorter of rise and fall",
      undefined,
      first.source,
    );
  }
  return riseMin + riseMax + fallMin + fallMax === 0 ? undefined : { riseMin, riseMax, fallMin, fallMax };
}
