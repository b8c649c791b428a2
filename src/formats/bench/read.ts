import { basename } from "node:path";
import { Cell, type CellKind } from "../../netlist/cells.js";
import { LatchworkError, plural, quote, type SourceLocation } from "../../netlist/errors.js";
import { Gates } from "../../netlist/gates.js";
import { patternToBits } from "../../netlist/integers.js";
import { checkLimit } from "../../netlist/limits.js";
import { HIGH, LOW, type Net } from "../../netlist/logic.js";
import { suggestNames } from "../../netlist/spelling.js";
import type { Importer } from "../importer.js";
import { NamedNets } from "../named-nets.js";

/** Each function's cell, and its number of inputs where that is fixed. */
const FUNCTIONS: ReadonlyMap<string, { kind: CellKind; count?: number }> = new Map([
  ["AND", { kind: Cell.and }],
  ["NAND", { kind: Cell.nand }],
  ["OR", { kind: Cell.or }],
  ["NOR", { kind: Cell.nor }],
  ["XOR", { kind: Cell.xor }],
  ["XNOR", { kind: Cell.xnor }],
  ["NOT", { kind: Cell.not, count: 1 }],
  ["BUF", { kind: Cell.buf, count: 1 }],
  ["BUFF", { kind: Cell.buf, count: 1 }],
  ["DFF", { kind: Cell.flipFlop, count: 1 }],
]);

const PORT = /^(INPUT|OUTPUT)\s*\(\s*([^\s(),=]+)\s*\)$/i;
const GATE = /^([^\s(),=]+)\s*=\s*(\w+)\s*(?:0x([\da-fA-F]+)\s*)?(?:\(([^()=]*)\))?$/;
/** A whole line that holds a gate of up to four inputs and nothing else, as nearly all do. It saves taking it apart. */
const PLAIN_GATE = new RegExp(
  "NAME *= *([A-Z]+)\\(NAME(?:, *NAME)?(?:, *NAME)?(?:, *NAME)?\\)\\n".replaceAll("NAME", "([^\\s(),=#]+)"),
  "y",
);
const FORM = "Each line is INPUT(a), OUTPUT(y) or y = GATE(a, b).";

class BenchReader {
  private readonly scope: number;
  private readonly nets: NamedNets;
  private readonly inverses: Map<Net, Net> = new Map();
  private hasOutput: boolean = false;

  constructor(private readonly importer: Importer) {
    const { builder, file } = importer;
    const name = basename(file).replace(/\.bench(\.gz)?$/i, "") || "top";
    this.scope = builder.addTopScope(name, { file, line: 0 });
    this.nets = new NamedNets(builder, this.scope);
  }

  read(text: string): void {
    const { file } = this.importer;
    for (let start = 0, line = 1; start < text.length; line++) {
      PLAIN_GATE.lastIndex = start;
      const plain = PLAIN_GATE.exec(text) as (string | undefined)[] | null;
      if (plain && FUNCTIONS.has(plain[2]!)) {
        let end = 4;
        while (plain[end] !== undefined) end++;
        this.addGate(plain[1]!, plain[2]!, plain.slice(3, end) as string[], { file, line });
        start = PLAIN_GATE.lastIndex;
        continue;
      }
      const end = text.indexOf("\n", start) + 1 || text.length;
      const statement = text.slice(start, end).split("#", 1)[0].trim();
      if (statement !== "") this.readStatement(statement, { file, line });
      start = end;
    }
    if (!this.hasOutput) throw new LatchworkError("this file declares no output", FORM, { file, line: 0 });
    this.nets.finish();
  }

  private readStatement(statement: string, source: SourceLocation): void {
    const { nets, scope } = this;
    const { builder } = this.importer;
    const gate = GATE.exec(statement);
    if (!gate) return this.readPort(statement, source);
    const [, output, given] = gate;
    const [table, written] = gate.slice(3) as (string | undefined)[];
    // ABC writes every flip-flop with four controls, all tied off.
    const isPlainDff = /^DFFRSE$/i.test(given) && /(,\s*gnd\s*){4}$/.test(written ?? "");
    const list = isPlainDff ? written!.split(",")[0] : written;
    const type = isPlainDff ? "DFF" : given.toUpperCase();
    if (list === undefined && (type === "VDD" || type === "GND"))
      return builder.connect(nets.net(output, source), type === "VDD" ? HIGH : LOW, source);
    if (table === undefined ? !FUNCTIONS.has(type) : type !== "LUT")
      throw new LatchworkError(`unknown gate ${quote(given)}`, suggestNames(type, FUNCTIONS.keys(), "gates"), source);
    const names = (list ?? "").split(",").map((each) => each.trim());
    if (names.some((each) => each === "" || /\s/.test(each)))
      throw new LatchworkError(`cannot read the inputs of ${quote(statement)}`, FORM, source);
    if (table === undefined) return this.addGate(output, type, names, source);
    const inputs = names.map((each) => nets.net(each, source));
    const rows = patternToBits(BigInt(`0x${table}`), checkLimit("width", 2 ** inputs.length, source));
    const sink = nets.net(output, source);
    builder.connect(sink, new Gates(builder, { scope, source }, this.inverses).select(inputs, rows), source);
  }

  private readPort(statement: string, source: SourceLocation): void {
    const port = PORT.exec(statement);
    if (!port) throw new LatchworkError(`cannot read ${quote(statement)}`, FORM, source);
    const role = port[1].toLowerCase() as "input" | "output";
    this.nets.addPort(role, port[2], source);
    this.hasOutput ||= role === "output";
  }

  private addGate(output: string, type: string, names: readonly string[], source: SourceLocation): void {
    const { nets, importer } = this;
    const { kind, count = names.length } = FUNCTIONS.get(type)!;
    if (names.length !== count)
      throw new LatchworkError(`${type} takes ${plural(count, "input")}, not ${names.length}`, undefined, source);
    const inputs: Net[] = kind === Cell.flipFlop ? [LOW, LOW, importer.implicitClock()] : [];
    for (let index = 0; index < count; index++) inputs.push(nets.net(names[index], source));
    const net = kind === Cell.flipFlop ? nets.register(output, source) : nets.net(output, source);
    importer.builder.addCell(kind, inputs, [net], { scope: this.scope, source });
  }
}

/** The ISCAS and ITC benchmark format. Its flip-flops share a clock that it does not name. */
export function readBench(text: string, importer: Importer): void {
  new BenchReader(importer).read(text);
}
