import { Cell, CellFlag } from "../../netlist/cells.js";
import { LatchworkError, quote, type SourceLocation } from "../../netlist/errors.js";
import { Gates } from "../../netlist/gates.js";
import { checkLimit } from "../../netlist/limits.js";
import { LOW, type Net, UNKNOWN } from "../../netlist/logic.js";
import type { Importer } from "../importer.js";
import { chooseTop } from "../module-tree.js";
import { NamedNets } from "../named-nets.js";
import { controlFromText } from "../signal-attributes.js";
import { CellUse } from "../yosys-cells/cell-use.js";
import { findRecipe } from "../yosys-cells/recipes.js";
import { buildCover } from "./cover.js";
import { type Command, type Model, outlineBlif, PORT_NOTE } from "./outline.js";

/** Commands that say nothing of the logic. */
const IGNORED =
  /^\.(attr|cname|param|area|delay|cycle|clock_event|wire|wire_load_slope|(default_)?(input_arrival|output_required|input_drive|output_load|max_input_load))$/;

const LATCH_FORM = "Write .latch INPUT OUTPUT [re|fe|ah|al CLOCK] [0|1|2|3].";

interface PortNote {
  readonly name: string;
  readonly bits: readonly string[];
  readonly kind: string;
}

/** Flattens one instance of a model. */
class ModelReader {
  private readonly nets: NamedNets;
  private readonly inverses: Map<Net, Net> = new Map();
  /** By the name of each bit. */
  private readonly notes: Map<string, PortNote> = new Map();
  private readonly directions: Map<string, "input" | "output"> = new Map();
  private instanceCount: number = 0;

  constructor(
    private readonly importer: Importer,
    private readonly models: ReadonlyMap<string, Model>,
    private readonly scope: number,
  ) {
    this.nets = new NamedNets(importer.builder, scope);
  }

  read({ commands }: Model): void {
    for (const command of commands) {
      const [keyword, ...names] = command.words;
      const { source } = command;
      if (keyword === ".names" && names.length > 0) this.readNames(names, command);
      else if (keyword === ".inputs" || keyword === ".outputs")
        for (const name of names) this.addPort(keyword === ".inputs" ? "input" : "output", name, source);
      else if (keyword === ".clock") for (const name of names) this.addPort("input", name, source);
      else if (keyword === ".latch") this.readLatch(names, source);
      else if ((keyword === ".subckt" || keyword === ".gate") && names.length > 0)
        this.readInstance(names[0], names.slice(1), source);
      else if (keyword === ".conn" && names.length === 2)
        this.importer.builder.connect(this.nets.net(names[1], source), this.nets.net(names[0], source), source);
      else if (keyword === `.${PORT_NOTE}`) this.readNote(names, source);
      else if (!IGNORED.test(keyword))
        throw new LatchworkError(
          `cannot read the command ${quote(command.words.join(" "))}`,
          "We read .names, .latch, .subckt and .conn.",
          source,
        );
    }
    this.nets.finish();
  }

  private readNote([name, width, kind]: readonly string[], source: SourceLocation): void {
    if (!/^[1-9]\d*$/.test(width ?? ""))
      throw new LatchworkError("this note on a port is damaged", "Remove the line.", source);
    this.importer.spend(checkLimit("width", Number(width), source), source);
    const bits = width === "1" ? [name] : Array.from({ length: Number(width) }, (_, bit) => `${name}[${bit}]`);
    for (const bit of bits) this.notes.set(bit, { name, bits, kind });
  }

  private addPort(role: "input" | "output", name: string, source: SourceLocation): void {
    if (!this.directions.has(name)) this.directions.set(name, role);
    const note = this.notes.get(name);
    if (!note) return this.nets.addPort(role, name, source);
    const control = role === "input" && note.bits.length === 1 ? controlFromText(note.kind) : undefined;
    if (name === note.bits[0])
      this.nets.addPort(role, note.name, source, { control, signed: note.kind === "signed" }, note.bits);
  }

  private readNames(names: readonly string[], command: Command): void {
    const { builder } = this.importer;
    const { source } = command;
    const inputs = names.map((name) => this.nets.net(name, source));
    const output = inputs.pop()!;
    builder.connect(
      output,
      buildCover(new Gates(builder, { scope: this.scope, source }, this.inverses), inputs, command),
      source,
    );
  }

  private readLatch(words: readonly string[], source: SourceLocation): void {
    const [input, output, ...rest] = words;
    const initial = rest.length % 2 === 1 ? rest.pop()! : "3";
    const [type = "re", clock = "NIL"] = rest;
    if (words.length < 2 || rest.length > 2 || !/^[0-3]$/.test(initial) || !/^(re|fe|ah|al)$/.test(type))
      throw new LatchworkError("cannot read this .latch", LATCH_FORM, source);
    const pins = [
      LOW,
      LOW,
      clock === "NIL" ? this.importer.implicitClock() : this.nets.net(clock, source),
      this.nets.net(input, source),
    ];
    const site = {
      scope: this.scope,
      source,
      flags: type === "fe" || type === "al" ? CellFlag.invertedClock : 0,
      initial: Math.min(Number(initial), UNKNOWN),
    };
    this.importer.builder.addCell(
      type.endsWith("e") ? Cell.flipFlop : Cell.latch,
      pins,
      [this.nets.register(output, source)],
      site,
    );
  }

  private readInstance(type: string, connections: readonly string[], source: SourceLocation): void {
    const { builder } = this.importer;
    const pins = new Map(
      connections.map((connection) => {
        const [, pin, net] = /^([^=]+)=(.+)$/.exec(connection) ?? [];
        if (!pin) throw new LatchworkError(`${quote(connection)} is not a connection`, "Write PIN=NET.", source);
        return [pin, [this.nets.net(net, source)]];
      }),
    );
    const recipe = type.startsWith("$_") ? findRecipe(type) : undefined;
    if (recipe)
      return new CellUse(
        builder,
        { type, pins, parameters: new Map(), site: { scope: this.scope, source } },
        this.inverses,
      ).build(recipe);
    const model = this.models.get(type);
    const name = `${type}$${this.instanceCount++}`;
    if (!model && this.importer.libraryCells.placeByName(type, { name, parent: this.scope, source }, pins)) return;
    if (!model)
      throw new LatchworkError(
        `"${type}" is neither a model in this file nor one of Yosys's gates`,
        `Write the file with its cells as .names tables. ${this.importer.libraryCells.cure(type)}`,
        source,
      );
    const child = new ModelReader(
      this.importer,
      this.models,
      builder.addScope({ name, moduleName: type, parent: this.scope, source }),
    );
    child.read(model);
    for (const [pin, [outer]] of pins) {
      const direction = child.directions.get(pin);
      if (!direction) throw new LatchworkError(`model "${type}" has no port "${pin}"`, undefined, source);
      const inner = child.nets.net(pin, source);
      builder.connect(direction === "input" ? inner : outer, direction === "input" ? outer : inner, source);
    }
  }
}

/** The Berkeley Logic Interchange Format. */
export function readBlif(text: string, importer: Importer): void {
  const models = outlineBlif(text, importer);
  const top = chooseTop(models, importer);
  new ModelReader(importer, models, importer.builder.addTopScope(top.name, top.source)).read(top);
  importer.adoptIdleClock();
}
