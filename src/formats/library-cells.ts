import type { NetlistBuilder } from "../netlist/builder.js";
import { LatchworkError, listSome, plural, type SourceLocation } from "../netlist/errors.js";
import { findLibraryCell, type Library, type LibraryCell } from "../netlist/library/library.js";
import { placeLibraryCell } from "../netlist/library/place.js";
import type { Net } from "../netlist/logic.js";
import { isPort, type Signal } from "../netlist/netlist.js";
import { closestName, suggestNames } from "../netlist/spelling.js";

const POWER_PIN = /^([ad]?v(dd|ss|cc|ee)\w*|[av]?gnd|vpwr|vpb|vnb|v[np]w|vb[np])!?$/i;

/** An instance as its file gives it. */
interface LibraryUse {
  readonly name: string;
  readonly parent: number;
  readonly source: SourceLocation;
  /** The ports that it connects, by name or by position. */
  readonly ports: readonly (string | number)[];
  readonly netsOf: (port: string | number, isOutput: boolean, width: number) => readonly Net[] | undefined;
}

/** The cells that a netlist may use without defining them. They win over any definition that it does hold. */
export class LibraryCells {
  private readonly leftOut: Map<string, { count: number; source: SourceLocation }> = new Map();
  private readonly used: Set<LibraryCell> = new Set();

  constructor(
    readonly libraries: readonly Library[],
    private readonly builder: NetlistBuilder,
  ) {}

  find(type: string): LibraryCell | undefined {
    return findLibraryCell(this.libraries, type);
  }

  /** Says whether the instance is dealt with: as a library's cell, or as a filler that only power reaches. */
  place(type: string, { name, parent, source, ports, netsOf }: LibraryUse): boolean {
    const cell = this.find(type);
    const isPower = (port: string | number): boolean => cell?.powerPins.has(`${port}`) || POWER_PIN.test(`${port}`);
    if (!cell) {
      if (this.libraries.length === 0 || !ports.every(isPower)) return false;
      this.leftOut.set(type, { count: 1 + (this.leftOut.get(type)?.count ?? 0), source });
      return true;
    }
    const pins = new Array<Net | undefined>(cell.pins.length).fill(undefined);
    for (const key of ports) {
      const port = typeof key === "number" ? [...cell.ports.values()][key] : cell.ports.get(key);
      if (!port && isPower(key)) continue;
      if (!port) {
        const problem = typeof key === "number" ? `has only ${plural(cell.ports.size, "pin")}` : `has no pin "${key}"`;
        throw new LatchworkError(
          `the ${type} cell ${problem}`,
          suggestNames(`${key}`, cell.ports.keys(), "pins"),
          source,
        );
      }
      const nets = netsOf(key, cell.pins[port.pins[0]].isOutput, port.pins.length) ?? [];
      if (nets.length > 0 && nets.length !== port.pins.length) {
        const problem = `the ${type} cell needs ${plural(port.pins.length, "bit")} on its pin "${key}", not ${nets.length}`;
        throw new LatchworkError(problem, undefined, source);
      }
      nets.forEach((net, bit) => (pins[port.pins[bit]] = net));
    }
    const { builder } = this;
    const nets = pins.map((net) => net ?? builder.addNet());
    placeLibraryCell(
      builder,
      builder.addScope({ name, moduleName: type, parent, source, libraryCell: cell, pins: nets }),
    );
    this.used.add(cell);
    return true;
  }

  /** The same, for a format that gives the nets of each port by its name. */
  placeByName(
    type: string,
    instance: Pick<LibraryUse, "name" | "parent" | "source">,
    pins: ReadonlyMap<string, readonly Net[]>,
  ): boolean {
    return this.place(type, { ...instance, ports: [...pins.keys()], netsOf: (pin) => pins.get(`${pin}`) });
  }

  /** A netlist that we saved holds each instance's gates, but not its library. */
  private adoptSavedInstances(): void {
    const { scopes, signals } = this.builder;
    const saved = new Map<number, Map<string, Signal>>();
    scopes.forEach(
      ({ libraryCell, moduleName }, scope) =>
        scope > 0 && !libraryCell && this.find(moduleName) && saved.set(scope, new Map()),
    );
    if (saved.size === 0) return;
    for (const signal of signals.splice(0)) {
      if (isPort(signal) && saved.has(signal.scope)) saved.get(signal.scope)!.set(signal.name, signal);
      else signals.push(signal);
    }
    for (const [scope, ports] of saved) {
      const { name, moduleName, source } = scopes[scope];
      const libraryCell = this.find(moduleName)!;
      const wanted = [...libraryCell.ports];
      if (
        ports.size !== wanted.length ||
        wanted.some(([port, { pins }]) => ports.get(port)?.nets.length !== pins.length)
      )
        throw new LatchworkError(
          `the pins of "${name}" are not those of ${moduleName} in ${libraryCell.library.name}`,
          undefined,
          source,
        );
      scopes[scope] = { ...scopes[scope], libraryCell, pins: wanted.flatMap(([port]) => ports.get(port)!.nets) };
    }
  }

  /** For a type of cell that nothing defines. */
  cure(type: string): string {
    if (this.libraries.length === 0) return "If it is a library's cell, add --liberty FILE, or { liberty: FILE }.";
    const closest = closestName(
      type,
      this.libraries.flatMap((library) => library.cellNames),
    );
    const names = listSome(this.libraries.map((library) => library.name));
    return `It is not in ${names} either.${closest === undefined ? "" : ` Did you mean "${closest}"?`}`;
  }

  finish(warn: (problem: string, cure: string | undefined, source: SourceLocation | undefined) => void): void {
    const { builder, leftOut, libraries } = this;
    if (libraries.length === 0) return;
    builder.scopes[0] = { ...builder.scopes[0], libraries };
    this.adoptSavedInstances();
    if (leftOut.size > 0) {
      const counts = listSome([...leftOut].map(([type, { count }]) => `${count} of ${type}`));
      warn(
        `cells with only power pins are not in the library, and are left out: ${counts}`,
        undefined,
        [...leftOut.values()][0].source,
      );
    }
    for (const cell of this.used) {
      const blind = cell.pins.filter((pin) => pin.isOutput && !pin.function).map((pin) => pin.name);
      if (blind.length > 0)
        warn(
          `cell "${cell.name}" has no function that can be simulated for ${listSome(blind)}`,
          "Timing is checked as usual, but in simulation these are X.",
          cell.source,
        );
    }
  }
}
