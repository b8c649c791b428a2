import { LatchworkError } from "../../../netlist/errors.js";
import { IntList } from "../../../netlist/int-list.js";
import { addModule, type ModuleOutline, noteUse, type Use } from "../../module-tree.js";
import { findRecipe } from "../../yosys-cells/recipes.js";
import { Token } from "./lexer.js";
import { parseProcess, parseStatement, type Process, type Statement } from "./parse-statement.js";
import { Cursor, type Settings, type TokenList } from "./tokens.js";

/** A module's items, sorted into the order in which they must be read. Numbers are positions of tokens. */
export interface VerilogModule extends ModuleOutline {
  readonly settings: Settings;
  /** Just after the module's name. */
  readonly header: number;
  readonly parameters: IntList;
  readonly declarations: IntList;
  /** Continuous assignments, gates and instances. */
  readonly structure: IntList;
  readonly processes: Process[];
  readonly initials: Statement[];
  /** Why it cannot be read. That matters only if it is used. */
  failure?: LatchworkError;
}

const DECLARATION = /^(input|output|inout|wire|tri|reg|integer|supply[01])$/;
const GATE = /^(n?and|n?or|xn?or|not|buf|(buf|not)if[01])$/;
const SWITCH = /^(r?[npc]mos|r?tran(if[01])?|trireg|pullup|pulldown|tri[01]|tri(and|or)|w(and|or))$/;
const BEHAVIOURAL = /^(generate|genvar|for|if|case|function|task|defparam|real|realtime|time|event)$/;

function transistorError(cursor: Cursor): LatchworkError {
  const problem = `"${cursor.text}" describes transistors or drive strengths, and only gates are simulated`;
  return new LatchworkError(
    problem,
    "Replace it by gates, or by a flip-flop such as: always @(posedge CK) Q <= D;",
    cursor.source,
  );
}

/** How many instances `type name [7:0]` makes. One that needs parameters to tell is counted when it is flattened. */
function plainArraySize({ tokens, position }: Cursor): number {
  if (tokens.textAt(position + 2) !== "[" || tokens.textAt(position + 6) !== "]") return 1;
  return Math.abs(Number(tokens.textAt(position + 3)) - Number(tokens.textAt(position + 5))) + 1 || 1;
}

function readItem(cursor: Cursor, module: VerilogModule, uses: Map<string, Use>): void {
  const { symbol, text, position, kind } = cursor;
  const isName = kind === Token.name;
  if (symbol === "assign" || GATE.test(symbol)) module.structure.push(position);
  else if (DECLARATION.test(symbol) || (isName && text === "logic")) module.declarations.push(position);
  else if (/^(parameter|localparam|specparam)$/.test(symbol)) module.parameters.push(position);
  else if (symbol === "always" || (isName && /^always_(ff|comb|latch)$/.test(text)))
    return void module.processes.push(parseProcess(cursor));
  else if (cursor.accept("initial")) return void module.initials.push(parseStatement(cursor));
  else if (symbol === "specify") return cursor.skipPast("endspecify");
  else if (isName) {
    module.structure.push(position);
    noteUse(uses, text, cursor.source, plainArraySize(cursor));
  } else if (SWITCH.test(symbol)) throw transistorError(cursor);
  else if (BEHAVIOURAL.test(symbol)) throw cursor.behavioural(`"${symbol}"`);
  else if (symbol !== ";")
    throw cursor.unexpected(
      kind === Token.end || symbol === "module" ? '"endmodule"' : "a declaration, an assignment or an instance",
    );
  cursor.skipPast(";");
}

/** From the keyword `module` to after `endmodule`. */
function outlineModule(outer: Cursor): VerilogModule {
  const { tokens, source, position: start } = outer;
  const isMarkedTop = /^(\d+'[bdh])?0*1$/.test(outer.attribute("top") ?? "");
  outer.take();
  const name = outer.name();
  const cursor = new Cursor(tokens, outer.position, name);
  const uses = new Map<string, Use>();
  const lists = {
    parameters: new IntList(),
    declarations: new IntList(),
    structure: new IntList(),
    processes: [],
    initials: [],
  };
  const module: VerilogModule = {
    name,
    source,
    isMarkedTop,
    uses,
    size: 0,
    settings: tokens.settings.get(start)!,
    header: cursor.position,
    ...lists,
  };
  try {
    cursor.skipPast(";");
    while (cursor.symbol !== "endmodule") readItem(cursor, module, uses);
  } catch (error) {
    if (!(error instanceof LatchworkError)) throw error;
    module.failure = error;
  }
  outer.position = cursor.position;
  // The rest of a module that cannot be read still shows which others are not the top.
  for (; !outer.accept("endmodule"); outer.position++) {
    if (outer.kind === Token.end || outer.symbol === "module") throw module.failure ?? outer.unexpected('"endmodule"');
    const looksLikeInstance =
      outer.kind === Token.name &&
      (tokens.kindAt(outer.position + 1) === Token.name || tokens.textAt(outer.position + 1) === "#");
    if (looksLikeInstance && outer.text !== name) noteUse(uses, outer.text, outer.source);
  }
  if (outer.accept(":")) outer.name();
  return { ...module, size: outer.position - start };
}

export function outlineVerilog(tokens: TokenList): { modules: Map<string, VerilogModule>; primitives: Set<string> } {
  const modules = new Map<string, VerilogModule>();
  const primitives = new Set<string>();
  for (const cursor = new Cursor(tokens, 0); cursor.kind !== Token.end;) {
    if (cursor.accept("primitive")) {
      primitives.add(cursor.name());
      cursor.skipPast("endprimitive");
    } else if (cursor.symbol === "module" || cursor.symbol === "macromodule") {
      const module = outlineModule(cursor);
      if (!findRecipe(module.name)) addModule(modules, module);
    } else if (!cursor.accept(";")) throw cursor.unexpected('"module"');
  }
  return { modules, primitives };
}
