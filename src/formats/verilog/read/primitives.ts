import { Cell, type CellKind } from "../../../netlist/cells.js";
import { LatchworkError, plural, type SourceLocation } from "../../../netlist/errors.js";
import { CONSTANT_NETS, type Net } from "../../../netlist/logic.js";
import { delayOf, indicesOf, readRange } from "./constants.js";
import { driveNets } from "./declarations.js";
import { Evaluator } from "./evaluator.js";
import { Token } from "./lexer.js";
import type { ModuleScope, Variable } from "./module-scope.js";
import { parseDelay, parseExpression, parsePrimary } from "./parse-expression.js";
import type { Cursor } from "./tokens.js";

/** Passes over the default drive strengths, and refuses any other. */
function skipStrengths(cursor: Cursor): void {
  const isStrength =
    cursor.symbol === "(" &&
    cursor.tokens.kindAt(cursor.position + 1) === Token.symbol &&
    /^[a-z]+[01]$/.test(cursor.tokens.textAt(cursor.position + 1));
  if (!isStrength) return;
  const { source } = cursor;
  cursor.take();
  if (cursor.list(() => cursor.take(), ")").some((strength) => !strength.startsWith("strong")))
    throw new LatchworkError("drive strengths are not simulated", undefined, source);
}

/** The indices of an array of instances, the one that takes the lowest bits first. */
export function readInstanceRange(scope: ModuleScope, cursor: Cursor): number[] | undefined {
  const range = readRange(scope, cursor);
  return range && indicesOf(range, cursor.source);
}

/** A check for `Evaluator.target`: what a gate, an instance or an `assign` drives must be a net of the module's own. */
export function onlyNets(source: SourceLocation): (variable: Variable, name: string) => void {
  return ({ type, direction }, name) => {
    if (type === "reg" || direction === "input")
      throw new LatchworkError(
        `"${name}" is ${type === "reg" ? "a reg" : "an input"}, so this cannot drive it`,
        undefined,
        source,
      );
  };
}

export function readAssign(scope: ModuleScope, cursor: Cursor): void {
  cursor.take();
  skipStrengths(cursor);
  const delay = delayOf(scope, parseDelay(cursor));
  cursor.list(() => {
    const { source } = cursor;
    const evaluator = new Evaluator(scope, source);
    const targets = evaluator.target(parsePrimary(cursor), onlyNets(source));
    cursor.expect("=");
    driveNets(scope, targets, evaluator.assigned(parseExpression(cursor), targets.length), delay, source);
  }, ";");
}

/** Gate primitives: `and`, `not`, `bufif1` and the rest. */
export function readGates(scope: ModuleScope, cursor: Cursor): void {
  const keyword = cursor.take();
  const isTriState = keyword.includes("if");
  const kind: CellKind = isTriState ? Cell.triState : Cell[keyword as keyof typeof Cell];
  skipStrengths(cursor);
  const delay = delayOf(scope, parseDelay(cursor));
  cursor.list(() => {
    const { source } = cursor;
    const name = cursor.kind === Token.name ? cursor.take() : undefined;
    const indices = readInstanceRange(scope, cursor);
    cursor.expect("(");
    const terminals = cursor.list(() => parseExpression(cursor), ")");
    if (isTriState ? terminals.length !== 3 : terminals.length < 2) {
      throw new LatchworkError(
        `${keyword} needs ${isTriState ? "an output, data and an enable" : "an output and an input"}, but has ${plural(terminals.length, "connection")}`,
        undefined,
        source,
      );
    }
    const evaluator = new Evaluator(scope, source);
    const outputCount = kind <= Cell.not ? terminals.length - 1 : 1;
    const count = indices?.length ?? 1;
    const words = terminals.map((terminal, index) => {
      const nets = index < outputCount ? evaluator.target(terminal, onlyNets(source)) : evaluator.value(terminal);
      if (nets.length === count || (nets.length === 1 && index >= outputCount)) return nets;
      if (nets.length > count && nets.every((net) => net < CONSTANT_NETS)) return nets.slice(0, 1);
      throw new LatchworkError(
        `connection ${index + 1} of this ${keyword} has ${plural(nets.length, "bit")}, not ${count}`,
        undefined,
        source,
      );
    });
    for (let copy = 0; copy < count; copy++) {
      const pins = words.map((nets) => nets[nets.length === 1 ? 0 : copy]);
      const invertIf = (inverts: boolean, net: Net): Net => (inverts ? evaluator.gates.not(net) : net);
      const inputs = isTriState
        ? [invertIf(keyword.endsWith("0"), pins[2]), invertIf(keyword.startsWith("not"), pins[1])]
        : pins.slice(outputCount);
      const details =
        (name ?? delay) === undefined
          ? undefined
          : { name: indices && name ? `${name}[${indices[copy]}]` : name, delay };
      for (const output of pins.slice(0, outputCount))
        scope.builder.addCell(kind, inputs, [output], { scope: scope.scope, source, details });
    }
  }, ";");
}
