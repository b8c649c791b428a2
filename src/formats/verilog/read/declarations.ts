import { Cell } from "../../../netlist/cells.js";
import { LatchworkError, type SourceLocation } from "../../../netlist/errors.js";
import { checkLimit } from "../../../netlist/limits.js";
import { HIGH, LOW, type Net } from "../../../netlist/logic.js";
import type { ClockWaveform, Delay, HandshakeMark } from "../../../netlist/netlist.js";
import { controlFromText, handshakeFromText, waveformFromText } from "../../signal-attributes.js";
import { closedConstant, delayOf, indicesOf, numberingOf, type Range, readRange, widthOfRange } from "./constants.js";
import { Evaluator } from "./evaluator.js";
import { Token } from "./lexer.js";
import { MemoryDraft } from "./memory-draft.js";
import type { Direction, ModuleScope, Variable } from "./module-scope.js";
import { basedLiteral, type Expression, parseDelay, parseExpression } from "./parse-expression.js";
import type { Cursor } from "./tokens.js";

/** The words of a declaration that come before its names. */
interface Head {
  readonly direction?: Direction;
  readonly type?: string;
  readonly signed: boolean;
  readonly range?: Range;
  readonly delay?: Delay;
  readonly control?: string;
  readonly waveform?: ClockWaveform;
  readonly handshake?: HandshakeMark;
  readonly isFeedback: boolean;
  readonly initial?: string;
}

/** What an instance's parent gives it. */
export interface FromParent {
  /** The value for the module's nth parameter that may be set. */
  parameter(name: string, position: number): Expression | undefined;
  /** The parent's own nets for a bidirectional port. */
  inout(name: string, position: number, width: number): readonly Net[] | undefined;
}

const isDirection = (symbol: string): symbol is Direction =>
  symbol === "input" || symbol === "output" || symbol === "inout";

/** Drives nets from a continuous assignment. A delayed one passes Z, so it is a bus with one driver, not a buffer. */
export function driveNets(
  scope: ModuleScope,
  targets: readonly Net[],
  values: readonly Net[],
  delay: Delay | undefined,
  source: SourceLocation,
): void {
  targets.forEach((net, bit) => {
    if (delay)
      scope.builder.addCell(Cell.bus, [values[bit]], [net], { scope: scope.scope, source, details: { delay } });
    else scope.builder.connect(net, values[bit], source);
  });
}

/** Reads the header, parameters and declarations of one instance. */
export class Declarations {
  /** In the order of the header. */
  readonly ports: Map<string, SourceLocation> = new Map();
  /** The name at each position of the header, where one may stand twice. */
  readonly portOrder: string[] = [];
  readonly parameterNames: string[] = [];
  /** Assignments in declarations, which may read nets that are declared later. */
  private readonly deferred: (() => void)[] = [];

  constructor(
    private readonly scope: ModuleScope,
    private readonly fromParent: FromParent,
  ) {}

  read(): void {
    const { scope } = this;
    const { module } = scope;
    const header = scope.cursorAt(module.header);
    if (header.accept("#")) {
      header.expect("(");
      if (!header.accept(")")) this.readParameters(header, ")");
    }
    for (const position of module.parameters.view()) this.readParameters(scope.cursorAt(position), ";");
    if (header.accept("(") && !header.accept(")")) this.readPorts(header);
    header.expect(";");
    for (const position of module.declarations.view()) {
      const cursor = scope.cursorAt(position);
      const head = this.readHead(cursor);
      cursor.list(() => this.readName(cursor, head), ";");
    }
    for (const [name, source] of this.ports) {
      if (!scope.variables.get(name)?.direction)
        throw new LatchworkError(`the port "${name}" is not declared as an input or an output`, undefined, source);
    }
    for (const assign of this.deferred) assign();
  }

  private readParameters(cursor: Cursor, close: string): void {
    let head: { isLocal: boolean; range?: Range; signed?: boolean } = { isLocal: false };
    cursor.list(() => {
      if (/^(parameter|localparam|specparam)$/.test(cursor.symbol)) {
        const isLocal = cursor.take() !== "parameter";
        cursor.accept("real");
        const isInteger = cursor.accept("integer");
        const signed = cursor.accept("signed") || isInteger;
        const range = readRange(this.scope, cursor);
        head = {
          isLocal,
          range: range ?? (isInteger ? [31, 0] : undefined),
          signed: signed || (range ? false : undefined),
        };
      }
      const name = cursor.name();
      cursor.expect("=");
      const own = parseExpression(cursor);
      const given = head.isLocal ? undefined : this.fromParent.parameter(name, this.parameterNames.push(name) - 1);
      const value = closedConstant(
        this.scope,
        given ?? own,
        head.range && widthOfRange(head.range, own.source),
        head.signed,
      );
      this.scope.constants.set(name, { ...value, ...numberingOf(head.range) });
    }, close);
  }

  private readPorts(cursor: Cursor): void {
    let head: Head | undefined;
    cursor.list(() => {
      if (isDirection(cursor.symbol)) head = this.readHead(cursor);
      if (cursor.kind !== Token.name) throw cursor.unexpected("a port's name");
      if (!this.ports.has(cursor.text)) this.ports.set(cursor.text, cursor.source);
      this.portOrder.push(cursor.text);
      if (head) this.readName(cursor, head);
      else cursor.take();
    }, ")");
  }

  private readHead(cursor: Cursor): Head {
    const attributes = {
      control: cursor.attribute("latchwork_control"),
      waveform: waveformFromText(cursor.attribute("latchwork_waveform"), cursor.source),
      handshake: handshakeFromText(cursor.attribute("latchwork_handshake")),
      isFeedback: cursor.attribute("latchwork_feedback") !== undefined,
      initial: cursor.attribute("init"),
    };
    const direction = isDirection(cursor.symbol) ? (cursor.take() as Direction) : undefined;
    const isLogic =
      cursor.kind === Token.name &&
      cursor.text === "logic" &&
      !/^[,;)]$/.test(cursor.tokens.textAt(cursor.position + 1));
    const type = isLogic || /^(wire|tri|reg|integer|supply[01])$/.test(cursor.symbol) ? cursor.take() : undefined;
    if (!cursor.accept("vectored")) cursor.accept("scalared");
    return {
      direction,
      type,
      signed: cursor.accept("signed"),
      range: readRange(this.scope, cursor),
      delay: delayOf(this.scope, parseDelay(cursor)),
      ...attributes,
    };
  }

  private readName(cursor: Cursor, head: Head): void {
    const { scope } = this;
    const { source } = cursor;
    const name = cursor.name();
    if (scope.memories.has(name) || scope.constants.has(name))
      throw new LatchworkError(`"${name}" is declared twice`, undefined, source);
    const words = readRange(this.scope, cursor);
    if (head.type === "integer") {
      if (head.direction || words || cursor.symbol === "=") throw scope.behavioural(`the integer "${name}"`, source);
      return void scope.integers.add(name);
    }
    if (words && (head.type === "wire" || head.type === "tri") && !head.direction) {
      scope.wireArrays.add(name);
      return indicesOf(words, source).forEach((index) => this.declareVariable(`${name}[${index}]`, head, source));
    }
    if (words) return this.declareMemory(name, head, words, source);
    const { nets, type } = this.declareVariable(name, head, source);
    const [, size, based] = /^(\d+)('\w+)$/.exec(head.initial ?? "") ?? [];
    if (based)
      basedLiteral(size, based, source).bits.forEach(
        (value, bit) => bit < nets.length && scope.builder.setInitial(nets[bit], value),
      );
    if (head.type?.startsWith("supply"))
      for (const net of nets) scope.builder.connect(net, head.type === "supply1" ? HIGH : LOW, source);
    if (!cursor.accept("=")) {
      if (head.delay)
        throw new LatchworkError(
          "a delay on a net is not read",
          "Put it on the gate or the assignment that drives the net.",
          source,
        );
      return;
    }
    const value = parseExpression(cursor);
    this.deferred.push(() => {
      if (type !== "reg" && type !== "logic")
        return driveNets(scope, nets, new Evaluator(scope, source).assigned(value, nets.length), head.delay, source);
      const start = closedConstant(scope, value, nets.length);
      new Evaluator(scope, source).value(start).forEach((bit, index) => scope.initial.set(nets[index], bit));
    });
  }

  private declareMemory(
    name: string,
    { type, range = [0, 0], signed, direction }: Head,
    words: Range,
    source: SourceLocation,
  ): void {
    const { scope } = this;
    if (
      (type !== "reg" && type !== "logic") ||
      direction ||
      Math.min(...words) !== 0 ||
      range[1] !== 0 ||
      scope.variables.has(name)
    ) {
      throw scope.behavioural(
        "an array other than of wires, or of regs whose words and bits are numbered from 0,",
        source,
      );
    }
    const [width, depth] = [widthOfRange(range, source), Math.max(...words) + 1];
    scope.file.importer.spend(checkLimit("memoryBits", width * depth, source), source);
    scope.memories.set(name, new MemoryDraft(name, width, depth, signed, { scope: scope.scope, source }));
  }

  private declareVariable(name: string, head: Head, source: SourceLocation): Variable {
    const { scope } = this;
    const { direction, type, range } = head;
    const width = range ? widthOfRange(range, source) : 1;
    if (direction && !this.ports.has(name))
      throw new LatchworkError(`"${name}" is declared as a port, but is not in the module's header`, undefined, source);
    let variable = scope.variables.get(name);
    if (!variable) {
      variable = { nets: scope.builder.addNets(width, source), signed: false, source, direction, type };
      if (range) Object.assign(variable, numberingOf(range));
      scope.variables.set(name, variable);
    } else if (
      (type && variable.type) ||
      (direction && variable.direction && direction !== variable.direction) ||
      (range && width !== variable.nets.length)
    ) {
      throw new LatchworkError(`"${name}" is declared twice, first on line ${variable.source.line}`, undefined, source);
    }
    // Drivers on both sides of a bidirectional port must meet on one net.
    const shared =
      direction === "inout"
        ? this.fromParent.inout(name, this.portOrder.indexOf(name), variable.nets.length)
        : undefined;
    if (shared) variable.nets = shared;
    variable.direction ??= direction;
    variable.type ??= type;
    variable.signed ||= head.signed;
    if (head.handshake) variable.handshake = head.handshake;
    if (head.control) Object.assign(variable, { control: controlFromText(head.control), waveform: head.waveform });
    if (head.isFeedback) variable.isFeedback = true;
    return variable;
  }
}
