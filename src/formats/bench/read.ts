import { basename } from "node:path";
import { Cell, type CellKind } from "../../netlist/cells.js";
import { LatchworkError, plural, quote } from "../../netlist/errors.js";
import { Gates } from "../../netlist/gates.js";
import { patternToBits } from "../../netlist/integers.js";
import { checkLimit } from "../../netlist/limits.js";
import { HIGH, LOW, type Net } from "../../netlist/logic.js";
import { suggestNames } from "../../netlist/spelling.js";
import type { Importer } from "../importer.js";
import { NamedNets } from "../named-nets.js";
import { linesOf } from "../read-file.js";

/** Each function's cell, and its number of inputs where that is fixed. */
const FUNCTIONS: ReadonlyMap<string, readonly [CellKind, number?]> = new Map<string, readonly [CellKind, number?]>([
  ["AND", [Cell.and]],
  ["NAND", [Cell.nand]],
  ["OR", [Cell.or]],
  ["NOR", [Cell.nor]],
  ["XOR", [Cell.xor]],
  ["XNOR", [Cell.xnor]],
  ["NOT", [Cell.not, 1]],
  ["BUF", [Cell.buf, 1]],
  ["BUFF", [Cell.buf, 1]],
  ["DFF", [Cell.flipFlop, 1]],
]);

const PORT = /^(INPUT|OUTPUT)\s*\(\s*([^\s(),=]+)\s*\)$/i;
const GATE = /^([^\s(),=]+)\s*=\s*(\w+)\s*(?:0x([\da-fA-F]+)\s*)?(?:\(([^()=]*)\))?$/;
const FORM = "Each line is INPUT(a), OUTPUT(y) or y = GATE(a, b).";

/** The ISCAS and ITC benchmark format. Its flip-flops share a clock that it does not name. */
export function readBench(text: string, importer: Importer): void {
  const { builder, file } = importer;
  const name = basename(file).replace(/\.bench(\.gz)?$/i, "") || "top";
  const scope = builder.addTopScope(name, { file, line: 0 });
  const nets = new NamedNets(builder, scope);
  const inverses = new Map<Net, Net>();
  let hasOutput = false;
  for (const [whole, line] of linesOf(text)) {
    const statement = whole.split("#", 1)[0].trim();
    if (statement === "") continue;
    const source = { file, line };
    const gate = GATE.exec(statement);
    if (!gate) {
      const port = PORT.exec(statement);
      if (!port) throw new LatchworkError(`cannot read ${quote(statement)}`, FORM, source);
      const role = port[1].toLowerCase() as "input" | "output";
      nets.addPort(role, port[2], source);
      hasOutput ||= role === "output";
      continue;
    }
    const [, output, given] = gate;
    const [table, written] = gate.slice(3) as (string | undefined)[];
    // ABC writes every flip-flop with four controls, all tied off.
    const isPlainDff = /^DFFRSE$/i.test(given) && /(,\s*gnd\s*){4}$/.test(written ?? "");
    const list = isPlainDff ? written!.split(",")[0] : written;
    const type = isPlainDff ? "DFF" : given.toUpperCase();
    if (list === undefined && (type === "VDD" || type === "GND")) {
      builder.connect(nets.net(output, source), type === "VDD" ? HIGH : LOW, source);
      continue;
    }
    const isTable = type === "LUT" && table !== undefined;
    const [kind, count] = isTable ? [Cell.mux] : (table === undefined && FUNCTIONS.get(type)) || [];
    if (kind === undefined)
      throw new LatchworkError(`unknown gate ${quote(given)}`, suggestNames(type, FUNCTIONS.keys(), "gates"), source);
    const names = (list ?? "").split(",").map((each) => each.trim());
    if (names.some((each) => each === "" || /\s/.test(each)))
      throw new LatchworkError(`cannot read the inputs of ${quote(statement)}`, FORM, source);
    if (count !== undefined && names.length !== count)
      throw new LatchworkError(`${type} takes ${plural(count, "input")}, not ${names.length}`, undefined, source);
    const inputs = names.map((each) => nets.net(each, source));
    if (isTable) {
      const rows = patternToBits(BigInt(`0x${table}`), checkLimit("width", 2 ** inputs.length, source));
      builder.connect(
        nets.net(output, source),
        new Gates(builder, { scope, source }, inverses).select(inputs, rows),
        source,
      );
    } else if (kind === Cell.flipFlop)
      builder.addCell(kind, [LOW, LOW, importer.implicitClock(), inputs[0]], [nets.register(output, source)], {
        scope,
        source,
      });
    else builder.addCell(kind, inputs, [nets.net(output, source)], { scope, source });
  }
  if (!hasOutput) throw new LatchworkError("this file declares no output", FORM, { file, line: 0 });
  nets.finish();
}
