import type { Constants } from "../netlist/arcs/constants.js";
import {
  type Check,
  COMBINATIONAL,
  EDGES,
  type Node,
  nodeOf,
  type TimingGraph,
  vertexOf,
} from "../netlist/arcs/graph.js";
import { markReach } from "../netlist/arcs/order.js";
import { Cell, REDUCTIONS } from "../netlist/cells.js";
import type { Constraints, PortDelay } from "../netlist/constraints.js";
import type { SourceLocation } from "../netlist/errors.js";
import { type BooleanFunction, isSetupLike, namesIn } from "../netlist/library/library.js";
import { HIGH, type Logic } from "../netlist/logic.js";
import { netPath } from "../netlist/names.js";
import { NO_CELL } from "../netlist/netlist.js";
import type { ClockNetwork } from "./clock-network.js";
import type { TimingEndpoint } from "./report-types.js";

export interface EndpointCheck extends Check {
  /** At an output, this stands in place of `clock`. */
  readonly port?: PortDelay;
}

/** A place where paths end. */
export interface Endpoint {
  readonly name: string;
  readonly kind: TimingEndpoint["kind"];
  readonly node: Node;
  readonly source: SourceLocation | undefined;
  readonly checks: EndpointCheck[];
  /** For a clock gate: its output. */
  readonly gate?: Node;
}

/** An input of an AND or OR gate, and the level at which it lets the others through. */
interface GateInput {
  readonly node: Node;
  /** One that comes through other logic inside a cell has none. */
  readonly passesAt?: Logic;
  readonly name: () => string;
}

const stripped = (formula: BooleanFunction): BooleanFunction =>
  formula.operation === "not" ? formula.operand : formula;

function gateInputs(graph: TimingGraph, output: Node): GateInput[] {
  const { netlist } = graph;
  const element = graph.pinAt(output)?.element;
  if (element) {
    const { libraryCell, pins } = element;
    const given = libraryCell?.pins[output - pins[0]].function;
    const formula = given && libraryCell.storage.length === 0 ? stripped(given) : undefined;
    if (formula?.operation !== "and" && formula?.operation !== "or") return [];
    return namesIn(formula).flatMap((name): GateInput[] => {
      const node = pins[libraryCell!.pins.findIndex((pin) => pin.name === name)];
      const uses = formula.operands.filter((operand) => namesIn(operand).includes(name));
      const isDirect = uses.length === 1 && stripped(uses[0]).operation === "name";
      const passesAt = isDirect ? Number((formula.operation === "and") === (stripped(uses[0]) === uses[0])) : undefined;
      return node === undefined ? [] : [{ node, passesAt, name: () => graph.nameOf(node) }];
    });
  }
  const cell = netlist.driver[output] ?? NO_CELL;
  const operation = REDUCTIONS[netlist.kindOf(cell)]?.operation;
  if ((operation !== "and" && operation !== "or") || netlist.scopes[netlist.cells.scope[cell]].libraryCell) return [];
  return Array.from(netlist.inputsOf(cell), (node, pin) => ({
    node,
    passesAt: Number(operation === "and"),
    name: () => `${netPath(netlist, output)}/A${pin}`,
  }));
}

/** What gates a clock must hold still while the clock is at the level that would show a change. */
function findClockGates(
  graph: TimingGraph,
  { gatingMargins, uncheckedGates }: Constraints,
  network: ClockNetwork,
  constants: Constants,
): Endpoint[] {
  const clockPins = graph.checks.map(({ clock }) => nodeOf(clock)).filter((node) => network.reaches(node));
  const inTree = markReach(graph, clockPins, "backwards", COMBINATIONAL, (node) => !network.reaches(node));
  const endpoints: Endpoint[] = [];
  for (const output of new Set([...network.arrivals.keys()].map(nodeOf))) {
    const inputs = inTree[output] ? gateInputs(graph, output) : [];
    const clocks = inputs.filter(({ node, passesAt }) => network.reaches(node) && passesAt !== undefined);
    for (const { node, name } of clocks.length > 0 ? inputs : []) {
      if (network.reaches(node) || constants.isFixed(node) || uncheckedGates.has(node)) continue;
      const checks = clocks.flatMap(({ node: pin, passesAt }) =>
        EDGES.flatMap((edge): EndpointCheck[] => [
          {
            kind: "setup",
            data: vertexOf(node, edge),
            clock: vertexOf(pin, passesAt!),
            isLatch: false,
            limit: gatingMargins.setup,
          },
          {
            kind: "hold",
            data: vertexOf(node, edge),
            clock: vertexOf(pin, passesAt! ^ 1),
            isLatch: false,
            limit: gatingMargins.hold,
          },
        ]),
      );
      endpoints.push({ name: name(), kind: "clockGate", node, source: graph.sourceOf(output), checks, gate: output });
    }
  }
  return endpoints;
}

function outputChecks(node: Node, delays: readonly PortDelay[]): EndpointCheck[] {
  return delays.flatMap((port) =>
    EDGES.flatMap((edge): EndpointCheck[] => {
      const check = { data: vertexOf(node, edge), clock: -1, isLatch: false, port };
      const both: EndpointCheck[] = [
        { ...check, kind: "setup", limit: port.delay[2 + edge] },
        { ...check, kind: "hold", limit: -port.delay[edge] },
      ];
      return both.filter(({ limit }) => !Number.isNaN(limit));
    }),
  );
}

/** A pin that is tied, or whose clock is, has nothing to check. */
export function findEndpoints(
  graph: TimingGraph,
  constraints: Constraints,
  network: ClockNetwork,
  constants: Constants,
): Endpoint[] {
  const byNode = new Map<Node, Endpoint>();
  const add = (node: Node, kind: Endpoint["kind"]): Endpoint => {
    if (!byNode.has(node))
      byNode.set(node, { name: graph.nameOf(node), kind, node, source: graph.sourceOf(node), checks: [] });
    return byNode.get(node)!;
  };
  for (const check of graph.checks) {
    const node = nodeOf(check.data);
    if (
      constants.isFixed(node) ||
      constants.isFixed(nodeOf(check.clock)) ||
      constants.rulesOut(graph.pinAt(node)!.element!, check.when) ||
      constants.isDeselected(node)
    )
      continue;
    const kind =
      check.kind === "recovery" || check.kind === "removal" ? "asynchronous" : check.isLatch ? "latch" : "data";
    const derate = constraints.checkDerates[Number(isSetupLike(check.kind))];
    add(node, kind).checks.push(derate === 1 ? check : { ...check, limit: check.limit * derate });
  }
  for (const { libraryCell, cells, pins } of graph.elements) {
    const kind = libraryCell ? undefined : graph.netlist.kindOf(cells[0]);
    if (kind === Cell.cElement || kind === Cell.mutex)
      for (const pin of pins) if (!graph.pinAt(pin)!.drivesNet) add(pin, "clockless");
  }
  const clockSources = new Set(constraints.clocks.flatMap((clock) => clock.sources));
  for (const node of graph.ports.values()) {
    if (graph.pinAt(node)!.drivesNet || constants.isFixed(node) || clockSources.has(node)) continue;
    const delays = constraints.outputDelays.get(node) ?? [{ clockEdge: HIGH, delay: [0, 0, 0, 0] }];
    add(node, "output").checks.push(...outputChecks(node, delays));
  }
  return [...byNode.values(), ...findClockGates(graph, constraints, network, constants)];
}
