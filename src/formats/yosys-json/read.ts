import type { CellSite } from "../../netlist/builder.js";
import { Cell } from "../../netlist/cells.js";
import { LatchworkError, plural, type SourceLocation } from "../../netlist/errors.js";
import { checkLimit } from "../../netlist/limits.js";
import { CONSTANT_NETS, LOGIC_LETTERS, type Net } from "../../netlist/logic.js";
import type { Signal } from "../../netlist/netlist.js";
import type { Importer } from "../importer.js";
import { chooseTop } from "../module-tree.js";
import { controlFromText, handshakeFromText, waveformFromText } from "../signal-attributes.js";
import { CellUse } from "../yosys-cells/cell-use.js";
import { findRecipe, yosysCure } from "../yosys-cells/recipes.js";
import { Entry } from "./entry.js";
import { JsonCursor } from "./json-cursor.js";
import { type JsonModule, outlineJson } from "./outline.js";
import { SavedExtras } from "./saved-extras.js";

interface JsonFile {
  readonly importer: Importer;
  readonly cursor: JsonCursor;
  readonly modules: ReadonlyMap<string, JsonModule>;
}

/** What an instance's parent connects to its ports. */
interface Outside {
  readonly pins: ReadonlyMap<string, readonly Net[]>;
  readonly source: SourceLocation;
}

/** Flattens one instance of a module. */
class InstanceReader {
  private readonly nets: Map<number, Net> = new Map();
  /** Each port's position among the builder's signals. */
  private readonly ports: Map<string, number> = new Map();
  private readonly inverses: Map<Net, Net> = new Map();
  /** A bus that we saved is a run of cells, one for each driver. */
  private bus: { net: Net; drivers: Net[]; site: CellSite } | undefined;
  private readonly saved: SavedExtras | undefined;

  constructor(
    private readonly file: JsonFile,
    private readonly module: JsonModule,
    private readonly scope: number,
  ) {
    this.saved = SavedExtras.of(file.importer.builder, scope, module.attributes);
  }

  read(outside?: Outside): void {
    this.forEach("ports", "port", (name, port) => this.readPort(name, port, outside));
    const stranger = [...(outside?.pins.keys() ?? [])].find((pin) => !this.ports.has(pin));
    if (stranger !== undefined)
      throw new LatchworkError(`module "${this.module.name}" has no port "${stranger}"`, undefined, outside?.source);
    this.forEach("netnames", "net", (name, entry) => this.readNetName(name, entry));
    this.forEach("cells", "cell", (name, cell) => this.readCell(name, cell));
    this.endBus();
  }

  private endBus(): void {
    if (this.bus) this.file.importer.builder.addCell(Cell.bus, this.bus.drivers, [this.bus.net], this.bus.site);
    this.bus = undefined;
  }

  private forEach(section: string, noun: string, read: (name: string, entry: Entry) => void): void {
    const bookmark = this.module.sections.get(section);
    const cursor = bookmark && this.file.cursor.at(bookmark);
    cursor?.members((name) => {
      const { source } = cursor;
      read(name, new Entry(cursor.value(), `${noun} "${name}"`, source));
    });
  }

  private netsOf(entry: Entry, member: string): Net[] {
    const bits = entry.list(member);
    checkLimit("width", bits.length, entry.source);
    return bits.map((bit) => {
      if (typeof bit === "string" && /^[01xz]$/.test(bit)) return LOGIC_LETTERS.indexOf(bit);
      if (typeof bit !== "number")
        throw entry.error(`has something in "${member}" that is neither a net's number nor a constant`);
      if (!this.nets.has(bit)) this.nets.set(bit, this.file.importer.builder.addNet());
      return this.nets.get(bit)!;
    });
  }

  private signalOf(name: string, entry: Entry): Signal {
    const numbering = {
      offset: entry.number("offset"),
      ascending: Boolean(entry.number("upto")),
      signed: Boolean(entry.number("signed")),
    };
    return {
      name,
      scope: this.scope,
      role: "wire",
      nets: this.netsOf(entry, "bits"),
      source: entry.source,
      ...numbering,
    };
  }

  private readPort(name: string, port: Entry, outside: Outside | undefined): void {
    const { builder, inouts } = this.file.importer;
    const direction = port.string("direction");
    if (direction !== "input" && direction !== "output" && direction !== "inout")
      throw port.error(`has the direction "${direction}"`);
    if (this.ports.has(name)) throw port.error("is listed twice");
    const outer = outside?.pins.get(name) ?? [];
    const bits = port.list("bits");
    if (outer.length > 0 && outer.length !== bits.length) {
      throw new LatchworkError(
        `port "${name}" of "${this.module.name}" has ${plural(bits.length, "bit")}, but is given ${outer.length}`,
        undefined,
        outside?.source,
      );
    }
    // Drivers on both sides of a bidirectional port must meet on one net.
    if (direction === "inout")
      outer.forEach(
        (net, bit) => typeof bits[bit] === "number" && !this.nets.has(bits[bit]) && this.nets.set(bits[bit], net),
      );
    const signal = this.signalOf(name, port);
    outer.forEach((net, bit) => {
      if (direction === "input") builder.connect(signal.nets[bit], net, outside?.source);
      else if (net !== signal.nets[bit] && net >= CONSTANT_NETS)
        builder.connect(net, signal.nets[bit], outside?.source);
    });
    this.ports.set(name, signal.nets.length === 0 ? -1 : builder.signals.length);
    if (signal.nets.length === 0) return;
    if (direction === "inout" && !outside) inouts.push(builder.signals.length);
    builder.signals.push({ ...signal, role: direction === "inout" ? "wire" : direction });
  }

  private readNetName(name: string, entry: Entry): void {
    const { builder } = this.file.importer;
    const attributes = entry.child("attributes");
    const signal = this.signalOf(name, entry);
    const initial = attributes.constant("init");
    if (typeof initial === "object")
      signal.nets.forEach((net, bit) => initial[bit] <= 1 && builder.setInitial(net, initial[bit]));
    const saved = this.saved?.signal(attributes);
    const handshake = handshakeFromText(attributes.text("latchwork_handshake"));
    const port = this.ports.get(name);
    if (port !== undefined) {
      if (port < 0) return;
      const { role, nets, source } = builder.signals[port];
      const control =
        role === "input" && nets.length === 1 ? controlFromText(attributes.text("latchwork_control")) : undefined;
      Object.assign(builder.signals[port], {
        control,
        ...(handshake && { handshake }),
        waveform: waveformFromText(attributes.text("latchwork_waveform"), entry.source),
        labels: saved?.labels,
        implicit: saved?.implicit,
        ...(role === "output" && attributes.number("latchwork_bidirectional") === 1 && { bidirectional: true }),
        source: saved ? saved.source : source,
      });
    } else if (signal.nets.length > 0 && !entry.number("hide_name")) {
      // Only the "ports" section says what the module's own ports are.
      const isFalsePort = saved?.scope === this.scope && (saved.role === "input" || saved.role === "output");
      builder.signals.push({
        ...signal,
        ...(attributes.number("latchwork_feedback") ? { role: "feedback" } : {}),
        ...(isFalsePort ? {} : saved),
        ...(handshake && { handshake }),
      });
    }
  }

  private readCell(name: string, cell: Entry): void {
    const { importer, modules } = this.file;
    const type = cell.string("type");
    const [connections, given, attributes] = [
      cell.child("connections"),
      cell.child("parameters"),
      cell.child("attributes"),
    ];
    const pins = new Map(connections.names().map((pin) => [pin, this.netsOf(connections, pin)]));
    const { source } = cell;
    const module = modules.get(type);
    if (module) {
      const scope = importer.builder.addScope({ name, moduleName: type, parent: this.scope, source });
      return new InstanceReader(this.file, module, scope).read({ pins, source });
    }
    const recipe = findRecipe(type);
    if (!recipe) {
      if (importer.libraryCells.placeByName(type, { name, parent: this.scope, source }, pins)) return;
      const cure = type.startsWith("$")
        ? yosysCure(importer.file, undefined)
        : `Include that module's definition when the file is written. ${importer.libraryCells.cure(type)}`;
      throw new LatchworkError(
        `cell "${name}" is a ${type}, which is neither defined in the file nor a cell that we read`,
        cure,
        source,
      );
    }
    const site = this.saved?.cellSite(attributes) ?? {
      scope: this.scope,
      source,
      details: name.startsWith("$") ? undefined : { name },
    };
    const [driver, bus] = [pins.get("A")?.[0], pins.get("Y")?.[0]];
    if (bus !== this.bus?.net) this.endBus();
    if (attributes.number("latchwork_bus") && driver !== undefined && bus !== undefined) {
      return void (this.bus ??= { net: bus, drivers: [], site }).drivers.push(driver);
    }
    const parameters = new Map(given.names().map((parameter) => [parameter, given.constant(parameter)!]));
    for (const key of attributes.names())
      if (/^latchwork_[A-Z]/.test(key)) parameters.set(key.slice("latchwork_".length), attributes.constant(key)!);
    new CellUse(importer.builder, { type, site, pins, parameters }, this.inverses).build(recipe);
  }
}

/** Yosys's JSON netlist, which is also our own saved form. */
export function readYosysJson(text: string, importer: Importer): void {
  const cursor = new JsonCursor(text, importer.file);
  const modules = outlineJson(cursor);
  const top = chooseTop(modules, importer);
  const scope = importer.builder.addTopScope(top.name, top.source);
  importer.hasMarkedClocks = Boolean(top.attributes.number("latchwork_clocks_marked"));
  new InstanceReader({ importer, cursor, modules }, top, scope).read();
}
