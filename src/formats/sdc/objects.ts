import type { Element, TimingGraph } from "../../netlist/arcs/graph.js";
import type { Constraints } from "../../netlist/constraints.js";
import { LatchworkError, quote } from "../../netlist/errors.js";
import { addTo } from "../../netlist/groups.js";
import { instancePath } from "../../netlist/library/instances.js";
import { bitName } from "../../netlist/names.js";
import { isPort, type Signal } from "../../netlist/netlist.js";
import type { DesignObject, ObjectKind } from "./values.js";

export interface Matching {
  readonly isHierarchical?: boolean;
  readonly isRegexp?: boolean;
  readonly ignoresCase?: boolean;
}

/** Our own names have dots between levels, and SDC's have slashes; either finds either. */
const keyOf = (name: string): string => name.replaceAll("/", ".");
const busOf = (name: string): string => name.replace(/\[\d+\]$/, "");

function matcherFor(pattern: string, { isHierarchical, isRegexp, ignoresCase }: Matching): RegExp {
  const wild: Readonly<Record<string, string | undefined>> = {
    "*": isHierarchical ? ".*" : "[^/]*",
    "?": ".",
    "/": "[/.]",
  };
  const body = isRegexp ? pattern : pattern.replace(/\*+|\W/g, (found) => wild[found[0]] ?? `\\${found}`);
  try {
    return new RegExp(`^${isHierarchical ? "(?:.*[/.])?" : ""}(?:${body})$`, ignoresCase ? "i" : "");
  } catch {
    throw new LatchworkError(`${quote(pattern)} is not a regular expression`);
  }
}

/** Finds a design's ports, pins, cells, nets and clocks by name. A bus's name finds all its bits. */
export class Objects {
  private readonly lists: Map<ObjectKind, readonly DesignObject[]> = new Map();
  private readonly indexes: Map<ObjectKind, Map<string, DesignObject[]>> = new Map();

  constructor(
    private readonly graph: TimingGraph,
    private readonly constraints: Constraints,
  ) {}

  all(kind: ObjectKind): readonly DesignObject[] {
    if (kind === "clock") return this.constraints.clocks.map((clock) => ({ kind, name: clock.name, nodes: [], clock }));
    if (!this.lists.has(kind)) this.lists.set(kind, this.list(kind));
    return this.lists.get(kind)!;
  }

  find(kind: ObjectKind, given: string, matching: Matching = {}): readonly DesignObject[] {
    const pattern = matching.isRegexp ? given : given.replace(/\\+(?=[^\\])/g, "");
    if (kind !== "clock" && !/[*?]/.test(pattern) && !Object.values(matching).some(Boolean))
      return this.indexOf(kind).get(keyOf(pattern)) ?? [];
    const matcher = matcherFor(pattern, matching);
    return this.all(kind).filter(({ name }) => matcher.test(name) || matcher.test(busOf(name)));
  }

  private indexOf(kind: ObjectKind): Map<string, DesignObject[]> {
    if (!this.indexes.has(kind)) {
      const index = new Map<string, DesignObject[]>();
      for (const object of this.all(kind)) {
        for (const key of new Set([keyOf(object.name), keyOf(busOf(object.name))])) addTo(index, key, object);
      }
      this.indexes.set(kind, index);
    }
    return this.indexes.get(kind)!;
  }

  private list(kind: ObjectKind): DesignObject[] {
    const { graph } = this;
    const { netlist } = graph;
    const bitsOf = (signal: Signal): DesignObject[] =>
      signal.nets.map((net, bit) => ({
        kind,
        name: `${signal.scope > 0 ? `${instancePath(netlist, signal.scope)}/` : ""}${bitName(signal, bit)}`,
        nodes: [net],
      }));
    const signals = (): Signal[] => netlist.signals.filter(({ scope }) => !netlist.scopes[scope].libraryCell);
    if (kind === "design") return [{ kind, name: netlist.name, nodes: [] }];
    if (kind === "port") {
      const inputs = new Map(graph.inputs.map((node) => [graph.nameOf(node), node]));
      return [...graph.ports].map(([name, node]) => ({
        kind,
        name,
        nodes: [...new Set([node, inputs.get(name) ?? node])],
      }));
    }
    if (kind === "net") return signals().flatMap(bitsOf);
    if (kind === "cell") return this.listCells();
    return [
      ...graph.elements.flatMap(({ pins }) => pins.map((node) => ({ kind, name: graph.nameOf(node), nodes: [node] }))),
      ...signals()
        .filter((signal) => signal.scope > 0 && isPort(signal))
        .flatMap(bitsOf),
    ];
  }

  /** A module's instance stands for all the cells in it. */
  private listCells(): DesignObject[] {
    const { graph } = this;
    const { scopes } = graph.netlist;
    const inside = new Map<number, Element[]>();
    for (const element of graph.elements) {
      for (
        let scope = element.libraryCell ? scopes[element.scope].parent : element.scope;
        scope > 0;
        scope = scopes[scope].parent
      ) {
        addTo(inside, scope, element);
      }
    }
    const cell = (name: string, elements: readonly Element[]): DesignObject => ({
      kind: "cell",
      name,
      elements,
      nodes: elements.flatMap(({ pins }) => pins),
    });
    return [
      ...graph.elements.map((element) => cell(graph.elementName(element), [element])),
      ...[...inside].map(([scope, elements]) => cell(instancePath(graph.netlist, scope), elements)),
    ];
  }
}
