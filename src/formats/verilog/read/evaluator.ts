import { extend } from "../../../netlist/arithmetic.js";
import { Cell, type CellKind } from "../../../netlist/cells.js";
import { LatchworkError, type SourceLocation } from "../../../netlist/errors.js";
import type { Gates } from "../../../netlist/gates.js";
import { checkLimit } from "../../../netlist/limits.js";
import { FLOATING, type Net } from "../../../netlist/logic.js";
import { rangeText } from "../../../netlist/names.js";
import { constantNumber, constantValue, widthBetween } from "./constants.js";
import type { MemoryDraft } from "./memory-draft.js";
import type { ModuleScope, Variable } from "./module-scope.js";
import { type Expression, integerLiteral } from "./parse-expression.js";

interface Type {
  readonly width: number;
  readonly signed: boolean;
}

type Of<Kind> = Extract<Expression, { kind: Kind }>;

const ONE_BIT: Type = { width: 1, signed: false };
const GATES: Readonly<Record<string, CellKind | undefined>> = {
  "&": Cell.and,
  "|": Cell.or,
  "^": Cell.xor,
  "~^": Cell.xnor,
  "^~": Cell.xnor,
};
const REDUCTIONS: Readonly<Record<string, CellKind | undefined>> = {
  ...GATES,
  "~&": Cell.nand,
  "~|": Cell.nor,
  "!": Cell.nor,
};
const TESTS = new Set(["&&", "||", "==", "!="]);

/** Each inverting kind of gate is next to its plain one in the cell table. */
const inverseOf = (kind: CellKind): CellKind => (kind ^ 1) as CellKind;

/** Turns one statement's expressions into gates, by Verilog's rules for widths and signs. */
export class Evaluator {
  readonly gates: Gates;
  private readonly types: Map<Expression, Type> = new Map();

  /** `read` gives the present value of a variable's bit, which an earlier statement of a procedure may have changed. */
  constructor(
    private readonly scope: ModuleScope,
    private readonly source: SourceLocation,
    private readonly read?: (net: Net) => Net,
  ) {
    this.gates = scope.gates(source);
  }

  /** An expression at its own width. */
  value(expression: Expression): readonly Net[] {
    return this.at(expression, this.typeOf(expression));
  }

  /** An expression as it is assigned to `width` bits. */
  assigned(expression: Expression, width: number): readonly Net[] {
    const type = this.typeOf(expression);
    // No operator that we read carries anything from higher bits down, so the bits that would be dropped need no gates.
    return this.at(expression, { width, signed: type.signed });
  }

  condition(expression: Expression): Net {
    return this.gates.gate(Cell.or, this.value(expression));
  }

  /** The nets that an expression names, for driving. `check` sees each variable. */
  target(expression: Expression, check?: (variable: Variable, name: string) => void): readonly Net[] {
    if (expression.kind === "concat" && !expression.times)
      return expression.parts.toReversed().flatMap((part) => this.target(part, check));
    const base = expression.kind === "select" ? expression.base : expression;
    if (base.kind !== "name" || this.scope.constants.has(base.name))
      throw new LatchworkError(
        "only a net, a part of one or a concatenation can be driven",
        undefined,
        expression.source,
      );
    const variable = this.scope.variable(base.name, base.source);
    check?.(variable, base.name);
    return expression.kind === "select" ? this.part(expression, variable) : variable.nets;
  }

  /** The memory, if the expression is one of its words. */
  memoryOf(expression: Expression): MemoryDraft | undefined {
    return expression.kind === "select" && expression.base.kind === "name" && !expression.mode
      ? this.scope.memories.get(expression.base.name)
      : undefined;
  }

  typeOf(expression: Expression): Type {
    if (expression.kind === "name" && !this.scope.constants.has(expression.name)) {
      const { nets, signed } = this.scope.variable(expression.name, expression.source);
      return nets.length === 1 && !signed ? ONE_BIT : { width: nets.length, signed };
    }
    let type = this.types.get(expression);
    if (!type) this.types.set(expression, (type = this.findType(expression)));
    return type;
  }

  private findType(expression: Expression): Type {
    const widest = (operands: readonly Expression[]): Type =>
      operands
        .map((operand) => this.typeOf(operand))
        .reduce((a, b) => (a === b ? a : { width: Math.max(a.width, b.width), signed: a.signed && b.signed }));
    switch (expression.kind) {
      case "literal":
        return { width: expression.bits.length, signed: expression.signed };
      case "name":
        return this.typeOf(this.scope.constants.get(expression.name)!);
      case "select":
        return this.memoryOf(expression) ?? { width: this.span(expression).width, signed: false };
      case "concat": {
        const width =
          expression.parts.reduce((sum, part) => sum + this.typeOf(part).width, 0) * this.timesOf(expression);
        return { width: checkLimit("width", width, expression.source), signed: false };
      }
      case "choice":
        return widest([expression.whenTrue, expression.whenFalse]);
      case "unary":
        if (expression.operator === "~") return this.typeOf(expression.operand);
        return REDUCTIONS[expression.operator] === undefined ? this.typeOf(this.folded(expression)) : ONE_BIT;
      case "binary":
        if (GATES[expression.operator] !== undefined) return widest(expression.operands);
        return TESTS.has(expression.operator) ? ONE_BIT : this.typeOf(this.folded(expression));
      default:
        return isCast(expression)
          ? { width: this.typeOf(expression.values[0]).width, signed: expression.name === "$signed" }
          : this.typeOf(this.folded(expression));
    }
  }

  /** Arithmetic is read only among plain integers, where no width can change its result. */
  private folded(expression: Expression): Expression {
    const operands =
      expression.kind === "binary" ? expression.operands : expression.kind === "unary" ? [expression.operand] : [];
    const value = constantValue(this.scope, expression);
    if (
      value !== undefined &&
      operands.every((operand) => this.typeOf(operand).signed && this.typeOf(operand).width >= 32)
    )
      return { ...integerLiteral(value), source: expression.source };
    const what =
      "operator" in expression
        ? `the operator ${expression.operator}`
        : expression.kind === "call"
          ? expression.name
          : `a ${expression.kind} value`;
    throw this.scope.behavioural(what, expression.source);
  }

  private at(expression: Expression, type: Type): readonly Net[] {
    const { gates } = this;
    this.scope.file.importer.spend(type.width, this.source);
    if (expression.kind === "name" && this.scope.constants.has(expression.name))
      return this.at(this.scope.constants.get(expression.name)!, type);
    if (expression.kind === "choice") return this.choice(expression, type);
    const isNot = expression.kind === "unary" && expression.operator === "~";
    const inner = isNot ? expression.operand : expression;
    if (inner.kind === "binary" && GATES[inner.operator] !== undefined) {
      const kind = isNot ? inverseOf(GATES[inner.operator]!) : GATES[inner.operator]!;
      const operands = inner.operands.map((operand) => this.at(operand, type));
      return operands[0].map((_, bit) =>
        gates.gate(
          kind,
          operands.map((nets) => nets[bit]),
        ),
      );
    }
    if (isNot) return this.at(inner, type).map((net) => gates.not(net));
    const nets = this.selfSized(expression);
    return nets.length === type.width
      ? nets
      : extend(
          nets,
          type.width,
          nets.length > 0 && (type.signed || (expression.kind === "literal" && expression.fills === true)),
        );
  }

  private selfSized(expression: Expression): readonly Net[] {
    const { gates } = this;
    switch (expression.kind) {
      case "literal":
        return expression.bits;
      case "name":
      case "select":
        return this.named(expression);
      case "concat": {
        const once = expression.parts.toReversed().flatMap((part) => this.value(part));
        return expression.times
          ? Array.from({ length: this.typeOf(expression).width }, (_, bit) => once[bit % once.length])
          : once;
      }
      case "unary":
        if (REDUCTIONS[expression.operator] === undefined) break;
        return [gates.gate(REDUCTIONS[expression.operator]!, this.value(expression.operand))];
      case "binary": {
        const { operator, operands } = expression;
        if (operator === "&&" || operator === "||")
          return [
            gates.gate(
              GATES[operator[0]]!,
              operands.map((operand) => this.condition(operand)),
            ),
          ];
        if (!TESTS.has(operator)) break;
        const [a, b] = operands.map((operand) => this.typeOf(operand));
        const [left, right] = operands.map((operand) =>
          this.at(operand, { width: Math.max(a.width, b.width), signed: a.signed && b.signed }),
        );
        return [
          gates.gate(
            operator === "==" ? Cell.and : Cell.nand,
            left.map((net, bit) => gates.gate(Cell.xnor, [net, right[bit]])),
          ),
        ];
      }
      default:
        if (isCast(expression)) return this.value(expression.values[0]);
    }
    return this.selfSized(this.folded(expression));
  }

  private named(expression: Of<"name" | "select">): readonly Net[] {
    const memory = this.memoryOf(expression);
    if (memory && expression.kind === "select") {
      const port = {
        address: this.value(expression.first),
        data: this.scope.builder.addNets(memory.width, this.source),
      };
      memory.reads.push(port);
      return port.data;
    }
    const base = expression.kind === "select" ? expression.base : expression;
    if (
      expression.kind === "select" &&
      (base.kind === "select" ? this.memoryOf(base) : base.kind === "name" && this.scope.constants.has(base.name))
    ) {
      return this.part(expression, { nets: this.value(base) });
    }
    const nets = this.target(expression);
    return this.read ? nets.map(this.read) : nets;
  }

  private choice({ condition, whenTrue, whenFalse }: Of<"choice">, type: Type): readonly Net[] {
    const { gates, scope } = this;
    // Our memories read 0 past their end, so the guard that says so in Verilog needs no gates.
    const bound =
      condition.kind === "binary" && condition.operator === "<"
        ? constantValue(scope, condition.operands[1])
        : undefined;
    if (
      whenTrue.kind === "select" &&
      Number(bound) === this.memoryOf(whenTrue)?.depth &&
      constantValue(scope, whenFalse) === 0n
    ) {
      if (this.value((condition as Of<"binary">).operands[0]).join() === this.value(whenTrue.first).join())
        return this.at(whenTrue, type);
    }
    const select = this.condition(condition);
    const [ones, zeros] = [this.at(whenTrue, type), this.at(whenFalse, type)];
    const triState = (enable: Net, data: Net): Net =>
      scope.builder.addGate(Cell.triState, [enable, data], { scope: scope.scope, source: this.source });
    return ones.map((one, bit) => {
      if (one === zeros[bit]) return one;
      return zeros[bit] === FLOATING
        ? triState(select, one)
        : one === FLOATING
          ? triState(gates.not(select), zeros[bit])
          : gates.mux(select, one, zeros[bit]);
    });
  }

  private timesOf({ times }: Of<"concat">): number {
    const count = times ? constantNumber(this.scope, times, "a repeat count") : 1;
    if (count >= 0) return count;
    throw new LatchworkError("a repeat count cannot be negative", undefined, times?.source);
  }

  /** The lowest index that a select names, and how many. */
  private span({ first, mode, second, source }: Of<"select">): { low: number; width: number; rising?: boolean } {
    const left = constantNumber(this.scope, first, "an index");
    const right = second ? constantNumber(this.scope, second, "an index") : left;
    if (mode !== "+:" && mode !== "-:")
      return {
        low: Math.min(left, right),
        width: widthBetween(left, right, source),
        rising: left === right ? undefined : left < right,
      };
    if (right < 1) throw new LatchworkError("a part-select must be at least one bit wide", undefined, source);
    return { low: mode === "+:" ? left : left - right + 1, width: checkLimit("width", right, source) };
  }

  private part(select: Of<"select">, whole: Pick<Variable, "nets" | "offset" | "ascending">): Net[] {
    const { nets, offset = 0, ascending = false } = whole;
    const { low, width, rising = ascending } = this.span(select);
    if (low < offset || low + width > offset + nets.length || rising !== ascending) {
      const name = select.base.kind === "name" ? `"${select.base.name}"` : "the word";
      throw new LatchworkError(
        `this select does not fit ${name}, whose bits are ${rangeText(whole)}`,
        undefined,
        select.source,
      );
    }
    const start = ascending ? offset + nets.length - low - width : low - offset;
    return nets.slice(start, start + width);
  }
}

function isCast(expression: Expression): expression is Of<"call"> {
  return expression.kind === "call" && /^\$(un)?signed$/.test(expression.name) && expression.values.length === 1;
}
