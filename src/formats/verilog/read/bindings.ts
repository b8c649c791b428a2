import { LatchworkError, type SourceLocation } from "../../../netlist/errors.js";
import type { Net } from "../../../netlist/logic.js";
import { type Expression, parseExpression } from "./parse-expression.js";
import type { Cursor } from "./tokens.js";

/** Connections or parameter values, by name or by position. One that is left open has no expression. */
export type Bindings = Map<string | number, Expression | undefined>;

export interface Instantiation {
  readonly name: string;
  readonly parameters: Bindings;
  readonly connections: Bindings;
  readonly source: SourceLocation;
  /** Which one of an array of instances this is, and of how many. */
  readonly copy: number;
  readonly copies: number;
}

/** After the opening bracket. */
export function readBindings(cursor: Cursor): Bindings {
  const bindings: Bindings = new Map();
  if (cursor.accept(")")) return bindings;
  const byName = cursor.symbol === ".";
  cursor.list(() => {
    const { source } = cursor;
    if (byName) cursor.expect(".");
    const key = byName ? cursor.name() : bindings.size;
    if (bindings.has(key)) throw new LatchworkError(`"${key}" is connected twice`, undefined, source);
    if (byName) cursor.expect("(");
    bindings.set(key, cursor.symbol === ")" || cursor.symbol === "," ? undefined : parseExpression(cursor));
    if (byName) cursor.expect(")");
  }, ")");
  return bindings;
}

/** An array of instances divides a bus that is just wide enough among its members. */
export function shareOf(nets: readonly Net[], width: number, copy: number, copies: number): readonly Net[] {
  return copies > 1 && nets.length === copies * width ? nets.slice(copy * width, (copy + 1) * width) : nets;
}
