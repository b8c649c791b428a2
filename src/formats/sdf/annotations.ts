import { formatProblem, listSome, plural, type SourceLocation } from "../../netlist/errors.js";
import { instancePath } from "../../netlist/library/instances.js";
import type { Annotation, ByEdge, CheckKind, LibraryCell, Span } from "../../netlist/library/library.js";
import type { Logic } from "../../netlist/logic.js";
import { bitName } from "../../netlist/names.js";
import type { Netlist } from "../../netlist/netlist.js";

/** A pin, and the edge of it that is meant, if only one is. */
export interface PinEdge {
  readonly pin: string;
  readonly edge?: Logic;
}

/** Files differ in which dots and slashes they escape, so names are compared without regard to either. */
export const comparableName = (name: string): string => name.replace(/\\(.)/g, "$1").replaceAll("/", ".");
const comparableCondition = (text: string): string => text.replace(/[\s\\()]/g, "");

const widest = (one: Span | undefined, other: Span): Span =>
  one ? [Math.min(one[0], other[0]), Math.max(one[1], other[1])] : other;

/** Collects what an SDF file says of each instance. Each method says whether the cell has what was named. */
export class Annotations {
  private readonly byScope: Map<number, Annotation> = new Map();
  private readonly instances: Map<string, number> = new Map();
  private readonly portBits: Map<string, string>;

  constructor(private readonly netlist: Netlist) {
    netlist.scopes.forEach((_, scope) =>
      this.instances.set(scope === 0 ? "" : comparableName(instancePath(netlist, scope)), scope),
    );
    const bits = netlist.portSignals.flatMap((port) => port.nets.map((_, bit) => bitName(port, bit)));
    this.portBits = new Map(bits.map((name) => [comparableName(name), name]));
  }

  get instanceNames(): Iterable<string> {
    return this.instances.keys();
  }

  scopeNamed(path: string): number | undefined {
    return this.instances.get(path);
  }

  /** A condition that names one of the library's is for those arcs alone; others widen what is there. */
  setPath(
    scope: number,
    from: PinEdge | undefined,
    to: string | undefined,
    delays: ByEdge<Span | undefined>,
    condition?: string,
  ): boolean {
    const { arcs } = this.cellOf(scope);
    const all = [...arcs.keys()].filter((index) => {
      const arc = arcs[index];
      return (
        (!from || this.isAt(scope, from, arc.from, arc.fromEdge)) &&
        (to === undefined || this.isAt(scope, { pin: to }, arc.to, 0))
      );
    });
    const named =
      condition === undefined
        ? all
        : all.filter((index) => comparableCondition(arcs[index].condition ?? "") === comparableCondition(condition));
    const known = this.of(scope).arcs;
    for (const index of named.length > 0 ? named : all) {
      const span = delays[arcs[index].toEdge];
      if (span) known.set(index, named.length > 0 ? span : widest(known.get(index), span));
    }
    return all.length > 0;
  }

  setCheck(
    scope: number,
    kind: CheckKind,
    data: PinEdge,
    clock: PinEdge,
    limit: Span | undefined,
    isConditional: boolean,
  ): boolean {
    const { checks } = this.cellOf(scope);
    const known = this.of(scope).checks;
    const matches = [...checks.keys()].filter((index) => {
      const check = checks[index];
      return (
        check.kind === kind &&
        this.isAt(scope, data, check.pin, check.edge) &&
        this.isAt(scope, clock, check.clock, check.clockEdge)
      );
    });
    for (const index of limit ? matches : []) {
      const earlier = (isConditional && known.get(index)) || limit!;
      known.set(index, [Math.max(earlier[0], limit![0]), Math.max(earlier[1], limit![1])]);
    }
    return matches.length > 0;
  }

  setWidth(scope: number, leading: PinEdge, limit: Span | undefined): boolean {
    const { widths } = this.cellOf(scope);
    const matches = [...widths.keys()].filter((index) =>
      this.isAt(scope, leading, widths[index].pin, widths[index].level),
    );
    for (const index of limit ? matches : []) this.of(scope).widths.set(index, limit!);
    return matches.length > 0;
  }

  /** `path` is a pin of a library's cell, or a port of the top module. */
  setWire(path: string, delays: ByEdge<Span | undefined>): boolean {
    const cut = path.lastIndexOf(".");
    const scope = this.portBits.has(path) ? 0 : cut < 0 ? undefined : this.instances.get(path.slice(0, cut));
    const pin = this.portBits.get(path) ?? path.slice(cut + 1);
    if (
      scope === undefined ||
      (scope > 0 && !this.netlist.scopes[scope].libraryCell?.pins.some(({ name }) => name === pin))
    )
      return false;
    const { wires } = this.of(scope);
    // Each driver of a bus has a wire to the pin.
    const [falling, rising] = delays.map((span, edge) =>
      span ? widest(wires.get(pin)?.[edge], span) : wires.get(pin)?.[edge],
    );
    wires.set(pin, [falling, rising]);
    return true;
  }

  finish(warnings: readonly string[], source: SourceLocation): Netlist {
    const { netlist, byScope } = this;
    const missed = [...netlist.scopes.keys()].filter(
      (scope) => netlist.scopes[scope].libraryCell?.arcs.length && !byScope.get(scope)?.arcs.size,
    );
    const names = listSome(missed.map((scope) => instancePath(netlist, scope)));
    const gap = formatProblem(
      `there are no delays here for ${plural(missed.length, "cell")}, which keep their library's: ${names}`,
      undefined,
      source,
    );
    return netlist.withScopes(
      netlist.scopes.map((scope, index) => (byScope.has(index) ? { ...scope, annotation: byScope.get(index) } : scope)),
      [...warnings, ...(missed.length > 0 ? [gap] : [])],
    );
  }

  private cellOf(scope: number): LibraryCell {
    return this.netlist.scopes[scope].libraryCell!;
  }

  /** A bus's name stands for all its pins. */
  private isAt(scope: number, { pin, edge }: PinEdge, index: number, actualEdge: Logic): boolean {
    const { pins, ports } = this.cellOf(scope);
    return (
      (edge ?? actualEdge) === actualEdge && (pins[index].name === pin || ports.get(pin)?.pins.includes(index) === true)
    );
  }

  private of(scope: number): Annotation {
    if (!this.byScope.has(scope))
      this.byScope.set(scope, { arcs: new Map(), checks: new Map(), widths: new Map(), wires: new Map() });
    return this.byScope.get(scope)!;
  }
}
