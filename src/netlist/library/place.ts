// An instance of a library cell is a scope that holds the cell's function as our own gates. The engines and the writers
// then need to know nothing of libraries, while timing takes the scope as one cell.
import type { CellSite, NetlistBuilder } from "../builder.js";
import { Cell, CellFlag, type CellKind } from "../cells.js";
import { LatchworkError } from "../errors.js";
import { HIGH, LOW, type Net, UNKNOWN } from "../logic.js";
import type { BooleanFunction, LibraryCell, LibraryStorage } from "./library.js";

class FunctionBuilder {
  private readonly named: Map<string, Net | undefined> = new Map();

  constructor(
    private readonly builder: NetlistBuilder,
    private readonly cell: LibraryCell,
    private readonly pins: readonly Net[],
    private readonly site: CellSite,
  ) {}

  build(): void {
    const { builder, cell, pins, site } = this;
    const states = cell.storage.map((storage) => this.declare(storage));
    cell.storage.forEach((storage, index) => this.store(storage, states[index]));
    cell.pins.forEach((pin, index) => {
      if (!pin.isOutput) return;
      if (!pin.function) builder.addCell(Cell.buf, [UNKNOWN], [pins[index]], site);
      else if (!pin.floatsWhen) builder.addCell(...this.lastGate(pin.function), [pins[index]], site);
      else builder.addCell(Cell.triState, [this.inverse(pin.floatsWhen), this.net(pin.function)], [pins[index]], site);
    });
  }

  private gate(kind: CellKind, ...inputs: Net[]): Net {
    return this.builder.addGate(kind, inputs, this.site);
  }

  private lastGate(formula: BooleanFunction): [kind: CellKind, inputs: Net[]] {
    const isInverted = formula.operation === "not";
    const inner = isInverted ? formula.operand : formula;
    if (!("operands" in inner)) return [isInverted ? Cell.not : Cell.buf, [this.net(inner)]];
    // Each inverting kind follows its plain one in the cell table.
    return [(Cell[inner.operation] + Number(isInverted)) as CellKind, inner.operands.map((each) => this.net(each))];
  }

  private inverse(formula: BooleanFunction): Net {
    return this.net(formula.operation === "not" ? formula.operand : { operation: "not", operand: formula });
  }

  private net(formula: BooleanFunction | undefined): Net {
    if (!formula) return LOW;
    if (formula.operation === "constant") return formula.value;
    if (formula.operation === "name") return this.once(formula.name, () => this.lookUp(formula.name));
    const make = (): Net => this.builder.addGate(...this.lastGate(formula), this.site);
    return formula.operation === "not" && formula.operand.operation === "name"
      ? this.once(`!${formula.operand.name}`, make)
      : make();
  }

  private once(key: string, make: () => Net): Net {
    const { named, cell } = this;
    if (!named.has(key)) named.set(key, undefined).set(key, make());
    const net = named.get(key);
    if (net !== undefined) return net;
    throw new LatchworkError(
      `in cell "${cell.name}", the function of "${key}" depends on itself`,
      undefined,
      cell.source,
    );
  }

  private lookUp(name: string): Net {
    const { cell } = this;
    const inverted = cell.storage.find((storage) => storage.inverse === name);
    if (inverted) return this.inverseState(inverted);
    const index = cell.pins.findIndex((pin) => pin.name === name);
    if (index >= 0 && !cell.pins[index].isOutput) return this.pins[index];
    const formula = cell.pins[index]?.function ?? cell.internals.get(name);
    return formula ? this.net(formula) : UNKNOWN;
  }

  private declare({ state }: LibraryStorage): Net {
    const { builder, site } = this;
    const net = this.once(state, () => builder.addNet());
    builder.signals.push({ name: state, scope: site.scope, role: "register", nets: [net], source: site.source });
    return net;
  }

  private store({ isLatch, clock, data, clear, preset, whenBoth }: LibraryStorage, state: Net): void {
    // In our own cells clear beats preset.
    const clears =
      clear && preset && whenBoth[0] === HIGH
        ? this.gate(Cell.and, this.net(clear), this.inverse(preset))
        : this.net(clear);
    const isInverted = clock.operation === "not";
    const pins = [clears, this.net(preset), this.net(isInverted ? clock.operand : clock), this.net(data)];
    const flags = CellFlag.placed | (isInverted ? CellFlag.invertedClock : 0);
    this.builder.addCell(isLatch ? Cell.latch : Cell.flipFlop, pins, [state], { ...this.site, flags });
  }

  private inverseState({ state, clear, preset, whenBoth }: LibraryStorage): Net {
    const stored = this.named.get(state)!;
    if (!clear || !preset || whenBoth[1] !== (whenBoth[0] ?? LOW)) return this.gate(Cell.not, stored);
    return whenBoth[1] === LOW
      ? this.gate(Cell.nor, stored, this.gate(Cell.and, this.net(clear), this.net(preset)))
      : this.gate(Cell.nand, stored, this.gate(Cell.nand, this.net(clear), this.net(preset)));
  }
}

/** Fills the instance's scope. `pins` has a net for each of the cell's pins. */
export function placeLibraryCell(
  builder: NetlistBuilder,
  scope: number,
  cell: LibraryCell,
  pins: readonly Net[],
): void {
  const { source } = builder.scopes[scope];
  for (const [name, { pins: bits, offset }] of cell.ports) {
    const role = cell.pins[bits[0]].isOutput ? "output" : "input";
    const nets = bits.map((pin) => pins[pin]);
    builder.signals.push(offset ? { name, scope, role, nets, source, offset } : { name, scope, role, nets, source });
  }
  new FunctionBuilder(builder, cell, pins, { scope, source, flags: CellFlag.placed }).build();
}
