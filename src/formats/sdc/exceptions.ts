import { nodeOf } from "../../netlist/arcs/graph.js";
import type { PathException, Selection } from "../../netlist/constraints.js";
import { LatchworkError } from "../../netlist/errors.js";
import { HIGH, LOW } from "../../netlist/logic.js";
import type { Call, Session } from "./session.js";
import { type ObjectKind, textOf, type Value } from "./values.js";

export const edgeOptions = (side: string): string => `-${side}= -rise_${side}= -fall_${side}=`;
const PATH_OPTIONS = ["from", "through", "to"].map(edgeOptions).join(" ");

function select(session: Session, option: string, value: Value, kinds: readonly ObjectKind[]): Selection {
  const objects = session.resolve(value, kinds);
  const edge = option.startsWith("-rise") ? HIGH : option.startsWith("-fall") ? LOW : undefined;
  return {
    nodes: new Set(objects.flatMap(({ nodes }) => nodes)),
    clocks: new Set(objects.flatMap(({ clock }) => clock ?? [])),
    edge,
    objects: objects.filter(({ clock }) => !clock),
  };
}

export function selectionOf(
  session: Session,
  { options }: Call,
  side: string,
  kinds: readonly ObjectKind[],
): Selection | undefined {
  const given = options.filter(([name]) => name.endsWith(side));
  if (given.length > 1) throw new LatchworkError(`-${side} is given twice`, "Put all that it names in one list.");
  return given.length === 0 ? undefined : select(session, ...given[0], kinds);
}

function areSame(some: readonly (Selection | undefined)[], others: readonly (Selection | undefined)[]): boolean {
  const isEqual = <T>(a?: ReadonlySet<T>, b?: ReadonlySet<T>): boolean =>
    a?.size === b?.size && [...(a ?? [])].every((item) => b!.has(item));
  return (
    some.length === others.length &&
    some.every(
      (one, at) =>
        one?.edge === others[at]?.edge &&
        isEqual(one?.nodes, others[at]?.nodes) &&
        isEqual(one?.clocks, others[at]?.clocks),
    )
  );
}

function addException(
  session: Session,
  call: Call,
  exception: Pick<PathException, "kind" | "only" | "value" | "counts">,
): void {
  const [from, to] = ["from", "to"].map((side) => selectionOf(session, call, side, ["clock", "port", "pin", "cell"]));
  const through = call.options.flatMap(([name, value]) =>
    name.endsWith("through") ? select(session, name, value, ["port", "pin", "net", "cell"]) : [],
  );
  if (!from && !to && through.length === 0) throw new LatchworkError(`${call.name} needs -from, -through or -to`);
  const added = { ...exception, from, through, to, source: session.tcl.source };
  const { exceptions } = session.constraints;
  // A command for the very same paths replaces the earlier one.
  const earlier = exceptions.findIndex(
    (other) =>
      other.kind === added.kind &&
      other.only === added.only &&
      areSame([other.from, other.to, ...other.through], [from, to, ...through]),
  );
  exceptions[earlier < 0 ? exceptions.length : earlier] = added;
}

function disableTiming(session: Session, call: Call): void {
  const { graph, constraints } = session;
  const isPin = (option: string, vertex: number): boolean =>
    !call.has(option) || graph.pinAt(nodeOf(vertex))!.name === textOf(call.get(option)!);
  for (const { elements, nodes } of session.resolve(call.rest[0], ["cell", "pin", "port"])) {
    if (!elements) constraints.disabledArcs.push(...graph.arcsInto(nodes[0]), ...graph.arcsFrom(nodes[0]));
    for (const { firstArc, endArc } of elements ?? [])
      for (let arc = firstArc; arc < endArc; arc++)
        if (isPin("-from", graph.from[arc]) && isPin("-to", graph.to[arc])) constraints.disabledArcs.push(arc);
  }
}

export function defineExceptionCommands(session: Session): void {
  session.define("set_false_path", `-setup -hold ${PATH_OPTIONS}`, [], (call) =>
    addException(session, call, { kind: "false", only: call.only("setup", "hold"), value: 0 }),
  );
  session.define("set_multicycle_path", `-setup -hold -start -end ${PATH_OPTIONS}`, ["a number of cycles"], (call) => {
    const side = call.only("start", "end");
    const counts = side && (side === "start" ? "launch" : "capture");
    addException(session, call, {
      kind: "multicycle",
      only: call.only("setup", "hold"),
      value: session.count(call.rest[0], -1000),
      counts,
    });
  });
  for (const [name, only] of [
    ["set_max_delay", "setup"],
    ["set_min_delay", "hold"],
  ] as const)
    session.define(name, PATH_OPTIONS, ["a time"], (call) =>
      addException(session, call, { kind: "delay", only, value: session.time(call.rest[0]) }),
    );
  session.define("set_disable_timing", "-from= -to=", ["cells or pins"], (call) => disableTiming(session, call));
  session.define("set_case_analysis", "", ["0 or 1", "ports or pins"], ({ rest: [given, where] }) => {
    const value = ["0", "1", "zero", "one"].indexOf(textOf(given));
    if (value < 0) throw new LatchworkError(`set_case_analysis takes 0 or 1, not ${textOf(given)}`);
    for (const { nodes } of session.resolve(where, ["port", "pin"])) session.constraints.cases.set(nodes[0], value % 2);
  });
}
