import type { SourceLocation } from "../../../netlist/errors.js";
import { Token } from "./lexer.js";
import {
  type DelayExpression,
  type Expression,
  parseDelay,
  parseExpression,
  parsePrimary,
} from "./parse-expression.js";
import type { Cursor } from "./tokens.js";

export interface Assignment {
  readonly kind: "assign";
  readonly target: Expression;
  readonly value: Expression;
  readonly blocking: boolean;
  readonly delay?: DelayExpression;
  readonly source: SourceLocation;
}

export type Statement = { readonly source: SourceLocation } & (
  | Assignment
  | { readonly kind: "block"; readonly body: readonly Statement[] }
  | { readonly kind: "if"; readonly condition: Expression; readonly then: Statement; readonly otherwise?: Statement }
  | {
      readonly kind: "for";
      readonly start: Assignment;
      readonly condition: Expression;
      readonly step: Assignment;
      readonly body: Statement;
    }
  | { readonly kind: "task"; readonly call: Expression }
);

interface Trigger {
  readonly edge?: "posedge" | "negedge";
  readonly signal: Expression;
}

/** An `always` block. Without triggers it follows everything that it reads. */
export interface Process {
  readonly triggers: readonly Trigger[];
  readonly body: Statement;
  readonly source: SourceLocation;
}

function parseAssignment(cursor: Cursor): Assignment {
  const { source } = cursor;
  const target = parsePrimary(cursor);
  const blocking = cursor.accept("=");
  if (!blocking && !cursor.accept("<=")) throw cursor.behavioural("this statement", source);
  const delay = parseDelay(cursor);
  return { kind: "assign", target, blocking, delay, value: parseExpression(cursor), source };
}

function followedBy<T>(cursor: Cursor, value: T, symbol: string): T {
  cursor.expect(symbol);
  return value;
}

/** A block of one statement is that statement. */
export function parseStatement(cursor: Cursor): Statement {
  return cursor.nested((): Statement => {
    const { source } = cursor;
    if (cursor.accept(";")) return { kind: "block", body: [], source };
    if (cursor.accept("begin")) {
      if (cursor.accept(":")) cursor.name();
      const body: Statement[] = [];
      while (!cursor.accept("end")) body.push(parseStatement(cursor));
      return body.length === 1 ? body[0] : { kind: "block", body, source };
    }
    if (cursor.accept("if")) {
      cursor.expect("(");
      const condition = followedBy(cursor, parseExpression(cursor), ")");
      const then = parseStatement(cursor);
      return {
        kind: "if",
        condition,
        then,
        otherwise: cursor.accept("else") ? parseStatement(cursor) : undefined,
        source,
      };
    }
    if (cursor.accept("for")) {
      cursor.expect("(");
      const start = followedBy(cursor, parseAssignment(cursor), ";");
      const condition = followedBy(cursor, parseExpression(cursor), ";");
      return {
        kind: "for",
        start,
        condition,
        step: followedBy(cursor, parseAssignment(cursor), ")"),
        body: parseStatement(cursor),
        source,
      };
    }
    if (cursor.kind === Token.system)
      return { kind: "task", call: followedBy(cursor, parsePrimary(cursor), ";"), source };
    if (cursor.kind === Token.name || cursor.symbol === "{") return followedBy(cursor, parseAssignment(cursor), ";");
    if (
      /^(case[xz]?|while|repeat|forever|wait|fork|force|release|assign|deassign|disable|integer|reg|#|@)$/.test(
        cursor.symbol,
      )
    )
      throw cursor.behavioural(`"${cursor.text}" in a procedure`);
    throw cursor.unexpected("a statement");
  });
}

function parseTriggers(cursor: Cursor): Trigger[] {
  if (cursor.accept("*")) return [];
  if (!cursor.accept("(")) return [{ signal: { source: cursor.source, kind: "name", name: cursor.name() } }];
  if (cursor.accept("*")) return followedBy(cursor, [], ")");
  const triggers: Trigger[] = [];
  do
    triggers.push({
      edge: (["posedge", "negedge"] as const).find((edge) => cursor.accept(edge)),
      signal: parseExpression(cursor),
    });
  while (cursor.accept("or") || cursor.accept(","));
  return followedBy(cursor, triggers, ")");
}

/** From the keyword `always`, or one of SystemVerilog's forms of it. */
export function parseProcess(cursor: Cursor): Process {
  const { source } = cursor;
  const keyword = cursor.take();
  const hasTriggers = keyword === "always" || keyword === "always_ff";
  if (hasTriggers && !cursor.accept("@")) throw cursor.behavioural("an always block without @", source);
  return { triggers: hasTriggers ? parseTriggers(cursor) : [], body: parseStatement(cursor), source };
}
