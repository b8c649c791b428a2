import { type Node, nodeOf } from "../../netlist/arcs/graph.js";
import { clockPinsOf } from "../../netlist/arcs/skew.js";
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

export function defineQueries(session: Session): void {
  const { graph, objects, constraints } = session;
  for (const kind of ["port", "pin", "cell", "net", "clock"] satisfies ObjectKind[]) {
    for (const name of [`get_${kind}s`, `get_${kind}`]) {
      session.define(name, "-hierarchical -regexp -nocase -quiet", ["patterns?"], (call) => {
        const matching = {
          isHierarchical: call.has("-hierarchical"),
          isRegexp: call.has("-regexp"),
          ignoresCase: call.has("-nocase"),
        };
        return call.rest.length === 0
          ? objects.all(kind)
          : session.resolve(call.rest[0], [kind], matching, call.has("-quiet"));
      });
    }
  }
  const ports = (isInput: boolean): DesignObject[] =>
    objects.all("port").filter(({ nodes }) => graph.pinAt(nodes[0])!.drivesNet === isInput);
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
