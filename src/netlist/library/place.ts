// An instance of a library cell is a scope that holds the cell's function as our own gates. The engines and the writers
// then need to know nothing of libraries, while timing takes the scope as one cell.
import type { NetlistBuilder } from "../builder.js";
import { Cell, CellFlag, type CellKind, inverseOf } from "../cells.js";
import { LatchworkError } from "../errors.js";
import { CONSTANT_NETS, HIGH, LOW, type Net, UNKNOWN } from "../logic.js";
import type { BooleanFunction, LibraryCell, LibraryStorage } from "./library.js";

/** A cell's gates, on nets of its own: first the constants, then its pins, then the rest. */
interface Template {
  netLimit: number;
  readonly gates: { kind: CellKind; inputs: readonly Net[]; output: Net; flags: number }[];
  readonly states: { name: string; net: Net }[];
}

const templates = new WeakMap<LibraryCell, Template>();

class FunctionBuilder {
  private readonly named: Map<string, Net | undefined> = new Map();
  readonly template: Template;

  constructor(private readonly cell: LibraryCell) {
    this.template = { netLimit: CONSTANT_NETS + cell.pins.length, gates: [], states: [] };
  }

  build(): Template {
    const { cell } = this;
    const states = cell.storage.map((storage) => this.declare(storage));
    cell.storage.forEach((storage, index) => this.store(storage, states[index]));
    cell.pins.forEach((pin, index) => {
      if (!pin.isOutput) return;
      const output = CONSTANT_NETS + index;
      if (!pin.function) this.add(Cell.buf, [UNKNOWN], output);
      else if (!pin.floatsWhen) this.add(...this.lastGate(pin.function), output);
      else this.add(Cell.triState, [this.inverse(pin.floatsWhen), this.net(pin.function)], output);
    });
    return this.template;
  }

  private add(kind: CellKind, inputs: readonly Net[], output: Net = this.template.netLimit++, flags: number = 0): Net {
    this.template.gates.push({ kind, inputs, output, flags: CellFlag.placed | flags });
    return output;
  }

  private gate(kind: CellKind, ...inputs: Net[]): Net {
    return this.add(kind, inputs);
  }

  private lastGate(formula: BooleanFunction): [kind: CellKind, inputs: Net[]] {
    const isInverted = formula.operation === "not";
    const inner = isInverted ? formula.operand : formula;
    if (!("operands" in inner)) return [isInverted ? Cell.not : Cell.buf, [this.net(inner)]];
    // Libraries write NOR as an AND of inverses, and NAND likewise.
    const isDual = inner.operation !== "xor" && inner.operands.every((each) => each.operation === "not");
    const plain = isDual ? (inner.operation === "and" ? Cell.or : Cell.and) : Cell[inner.operation];
    const inputs = inner.operands.map((each) => (isDual ? this.inverse(each) : this.net(each)));
    return [isInverted === isDual ? plain : inverseOf(plain), inputs];
  }

  private inverse(formula: BooleanFunction): Net {
    return this.net(formula.operation === "not" ? formula.operand : { operation: "not", operand: formula });
  }

  private net(formula: BooleanFunction | undefined): Net {
    if (!formula) return LOW;
    if (formula.operation === "constant") return formula.value;
    if (formula.operation === "name") return this.once(formula.name, () => this.lookUp(formula.name));
    const make = (): Net => this.add(...this.lastGate(formula));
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
    if (index >= 0 && !cell.pins[index].isOutput) return CONSTANT_NETS + index;
    const formula = cell.pins[index]?.function ?? cell.internals.get(name);
    return formula ? this.net(formula) : UNKNOWN;
  }

  private declare({ state }: LibraryStorage): Net {
    const net = this.once(state, () => this.template.netLimit++);
    this.template.states.push({ name: state, net });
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
    this.add(isLatch ? Cell.latch : Cell.flipFlop, pins, state, isInverted ? CellFlag.invertedClock : 0);
  }

  private inverseState({ state, clear, preset, whenBoth }: LibraryStorage): Net {
    const stored = this.named.get(state)!;
    if (!clear || !preset || whenBoth[1] !== (whenBoth[0] ?? LOW)) return this.gate(Cell.not, stored);
    return whenBoth[1] === LOW
      ? this.gate(Cell.nor, stored, this.gate(Cell.and, this.net(clear), this.net(preset)))
      : this.gate(Cell.nand, stored, this.gate(Cell.nand, this.net(clear), this.net(preset)));
  }
}

/** Fills the scope of an instance. */
export function placeLibraryCell(builder: NetlistBuilder, scope: number): void {
  const { source } = builder.scopes[scope];
  const cell = builder.scopes[scope].libraryCell!;
  const pins = builder.scopes[scope].pins!;
  if (!templates.has(cell)) templates.set(cell, new FunctionBuilder(cell).build());
  const { netLimit, gates, states } = templates.get(cell)!;
  const firstInner = CONSTANT_NETS + pins.length;
  const offset = builder.netLimit - firstInner;
  builder.netLimit = offset + netLimit;
  const actual = (net: Net): Net =>
    net < CONSTANT_NETS ? net : net < firstInner ? pins[net - CONSTANT_NETS] : net + offset;
  for (const { name, net } of states)
    builder.signals.push({ name, scope, role: "register", nets: [actual(net)], source });
  for (const { kind, inputs, output, flags } of gates)
    builder.addCell(kind, inputs.map(actual), [actual(output)], { scope, source, flags });
}
