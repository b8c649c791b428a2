// Expressions that must be known while the file is read: ranges, indices, parameters and delays.
import { LatchworkError, type SourceLocation } from "../../../netlist/errors.js";
import { bitsToInteger } from "../../../netlist/integers.js";
import { checkLimit } from "../../../netlist/limits.js";
import { HIGH } from "../../../netlist/logic.js";
import type { Delay } from "../../../netlist/netlist.js";
import type { ModuleScope } from "./module-scope.js";
import type { DelayExpression, Expression } from "./parse-expression.js";

const MOST_RESULT_BITS = 4096n;

const flag = (condition: boolean): bigint => (condition ? 1n : 0n);

/** Nothing where the result is undefined or enormous. */
const OPERATORS: Readonly<Record<string, ((a: bigint, b: bigint) => bigint | undefined) | undefined>> = {
  "+": (a, b) => a + b,
  "-": (a, b) => a - b,
  "*": (a, b) => a * b,
  "/": (a, b) => (b === 0n ? undefined : a / b),
  "%": (a, b) => (b === 0n ? undefined : a % b),
  "**": (a, b) => (b < 0n || b * BigInt(a.toString(2).length) > MOST_RESULT_BITS ? undefined : a ** b),
  "<<": (a, b) => (b < 0n || b > MOST_RESULT_BITS ? undefined : a << b),
  ">>": (a, b) => (b < 0n || a < 0n ? undefined : a >> b),
  "<": (a, b) => flag(a < b),
  "<=": (a, b) => flag(a <= b),
  ">": (a, b) => flag(a > b),
  ">=": (a, b) => flag(a >= b),
  "==": (a, b) => flag(a === b),
  "!=": (a, b) => flag(a !== b),
  "&": (a, b) => a & b,
  "|": (a, b) => a | b,
  "&&": (a, b) => flag(a !== 0n && b !== 0n),
  "||": (a, b) => flag(a !== 0n || b !== 0n),
};

/** The exact value of an expression of numbers and parameters; nothing if it holds anything else. */
export function constantValue(scope: ModuleScope, expression: Expression): bigint | undefined {
  switch (expression.kind) {
    case "literal":
      return expression.bits.every((bit) => bit <= HIGH)
        ? bitsToInteger(expression.bits, expression.signed)
        : undefined;
    case "name": {
      const value = scope.constants.get(expression.name);
      return value && constantValue(scope, value);
    }
    case "unary": {
      const value = constantValue(scope, expression.operand);
      return value === undefined
        ? undefined
        : { "-": -value, "+": value, "!": flag(value === 0n) }[expression.operator];
    }
    case "binary": {
      const values = expression.operands.map((operand) => constantValue(scope, operand));
      const result = values.reduce((a, b) =>
        a === undefined || b === undefined ? undefined : OPERATORS[expression.operator]?.(a, b),
      );
      return result !== undefined && BigInt.asIntN(Number(MOST_RESULT_BITS), result) === result ? result : undefined;
    }
    case "choice": {
      const condition = constantValue(scope, expression.condition);
      return condition === undefined
        ? undefined
        : constantValue(scope, condition === 0n ? expression.whenFalse : expression.whenTrue);
    }
    case "call": {
      const value =
        expression.name === "$clog2" && expression.values.length === 1
          ? constantValue(scope, expression.values[0])
          : undefined;
      return value === undefined ? undefined : value <= 1n ? 0n : BigInt((value - 1n).toString(2).length);
    }
    default:
      return undefined;
  }
}

export function constantNumber(scope: ModuleScope, expression: Expression, what: string): number {
  const value = constantValue(scope, expression);
  if (value === undefined) throw scope.behavioural(`${what} that is not a constant number`, expression.source);
  if (value > -(2n ** 31n) && value < 2n ** 31n) return Number(value);
  throw new LatchworkError(`too large: ${what} is limited to 31 bits`, undefined, expression.source);
}

export function widthBetween(left: number, right: number, source: SourceLocation): number {
  return checkLimit("width", Math.abs(left - right) + 1, source);
}

function picoseconds(scope: ModuleScope, given: Expression): number {
  const expression = (given.kind === "name" && scope.constants.get(given.name)) || given;
  const units = expression.kind === "real" ? expression.value : Number(constantValue(scope, expression) ?? NaN);
  const { timeUnit, precision } = scope.module.settings;
  const time = Math.round(Math.round((units * timeUnit) / precision) * precision);
  if (Number.isSafeInteger(time) && time >= 0) return time;
  throw new LatchworkError("a delay must be a constant, from 0 up to 9,007 seconds", undefined, given.source);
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
  return riseMin + riseMax + fallMin + fallMax === 0 ? undefined : { riseMin, riseMax, fallMin, fallMax };
}
