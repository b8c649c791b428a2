import { Cell } from "../../netlist/cells.js";
import type { Net } from "../../netlist/logic.js";
import { NameSpace, rangeText } from "../../netlist/names.js";
import type { Netlist } from "../../netlist/netlist.js";
import { type ScopeContents, splitByScope } from "../hierarchy.js";
import { waveformToText } from "../signal-attributes.js";
import { ModuleNames, portIdentifier, type Variable } from "./module-names.js";
import { SUPPORT_MODULES, type SupportModule } from "./support-modules.js";
import { identifier, writableName } from "./syntax.js";
import { CellWriter } from "./write-cells.js";

/** Verilator stops at these warnings, which are about style and are all true of any gate-level netlist. */
const STYLE_WARNINGS = ["UNOPTFLAT", "LATCH", "COMBDLY", "MULTIDRIVEN", "SYMRSVDWORD", "LITENDIAN"];

const WIRES_PER_LINE = 10;

const PREAMBLE = `// Written by Latchwork.
\`timescale 1ps / 1ps
// verilator timing_off
${STYLE_WARNINGS.map((warning) => `// verilator lint_off ${warning}\n`).join("")}`;

function declaration(names: ModuleNames, variable: Variable, isTop: boolean): string {
  const { id, nets, signal, isReg } = variable;
  const role = signal?.role;
  const waveform = waveformToText(signal?.waveform);
  const attribute =
    isTop && signal?.control
      ? `(* latchwork_control = "${signal.control}"${waveform ? `, latchwork_waveform = "${waveform}"` : ""} *) `
      : role === "feedback"
        ? "(* latchwork_feedback *) "
        : signal?.handshake
          ? `(* latchwork_handshake = "${signal.handshake}" *) `
          : "";
  const keywords = role === "input" || role === "output" ? `${role}${isReg ? " reg" : ""}` : isReg ? "reg" : "wire";
  const initial = isReg ? names.initialOf(variable) : undefined;
  return `${attribute}${keywords} ${signal?.signed ? "signed " : ""}${nets.length > 1 ? `${rangeText(signal ?? variable)} ` : ""}${id}${initial ? ` = ${initial}` : ""}`;
}

/** A module's text after its name. `moduleIds` holds the names of the modules of its children. */
function moduleText(
  netlist: Netlist,
  scopes: readonly ScopeContents[],
  scope: number,
  moduleIds: readonly string[],
  support: Set<SupportModule>,
): string {
  const { cells, children, ports } = scopes[scope];
  const names = new ModuleNames(netlist, scope, scopes[scope]);
  const named = [...names.variables];
  const instanceIds = children.map((child) => names.claim(netlist.scopes[child].name));
  for (const cell of cells) {
    if (netlist.kindOf(cell) === Cell.memory)
      for (const port of netlist.memoryPortsOf(cell).reads) names.declareOutputs(cell, port.data);
    else names.declareOutputs(cell, [...netlist.outputsOf(cell)]);
  }
  const connected = new Set<Net>();
  const outputs = children.map((child) =>
    scopes[child].ports.map((port) => (port.role === "input" ? undefined : names.childOutput(child, port, connected))),
  );
  const instances = children.flatMap((child, index) => {
    const connections = scopes[child].ports.map(
      (port, at) => `  .${portIdentifier(port)}(${outputs[index][at] ?? names.of(port.nets)})`,
    );
    return [
      `${moduleIds[child]} ${instanceIds[index]} (`,
      ...connections.map((line, at) => (at < connections.length - 1 ? `${line},` : line)),
      ");",
    ];
  });
  const writer = new CellWriter(netlist, names, support);
  for (const cell of cells) writer.write(cell);
  writer.finish();
  const copies = named.flatMap((variable) =>
    variable.signal!.role === "input" ? [] : [...names.copiesInto(variable)],
  );

  const isPlainWire = ({ signal, isReg, nets }: Variable): boolean => !signal && !isReg && nets.length === 1;
  const declared = names.variables
    .filter((each) => !isPlainWire(each))
    .map((each) => declaration(names, each, scope === 0));
  const internals = declared.slice(ports.length).map((line) => `${line};`);
  const plainWires = names.variables.filter(isPlainWire).map(({ id }) => id);
  for (let start = 0; start < plainWires.length; start += WIRES_PER_LINE)
    internals.push(`wire ${plainWires.slice(start, start + WIRES_PER_LINE).join(", ")};`);
  const paragraphs = [internals.concat(writer.declarations), instances, writer.statements, copies].filter(
    (lines) => lines.length > 0,
  );
  const header = ports.length === 0 ? "" : ` (\n  ${declared.slice(0, ports.length).join(",\n  ")}\n)`;
  return `${header};\n${paragraphs.map((lines) => `  ${lines.join("\n  ")}\n`).join("\n")}endmodule\n`;
}

/** Structural Verilog-2001 with the hierarchy and the user's names. Instances that came out alike share one module. */
export function* writeVerilog(netlist: Netlist): Generator<string> {
  const scopes = splitByScope(netlist);
  const moduleSpace = new NameSpace(Object.keys(SUPPORT_MODULES));
  const moduleIds = [identifier(moduleSpace.claim(writableName(netlist.name)))];
  const idsByText = new Map<string, string>();
  const support = new Set<SupportModule>();
  yield PREAMBLE;
  // Children before parents, but otherwise in the order of their making, so that the first variant keeps its name.
  const order: number[] = [];
  for (const pending = [0]; pending.length > 0;) {
    order.push(pending.pop()!);
    for (const child of scopes[order.at(-1)!].children) pending.push(child);
  }
  for (const scope of order.reverse()) {
    const { moduleName } = netlist.scopes[scope];
    const text = moduleText(netlist, scopes, scope, moduleIds, support);
    const known = scope === 0 ? undefined : idsByText.get(moduleName + text);
    moduleIds[scope] ??= known ?? identifier(moduleSpace.claim(writableName(moduleName)));
    if (known !== undefined) continue;
    if (scope > 0) idsByText.set(moduleName + text, moduleIds[scope]);
    yield `\nmodule ${moduleIds[scope]}${text}`;
  }
  for (const module of [...support].sort()) yield `\n${SUPPORT_MODULES[module]}\n`;
}
