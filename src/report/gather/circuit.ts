import { isAbsolute } from "node:path";
import { formatLocation, type SourceLocation } from "../../netlist/errors.js";
import { channelsOf, isPortChannel } from "../../netlist/handshakes/channels.js";
import { localCellName, signalOfNet } from "../../netlist/names.js";
import type { Netlist, Operand } from "../../netlist/netlist.js";
import type { CellData, CellType, CircuitData, PinWidth, ScopeData } from "../data.js";
import { type Pinout, pinoutOfCell, pinoutOfLibraryCell } from "./cell-types.js";

/** Gives each distinct thing a number. */
class Numbering<T> {
  readonly items: T[] = [];
  private readonly numbers: Map<string, number> = new Map();

  numberOf(key: string, make: () => T): number {
    if (!this.numbers.has(key)) this.numbers.set(key, this.items.push(make()) - 1);
    return this.numbers.get(key)!;
  }
}

/** A page is for sending on, so it names only the last folders of a file that lies outside the project. */
function portablePlace(location: SourceLocation): string {
  const place = formatLocation(location);
  return isAbsolute(place) ? `…/${place.split(/[\\/]/).slice(-2).join("/")}` : place;
}

/** A netlist in a page's terms, and the way from its numbers to the page's. */
export class GatheredCircuit {
  readonly data: CircuitData;
  /** By the netlist's scopes and cells. A library's cell belongs to the scope round it. */
  readonly scopeOf: number[] = [];
  readonly cellOf: number[] = [];
  private readonly places: Numbering<string> = new Numbering();
  private readonly types: Numbering<CellType> = new Numbering();
  private readonly cells: CellData[] = [];

  constructor(readonly netlist: Netlist) {
    this.places.numberOf("", () => "");
    const scopes = this.gatherScopes();
    this.gatherCells();
    const signalNumbers = new Map(netlist.signals.map((signal, index) => [signal, index]));
    this.data = {
      types: this.types.items,
      cells: this.cells,
      scopes,
      signals: netlist.signals.map(
        ({ name, scope, role, nets, signed, offset, ascending, control, labels, source }) => ({
          // What a library's cell holds is known by the instance's name.
          ...(netlist.scopes[scope].libraryCell
            ? { name: `${netlist.scopes[scope].name}.${name}`, role: "wire" as const }
            : { name, role }),
          ...{ nets, signed, offset, ascending, control, labels },
          scope: this.scopeOf[scope],
          place: this.placeOf(source),
        }),
      ),
      operators: netlist.operators.map(({ source, scope, ...rest }) => ({
        ...rest,
        scope: this.scopeOf[scope],
        place: this.placeOf(source),
      })),
      channels: channelsOf(netlist).map((channel) => {
        const { name, protocol, request, acknowledge, data } = channel;
        return { name, isPort: isPortChannel(channel), protocol, request, acknowledge, data };
      }),
      namedBy: Array.from(netlist.driver, (_, net) => signalNumbers.get(signalOfNet(netlist, net)!) ?? -1),
      places: this.places.items,
    };
  }

  placeOf(location: SourceLocation | undefined): number {
    return location ? this.places.numberOf(`${location.line}:${location.file}`, () => portablePlace(location)) : 0;
  }

  private gatherScopes(): ScopeData[] {
    const scopes: ScopeData[] = [];
    for (const { name, moduleName, parent, source, libraryCell } of this.netlist.scopes) {
      if (libraryCell) this.scopeOf.push(this.scopeOf[parent]);
      else {
        const scope = { name, module: moduleName, parent: this.scopeOf[parent] ?? -1, place: this.placeOf(source) };
        this.scopeOf.push(scopes.push(scope) - 1);
      }
    }
    return scopes;
  }

  private gatherCells(): void {
    const { netlist } = this;
    const { scope, source } = netlist.cells;
    const inner = netlist.scopes.map((): number[] => []);
    for (let cell = 0; cell < netlist.cellCount; cell++) {
      if (netlist.scopes[scope[cell]].libraryCell) inner[scope[cell]].push(cell);
      else
        this.cellOf[cell] = this.add(
          pinoutOfCell(netlist, cell),
          scope[cell],
          localCellName(netlist, cell),
          source[cell],
        );
    }
    netlist.scopes.forEach((instance, index) => {
      if (!instance.libraryCell) return;
      const added = this.add(
        pinoutOfLibraryCell(netlist, instance, inner[index]),
        index,
        instance.name,
        instance.source,
      );
      for (const cell of inner[index]) this.cellOf[cell] = added;
      this.cells[added] = { ...this.cells[added], inner: inner[index].flatMap((cell) => [...netlist.outputsOf(cell)]) };
    });
  }

  private add(pinout: Pinout, scope: number, name: string, source: SourceLocation | undefined): number {
    const widths = (pins: readonly Operand[]): PinWidth[] => pins.map(([pin, nets]) => [pin, nets.length]);
    const type = { ...pinout, inputs: widths(pinout.inputs), outputs: widths(pinout.outputs) };
    const cell = {
      type: this.types.numberOf(JSON.stringify(type), () => type),
      scope: this.scopeOf[scope],
      name,
      place: this.placeOf(source),
      nets: [...pinout.inputs, ...pinout.outputs].flatMap(([, nets]) => nets),
    };
    return this.cells.push(cell) - 1;
  }
}
