import { extend } from "../../../netlist/arithmetic.js";
import { LatchworkError, plural, showHostValue, type SourceLocation } from "../../../netlist/errors.js";
import { checkLimit } from "../../../netlist/limits.js";
import type { Net } from "../../../netlist/logic.js";
import type { SignalRole } from "../../../netlist/netlist.js";
import { suggestNames } from "../../../netlist/spelling.js";
import type { Importer } from "../../importer.js";
import { chooseTop } from "../../module-tree.js";
import { findRecipe } from "../../yosys-cells/recipes.js";
import { type Bindings, type Instantiation, readBindings, shareOf } from "./bindings.js";
import { closedConstant } from "./constants.js";
import { Declarations, type FromParent } from "./declarations.js";
import { Evaluator } from "./evaluator.js";
import { placeCell, placeFromLibrary, undefinedModule } from "./given-cells.js";
import { runInitial } from "./initial-blocks.js";
import { Token } from "./lexer.js";
import { ModuleScope, type Variable } from "./module-scope.js";
import { outlineVerilog, type VerilogModule } from "./outline.js";
import { type Expression, integerLiteral } from "./parse-expression.js";
import { preprocess } from "./preprocessor.js";
import { onlyNets, readAssign, readGates, readInstanceRange } from "./primitives.js";
import { readProcess } from "./processes.js";
import type { Cursor } from "./tokens.js";

function refuseStrangers(
  bindings: Bindings,
  known: readonly string[],
  noun: string,
  module: VerilogModule,
  source: SourceLocation,
): void {
  const names = new Set(known);
  for (const key of bindings.keys()) {
    if (typeof key === "string" && !names.has(key))
      throw new LatchworkError(
        `module "${module.name}" has no ${noun} "${key}"`,
        suggestNames(key, known, `${noun}s`),
        source,
      );
  }
  if (!bindings.has(0) || bindings.size === known.length || (noun === "parameter" && bindings.size < known.length))
    return;
  throw new LatchworkError(
    `module "${module.name}" has ${plural(known.length, noun)} (${known.slice(0, 12).join(", ")}), but this instance gives ${bindings.size}`,
    undefined,
    source,
  );
}

/** A port's expression takes its own width, unlike that of an assignment, and only then is widened or cut. */
function resized(evaluator: Evaluator, expression: Expression, width: number): readonly Net[] {
  if (expression.kind === "literal") return evaluator.assigned(expression, width);
  const nets = evaluator.value(expression);
  return extend(nets, width, nets.length > 0 && evaluator.typeOf(expression).signed);
}

function placeModule(
  parent: ModuleScope,
  module: VerilogModule,
  { name, parameters, connections, source, copy, copies }: Instantiation,
): void {
  const { builder, file } = parent;
  const evaluator = new Evaluator(parent, source);
  const bound = (bindings: Bindings, key: string, position: number): Expression | undefined =>
    bindings.get(key) ?? bindings.get(position);
  const share = (nets: readonly Net[], width: number): readonly Net[] => shareOf(nets, width, copy, copies);
  const scope = new ModuleScope(
    file,
    module,
    builder.addScope({ name, moduleName: module.name, parent: parent.scope, source }),
    checkLimit("hierarchy", parent.depth + 1, source),
  );
  const declarations = readModule(scope, {
    parameter: (key, position) => bound(parameters, key, position),
    inout: (key, position, width) => {
      const outer = bound(connections, key, position);
      const nets =
        outer && share(outer.kind === "literal" ? evaluator.assigned(outer, width) : evaluator.target(outer), width);
      if (!nets || nets.length === width) return nets;
      throw new LatchworkError(
        `the inout port "${key}" has ${plural(width, "bit")}, but is given ${nets.length}`,
        undefined,
        source,
      );
    },
  });
  refuseStrangers(parameters, declarations.parameterNames, "parameter", module, source);
  refuseStrangers(connections, declarations.portOrder, "port", module, source);
  const hasRepeats = declarations.portOrder.length > declarations.ports.size;
  declarations.portOrder.forEach((port, position) => {
    const { nets, direction, signed } = scope.variables.get(port)!;
    const outer = bound(connections, port, position);
    const isRepeat = hasRepeats && connections.has(port) && declarations.portOrder.indexOf(port) < position;
    if (!outer || direction === "inout" || isRepeat) return;
    const width = direction === "input" ? evaluator.typeOf(outer).width : evaluator.target(outer).length;
    const isShared = width === copies * nets.length;
    if (width !== nets.length && !isShared && outer.kind !== "literal") {
      file.importer.warn(
        `port "${port}" of "${module.name}" has ${plural(nets.length, "bit")}, but is given ${width}`,
        undefined,
        source,
      );
    }
    const sinks = direction === "input" ? nets : share(evaluator.target(outer, onlyNets(source)), nets.length);
    const feeds =
      direction === "input"
        ? share(resized(evaluator, outer, isShared ? width : nets.length), nets.length)
        : extend(nets, sinks.length, signed);
    sinks.forEach((net, bit) => builder.connect(net, feeds[bit], source));
  });
}

function readInstances(scope: ModuleScope, cursor: Cursor, names: Set<string>): void {
  const { source: start } = cursor;
  const type = cursor.take();
  const [module, recipe] = [scope.file.modules.get(type), findRecipe(type)];
  if (scope.file.primitives.has(type))
    throw new LatchworkError(
      `"${type}" is a user-defined primitive, and those are not read`,
      "Replace it by a module of gates or an always block.",
      start,
    );

  const parameters: Bindings = cursor.accept("#")
    ? (cursor.expect("("), readBindings(cursor))
    : new Map<string, Expression>();
  for (const [key, value] of parameters) parameters.set(key, value && closedConstant(scope, value));
  cursor.list(() => {
    const { source } = cursor;
    const base = cursor.kind === Token.name ? cursor.take() : `${type}$${names.size}`;
    if (names.has(base)) throw new LatchworkError(`there is already an instance named "${base}"`, undefined, source);
    names.add(base);
    const indices = readInstanceRange(scope, cursor);
    cursor.expect("(");
    const connections = readBindings(cursor);
    scope.file.importer.spend((indices?.length ?? 1) * (module?.size ?? 1), source);
    (indices ?? [0]).forEach((index, copy, all) => {
      const instantiation = {
        name: indices ? `${base}[${index}]` : base,
        parameters,
        connections,
        source,
        copy,
        copies: all.length,
      };
      if (module) placeModule(scope, module, instantiation);
      else if (recipe) placeCell(scope, type, recipe, instantiation);
      else if (!placeFromLibrary(scope, type, instantiation)) throw undefinedModule(scope, type, start);
    });
  }, ";");
}

function declareSignals(scope: ModuleScope, ports: ReadonlyMap<string, unknown>): void {
  const { signals } = scope.builder;
  const declare = (name: string, variable: Variable, role: SignalRole): void => {
    const { nets, signed, offset, ascending, source } = variable;
    const control = role === "input" && nets.length === 1 ? variable.control : undefined;
    // A large netlist is mostly plain wires, which take less memory without the rest.
    if (!signed && !offset && !ascending && !control && !variable.handshake)
      signals.push({ name, scope: scope.scope, role, nets, source });
    else
      signals.push({
        name,
        scope: scope.scope,
        role,
        nets,
        signed,
        offset,
        ascending,
        control,
        waveform: variable.waveform,
        ...(variable.handshake && { handshake: variable.handshake }),
        source,
      });
  };
  for (const name of ports.keys()) {
    const port = scope.variables.get(name)!;
    if (port.direction === "inout" && scope.scope === 0) scope.file.importer.inouts.push(signals.length);
    declare(name, port, port.direction === "inout" ? "wire" : port.direction!);
  }
  for (const [name, variable] of scope.variables) {
    if (!variable.direction)
      declare(name, variable, variable.isFeedback ? "feedback" : variable.type === "reg" ? "register" : "wire");
  }
}

/** Flattens one instance of a module into the builder. */
function readModule(scope: ModuleScope, fromParent: FromParent): Declarations {
  const { module, builder } = scope;
  if (module.failure) throw module.failure;
  const declarations = new Declarations(scope, fromParent);
  declarations.read();
  const instanceNames = new Set<string>();
  for (const position of module.structure.view()) {
    const cursor = scope.cursorAt(position);
    if (cursor.kind === Token.name) readInstances(scope, cursor, instanceNames);
    else (cursor.symbol === "assign" ? readAssign : readGates)(scope, cursor);
  }
  for (const process of module.processes) readProcess(scope, process);
  for (const statement of module.initials) runInitial(scope, statement);
  for (const [net, value] of scope.initial) {
    if (scope.assignedRegs.has(net)) builder.setInitial(net, value);
    else builder.connect(net, value, module.source);
  }
  for (const memory of scope.memories.values()) memory.build(builder);
  declareSignals(scope, declarations.ports);
  return declarations;
}

/** Structural Verilog. */
export function readVerilog(text: string, importer: Importer): void {
  const tokens = preprocess(text, importer.file);
  tokens.finish();
  const { modules, primitives } = outlineVerilog(tokens);
  const top = chooseTop(modules, importer);
  const { source } = top;
  const parameters: Bindings = new Map();
  for (const [name, value] of Object.entries(importer.options.parameters ?? {})) {
    if (typeof value !== "bigint" && !Number.isSafeInteger(value))
      throw new LatchworkError(
        `parameter "${name}" needs a whole number, not ${showHostValue(value)}`,
        undefined,
        source,
      );
    parameters.set(name, { ...integerLiteral(BigInt(value)), source });
  }
  const scope = new ModuleScope(
    { importer, tokens, modules, primitives },
    top,
    importer.builder.addTopScope(top.name, source),
    0,
  );
  const { parameterNames } = readModule(scope, { parameter: (name) => parameters.get(name), inout: () => undefined });
  refuseStrangers(parameters, parameterNames, "parameter", top, source);
}
