import { barrelShift, extend } from "../../../netlist/arithmetic.js";
import { Cell, inverseOf } from "../../../netlist/cells.js";
import { LatchworkError, type SourceLocation } from "../../../netlist/errors.js";
import type { Gates } from "../../../netlist/gates.js";
import { bitsFor, bitsToInteger, patternToBits } from "../../../netlist/integers.js";
import { checkLimit } from "../../../netlist/limits.js";
import { FLOATING, HIGH, LOW, type Net } from "../../../netlist/logic.js";
import type { MemoryDraft } from "./memory-draft.js";
import type { ModuleScope, Variable } from "./module-scope.js";
import { ARITHMETIC, BITWISE, ORDERINGS, REDUCING, SHIFTS } from "./operators.js";
import { type Expression, operandsOf } from "./parse-expression.js";
import { type Select, selectFrom, type SelectedBits, selectedBits } from "./selects.js";

interface Type {
  readonly width: number;
  readonly signed: boolean;
}

type Of<Kind> = Extract<Expression, { kind: Kind }>;

const ONE_BIT: Type = { width: 1, signed: false };
const INTEGER: Type = { width: 32, signed: true };

/** Turns one statement's expressions into gates, by Verilog's rules for widths and signs. */
export class Evaluator {
  readonly gates: Gates;
  private readonly types: Map<Expression, Type> = new Map();
  /** Whether an operator has been seen through which higher bits can affect lower ones. */
  private carriesDown: boolean = false;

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

  /** An expression as it is assigned to `width` bits. Bits that cannot affect those get no gates. */
  assigned(expression: Expression, width: number): readonly Net[] {
    const type = this.typeOf(expression);
    if (!this.carriesDown || type.width <= width) return this.at(expression, { width, signed: type.signed });
    return this.at(expression, type).slice(0, width);
  }

  condition(expression: Expression): Net {
    return this.gates.gate(Cell.or, this.value(expression));
  }

  /** The value of an expression of numbers and parameters; nothing if it holds anything else, or an X. */
  constant(expression: Expression): bigint | undefined {
    if (!this.isConstant(expression)) return undefined;
    const nets = this.value(expression);
    return nets.length > 0 && nets.every((net) => net <= HIGH)
      ? bitsToInteger(nets, this.typeOf(expression).signed)
      : undefined;
  }

  /** A constant that is used as an index, a count or the like. */
  number(expression: Expression, what: string): number {
    const value = this.constant(expression);
    if (value === undefined) throw this.scope.behavioural(`${what} that is not a constant number`, expression.source);
    if (value > -(2n ** 31n) && value < 2n ** 31n) return Number(value);
    throw new LatchworkError(`too large: ${what} is limited to 31 bits`, undefined, expression.source);
  }

  /** The nets that an expression names, for driving. `check` sees each variable. */
  target(given: Expression, check?: (variable: Variable, name: string) => void): readonly Net[] {
    const expression = this.resolved(given);
    if (expression.kind === "concat" && !expression.times)
      return expression.parts.toReversed().flatMap((part) => this.target(part, check));
    const base = expression.kind === "select" ? this.resolved(expression.base) : expression;
    if (base.kind !== "name")
      throw new LatchworkError("only a net, a part of one or a concatenation can be driven", undefined, given.source);
    const variable = this.scope.variable(base.name, base.source);
    check?.(variable, base.name);
    return expression.kind === "select" ? selectFrom(variable, expression, this.selected(expression)) : variable.nets;
  }

  /** The memory, if the expression is one of its words. */
  memoryOf(expression: Expression): MemoryDraft | undefined {
    return expression.kind === "select" && expression.base.kind === "name" && !expression.mode
      ? this.scope.memories.get(expression.base.name)
      : undefined;
  }

  typeOf(given: Expression): Type {
    const expression = this.resolved(given);
    if (expression.kind === "literal") return { width: expression.bits.length, signed: expression.signed };
    if (expression.kind === "name") {
      const { nets, signed } = this.scope.variable(expression.name, expression.source);
      return nets.length === 1 && !signed ? ONE_BIT : { width: nets.length, signed };
    }
    let type = this.types.get(expression);
    if (!type) this.types.set(expression, (type = this.findType(expression)));
    return type;
  }

  /** A parameter's value in place of its name, and an element of an array of wires as a name of its own. */
  private resolved(expression: Expression): Expression {
    if (expression.kind === "name") return this.scope.constants.get(expression.name) ?? expression;
    if (
      expression.kind !== "select" ||
      expression.base.kind !== "name" ||
      !this.scope.wireArrays.has(expression.base.name)
    )
      return expression;
    const name = `${expression.base.name}[${this.number(expression.first, "an index")}]`;
    if (!expression.mode && this.scope.variables.has(name)) return { kind: "name", name, source: expression.source };
    throw new LatchworkError(
      `this is not an element of the array "${expression.base.name}"`,
      undefined,
      expression.source,
    );
  }

  private isConstant(expression: Expression): boolean {
    const value = expression.kind === "name" ? this.scope.constants.get(expression.name) : expression;
    return (
      value !== undefined &&
      value.kind !== "real" &&
      value.kind !== "string" &&
      operandsOf(value).every((operand) => this.isConstant(operand))
    );
  }

  private widest(operands: readonly Expression[]): Type {
    return operands
      .map((operand) => this.typeOf(operand))
      .reduce((a, b) => (a === b ? a : { width: Math.max(a.width, b.width), signed: a.signed && b.signed }));
  }

  private findType(expression: Expression): Type {
    switch (expression.kind) {
      case "select":
        return this.memoryOf(expression) ?? { width: this.selected(expression).width, signed: false };
      case "concat": {
        const times = expression.times ? this.number(expression.times, "a repeat count") : 1;
        if (times < 0) throw new LatchworkError("a repeat count cannot be negative", undefined, expression.source);
        const width = expression.parts.reduce((sum, part) => sum + this.typeOf(part).width, 0) * times;
        return { width: checkLimit("width", width, expression.source), signed: false };
      }
      case "choice":
        return this.widest([expression.whenTrue, expression.whenFalse]);
      case "unary":
        return REDUCING[expression.operator] === undefined ? this.typeOf(expression.operand) : ONE_BIT;
      case "binary": {
        const { operator, operands } = expression;
        this.carriesDown ||= SHIFTS[operator] === -1 || operator === "/" || operator === "%";
        if (SHIFTS[operator] || operator === "**") return this.typeOf(operands[0]);
        return (BITWISE[operator] ?? ARITHMETIC[operator]) ? this.widest(operands) : ONE_BIT;
      }
      case "call":
        if (expression.values.length !== 1 || !/^\$(signed|unsigned|clog2)$/.test(expression.name))
          throw this.scope.behavioural(expression.name, expression.source);
        return expression.name === "$clog2"
          ? INTEGER
          : { width: this.typeOf(expression.values[0]).width, signed: expression.name === "$signed" };
      default:
        throw this.scope.behavioural(`a ${expression.kind} value`, expression.source);
    }
  }

  /** An expression in a context of the given type, which reaches down into the operands of most operators. */
  private at(given: Expression, type: Type): readonly Net[] {
    const { gates } = this;
    const expression = this.resolved(given);
    this.scope.file.importer.spend(type.width, this.source);
    if (expression.kind === "choice") return this.choice(expression, type);
    const isNot = expression.kind === "unary" && expression.operator === "~";
    const inner = isNot ? expression.operand : expression;
    if (inner.kind === "binary" && BITWISE[inner.operator] !== undefined) {
      const kind = isNot ? inverseOf(BITWISE[inner.operator]!) : BITWISE[inner.operator]!;
      const operands = inner.operands.map((operand) => this.at(operand, type));
      return operands[0].map((_, bit) =>
        gates.gate(
          kind,
          operands.map((nets) => nets[bit]),
        ),
      );
    }
    if (isNot) return this.at(inner, type).map((net) => gates.not(net));
    if (expression.kind === "binary" && SHIFTS[expression.operator]) {
      const value = this.at(expression.operands[0], type);
      const fill = expression.operator === ">>>" && type.signed ? value[value.length - 1] : LOW;
      return barrelShift(gates, value, this.value(expression.operands[1]), SHIFTS[expression.operator]!, fill);
    }
    if ((expression.kind === "binary" || expression.kind === "unary") && ARITHMETIC[expression.operator])
      return this.arithmetic(expression, type);
    const nets = this.selfSized(expression);
    const keepsTop = type.signed || (expression.kind === "literal" && expression.fills === true);
    return nets.length === type.width ? nets : extend(nets, type.width, nets.length > 0 && keepsTop);
  }

  private integerAt(operand: Expression, type: Type, user: Of<"binary" | "unary">): bigint {
    const nets = this.at(operand, type);
    if (nets.every((net) => net <= HIGH)) return bitsToInteger(nets, type.signed);
    throw this.scope.behavioural(`the operator ${user.operator}`, user.source);
  }

  private arithmetic(expression: Of<"binary" | "unary">, type: Type): readonly Net[] {
    const { operator } = expression;
    const values = operandsOf(expression).map((operand, index) =>
      this.integerAt(operand, operator === "**" && index === 1 ? this.typeOf(operand) : type, expression),
    );
    const result = ARITHMETIC[operator]!(values.at(-2) ?? 0n, values.at(-1)!);
    if (result === undefined)
      throw new LatchworkError(`this ${operator} has no value that can be used`, undefined, expression.source);
    return patternToBits(BigInt.asUintN(type.width, result), type.width);
  }

  private selfSized(expression: Expression): readonly Net[] {
    switch (expression.kind) {
      case "literal":
        return expression.bits;
      case "concat": {
        const once = expression.parts.toReversed().flatMap((part) => this.value(part));
        return expression.times
          ? Array.from({ length: this.typeOf(expression).width }, (_, bit) => once[bit % once.length])
          : once;
      }
      case "unary":
        return [this.gates.gate(REDUCING[expression.operator]!, this.value(expression.operand))];
      case "binary":
        return [this.test(expression)];
      case "call": {
        if (expression.name !== "$clog2") return this.value(expression.values[0]);
        const count = this.number(expression.values[0], "an argument of $clog2");
        return patternToBits(BigInt(count <= 1 ? 0 : bitsFor(count)), INTEGER.width);
      }
      default:
        return this.named(expression);
    }
  }

  /** The operators that give one bit. */
  private test(expression: Of<"binary">): Net {
    const { gates } = this;
    const { operator, operands } = expression;
    if (operator === "&&" || operator === "||")
      return gates.gate(
        BITWISE[operator[0]]!,
        operands.map((operand) => this.condition(operand)),
      );
    const type = this.widest(operands);
    const ordering = ORDERINGS[operator];
    if (ordering)
      return Number(
        ordering(this.integerAt(operands[0], type, expression), this.integerAt(operands[1], type, expression)),
      );
    if (operator !== "==" && operator !== "!=")
      throw this.scope.behavioural(`the operator ${operator}`, expression.source);
    const [left, right] = operands.map((operand) => this.at(operand, type));
    return gates.gate(
      operator === "==" ? Cell.and : Cell.nand,
      left.map((net, bit) => gates.gate(Cell.xnor, [net, right[bit]])),
    );
  }

  private named(expression: Expression): readonly Net[] {
    if (expression.kind === "select") {
      const memory = this.memoryOf(expression);
      if (memory) {
        const port = {
          address: this.value(expression.first),
          data: this.scope.builder.addNets(memory.width, this.source),
        };
        memory.reads.push(port);
        return port.data;
      }
      const base = this.resolved(expression.base);
      if (base.kind === "literal")
        return selectFrom({ ...base, nets: base.bits }, expression, this.selected(expression));
      if (this.memoryOf(base)) return selectFrom({ nets: this.value(base) }, expression, this.selected(expression));
    }
    const nets = this.target(expression);
    return this.read ? nets.map(this.read) : nets;
  }

  /** Our memories read 0 past their end, so the guard that says so in Verilog needs no gates. */
  private isGuardedRead({ condition, whenTrue, whenFalse }: Of<"choice">): boolean {
    const memory = this.memoryOf(whenTrue);
    if (!memory || whenTrue.kind !== "select" || condition.kind !== "binary" || condition.operator !== "<")
      return false;
    const [address, bound] = condition.operands;
    return (
      this.constant(bound) === BigInt(memory.depth) &&
      this.constant(whenFalse) === 0n &&
      this.value(address).join() === this.value(whenTrue.first).join()
    );
  }

  private choice(expression: Of<"choice">, type: Type): readonly Net[] {
    const { gates, scope } = this;
    const select = this.isGuardedRead(expression) ? HIGH : this.condition(expression.condition);
    if (select <= HIGH) return this.at(select === HIGH ? expression.whenTrue : expression.whenFalse, type);
    const [ones, zeros] = [this.at(expression.whenTrue, type), this.at(expression.whenFalse, type)];
    const triState = (enable: Net, data: Net): Net =>
      scope.builder.addGate(Cell.triState, [enable, data], { scope: scope.scope, source: this.source });
    return ones.map((one, bit) => {
      if (one === zeros[bit]) return one;
      if (zeros[bit] === FLOATING) return triState(select, one);
      return one === FLOATING ? triState(gates.not(select), zeros[bit]) : gates.mux(select, one, zeros[bit]);
    });
  }

  private selected(select: Select): SelectedBits {
    return selectedBits(select, (index) => this.number(index, "an index"));
  }
}
