import { COMBINATIONAL, type Node, nodeOf } from "../../netlist/arcs/graph.js";
import { markReach } from "../../netlist/arcs/order.js";
import { clockPinsOf } from "../../netlist/arcs/skew.js";
import { LatchworkError } from "../../netlist/errors.js";
import { Role } from "../../netlist/library/library.js";
import type { Call, Session } from "./session.js";
import { type DesignObject, leavesOf, type ObjectKind, textOf } from "./values.js";

function findRegisters({ graph, objects }: Session, call: Call): DesignObject[] {
  const dataPins = new Set(graph.checks.flatMap(({ kind, data }) => (kind === "setup" ? nodeOf(data) : [])));
  const kind = call.only("level_sensitive", "edge_triggered");
  const cells = objects.all("cell").filter(({ name, elements }) => {
    const [element] = elements!;
    const isLatch = graph.role.subarray(element.firstArc, element.endArc).includes(Role.transparent);
    return (
      name === graph.elementName(element) &&
      clockPinsOf(graph, element).length > 0 &&
      kind !== (isLatch ? "edge_triggered" : "level_sensitive")
    );
  });
  const pins = cells.flatMap(({ elements, nodes }): Node[] => [
    ...(call.has("-clock_pins") ? clockPinsOf(graph, elements![0]) : []),
    ...nodes.filter(
      (node) =>
        (call.has("-data_pins") && dataPins.has(node)) || (call.has("-output_pins") && graph.pinAt(node)!.drivesNet),
    ),
  ]);
  const wantsPins = call.options.some(([name]) => name.endsWith("_pins"));
  return wantsPins ? pins.map((node) => ({ kind: "pin", name: graph.nameOf(node), nodes: [node] })) : cells;
}

/** The pins of cells or on nets, the cells of pins, or the nets on pins, ports and cells. */
function findConnected(session: Session, kind: ObjectKind, call: Call): DesignObject[] {
  const { graph, objects } = session;
  if (call.rest.length > 0) throw new LatchworkError(`${call.name} takes patterns or -of_objects, not both`);
  const given = session.resolve(call.get("-of_objects")!, ["cell", "pin", "net", "port"]);
  const nodes = new Set(
    given.flatMap((object) => (kind === "net" ? object.nodes.map((node) => graph.netAt(node)) : object.nodes)),
  );
  const isLeaf = ({ name, elements }: DesignObject): boolean => !elements || name === graph.elementName(elements[0]);
  return objects
    .all(kind)
    .filter((object) => isLeaf(object) && object.nodes.some((node) => nodes.has(node) || nodes.has(graph.netAt(node))));
}

/** A clock's master is declared before it. */
function withGenerated({ graph, objects }: Session, masters: readonly DesignObject[]): DesignObject[] {
  const found = new Set(masters.map(({ clock }) => clock!));
  for (const { clock } of objects.all("clock")) {
    const { master, source } = clock!.derivation ?? {};
    const before = source === undefined || master ? undefined : markReach(graph, [source], "backwards", COMBINATIONAL);
    if ([...found].some((each) => each === master || each.sources.some((node) => before?.[node]))) found.add(clock!);
  }
  return objects.all("clock").filter(({ clock }) => found.has(clock!));
}

export function defineQueries(session: Session): void {
  const { graph, objects, constraints } = session;
  for (const kind of ["port", "pin", "cell", "net", "clock"] satisfies ObjectKind[]) {
    for (const name of [`get_${kind}s`, `get_${kind}`]) {
      const extra = kind === "clock" ? "-include_generated_clocks" : kind === "port" ? "" : "-of_objects=";
      session.define(name, `-hierarchical -regexp -nocase -quiet ${extra}`, ["patterns?"], (call) => {
        if (call.has("-of_objects")) return findConnected(session, kind, call);
        const matching = {
          isHierarchical: call.has("-hierarchical"),
          isRegexp: call.has("-regexp"),
          ignoresCase: call.has("-nocase"),
        };
        const found =
          call.rest.length === 0
            ? objects.all(kind)
            : session.resolve(call.rest[0], [kind], matching, call.has("-quiet"));
        return call.has("-include_generated_clocks") ? withGenerated(session, found) : found;
      });
    }
  }
  const ports = (isInput: boolean): DesignObject[] =>
    objects.all("port").filter(({ nodes }) => nodes.some((node) => graph.pinAt(node)!.drivesNet === isInput));
  session.define("all_inputs", "-no_clocks", [], (call) =>
    ports(true).filter(
      ({ nodes }) => !call.has("-no_clocks") || !constraints.clocks.some(({ sources }) => sources.includes(nodes[0])),
    ),
  );
  session.define("all_outputs", "", [], () => ports(false));
  session.define("all_clocks", "", [], () => objects.all("clock"));
  session.define(
    "all_registers",
    "-cells -clock_pins -data_pins -output_pins -level_sensitive -edge_triggered",
    [],
    (call) => findRegisters(session, call),
  );
  session.define("current_design", "", ["a name?"], () => objects.all("design"));
  for (const name of ["get_name", "get_full_name", "get_object_name"])
    session.define(name, "", ["objects"], ({ rest }) => leavesOf(rest[0]).map(textOf).join(" "));
  for (const name of ["remove_from_collection", "delete_from_list"]) {
    session.define(name, "", ["objects", "those to remove"], ({ rest: [all, some] }) => {
      const kinds = [...new Set(leavesOf(all).flatMap((each) => (typeof each === "string" ? [] : each.kind)))];
      const removed = new Set((kinds.length > 0 ? session.resolve(some, kinds) : leavesOf(some)).map(textOf));
      return leavesOf(all).filter((each) => !removed.has(textOf(each)));
    });
  }
}
