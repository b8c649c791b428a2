import { Cell, gateOutput, isGate } from "../cells.js";
import { orderNets } from "../graph.js";
import { type BooleanFunction, evaluateFunction, namesIn, Role } from "../library/library.js";
import { CONSTANT_NETS, fourValued, HIGH, type Logic, LOW, type Net, UNKNOWN } from "../logic.js";
import { NO_CELL } from "../netlist.js";
import { DISABLED, type Element, type Node, nodeOf, type TimingGraph } from "./graph.js";

const MOST_FREE_INPUTS = 10;

/** The nets and pins that never change, because they are tied or because a case is being analysed. */
export class Constants {
  private readonly nets: Uint8Array;

  constructor(
    private readonly graph: TimingGraph,
    private readonly cases: ReadonlyMap<Node, Logic>,
  ) {
    const { netlist } = graph;
    const { kind, inputs, inputStart } = netlist.cells;
    const values = (this.nets = new Uint8Array(netlist.netLimit).fill(UNKNOWN));
    values.set([LOW, HIGH]);
    const forced = new Map<Net, Logic>();
    const onPins = new Map<number, Map<Net, Logic>>();
    for (const [node, value] of cases) {
      const pin = graph.pinAt(node);
      if (!pin || pin.drivesNet) forced.set(graph.netAt(node), value);
      else for (const cell of pin.element?.cells ?? []) onPins.set(cell, new Map(onPins.get(cell)).set(pin.net, value));
    }
    for (const net of orderNets(netlist).nets) {
      const cell = netlist.driver[net];
      if (forced.has(net)) values[net] = forced.get(net)!;
      if (forced.has(net) || cell === NO_CELL || !isGate(kind[cell])) continue;
      let isTouched = onPins.has(cell);
      for (let pin = inputStart[cell]; pin < inputStart[cell + 1]; pin++) isTouched ||= values[inputs[pin]] !== UNKNOWN;
      if (isTouched)
        values[net] = gateOutput(
          fourValued,
          kind[cell],
          Array.from(netlist.inputsOf(cell), (input) => onPins.get(cell)?.get(input) ?? values[input]),
        );
    }
  }

  at(node: Node): Logic {
    return this.cases.get(node) ?? this.nets[this.graph.netAt(node)];
  }

  isFixed(node: Node): boolean {
    return this.at(node) <= HIGH || this.graph.netAt(node) < CONSTANT_NETS;
  }

  /** Whether a library's condition can never hold in this instance. */
  rulesOut(element: Element, when: BooleanFunction | undefined): boolean {
    return when !== undefined && evaluateFunction(fourValued, when, (name) => this.onPin(element, name)) === LOW;
  }

  /** Whether a pin is one that its cell never stores, as the scan input is while scanning is off. */
  isDeselected(node: Node): boolean {
    const { element, name } = this.graph.pinAt(node)!;
    const [storage, second] = element?.libraryCell?.storage ?? [];
    if (!storage || second || storage.data.operation === "name") return false;
    return [LOW, HIGH].every((edge) => this.cannotCause(element!, storage.data, name, edge, HIGH));
  }

  /** Disables each arc that no change can take. */
  disableArcs(): void {
    const { graph } = this;
    const { netlist } = graph;
    const [from, to, role] = [graph.from, graph.to, graph.role];
    const isFixed = new Uint8Array(graph.nodeCount);
    for (let node = 0; node < isFixed.length; node++) isFixed[node] = Number(this.isFixed(node));
    for (let arc = 0; arc < graph.arcCount; arc++) {
      const output = nodeOf(to[arc]);
      const isOwnGate = role[arc] === Role.logic && output < netlist.netLimit;
      if (isFixed[nodeOf(from[arc])] || isFixed[output] || (isOwnGate && this.blocksGate(arc, netlist.driver[output])))
        role[arc] = DISABLED;
    }
    for (const element of graph.elements) {
      if (!element.libraryCell || !element.pins.some((pin) => isFixed[pin])) continue;
      for (let arc = element.firstArc; arc < element.endArc; arc++)
        if (this.blocksLibraryArc(arc, element)) role[arc] = DISABLED;
    }
  }

  private onPin({ libraryCell, pins }: Element, name: string): Logic {
    const index = libraryCell!.pins.findIndex((pin) => pin.name === name);
    return index < 0 ? UNKNOWN : Math.min(this.at(pins[index]), UNKNOWN);
  }

  /** A fixed input leaves the other kinds of gate either fixed or open. */
  private blocksGate(arc: number, cell: number): boolean {
    const { netlist, from, to } = this.graph;
    const kind = netlist.kindOf(cell);
    if (kind !== Cell.mux && kind !== Cell.xor && kind !== Cell.xnor) return false;
    const [input, edge] = [nodeOf(from[arc]), from[arc] & 1];
    const inputs = [...netlist.inputsOf(cell)];
    const outputWith = (value: Logic): Logic =>
      gateOutput(
        fourValued,
        kind,
        inputs.map((net) => (net === input ? value : this.nets[net])),
      );
    const select = this.nets[inputs[0]];
    if (kind === Cell.mux && select <= HIGH) return inputs[select === HIGH ? 1 : 2] !== input;
    const wanted = to[arc] & 1;
    return outputWith(edge) === (wanted ^ 1) || outputWith(edge ^ 1) === wanted;
  }

  private blocksLibraryArc(arc: number, element: Element): boolean {
    const { from, fromEdge, to, toEdge, role, when } = element.libraryCell!.arcs[arc - element.firstArc];
    if (this.rulesOut(element, when)) return true;
    const { pins } = element.libraryCell!;
    const formula = role === Role.logic ? pins[to].function : undefined;
    return formula !== undefined && this.cannotCause(element, formula, pins[from].name, fromEdge, toEdge);
  }

  /** Whether the fixed pins keep an edge of a pin that the function reads from making an edge of the function. */
  private cannotCause(
    element: Element,
    formula: BooleanFunction,
    pin: string,
    fromEdge: Logic,
    toEdge: Logic,
  ): boolean {
    const names = namesIn(formula);
    const free = names.filter((name) => name !== pin && this.onPin(element, name) === UNKNOWN);
    if (!names.includes(pin) || free.length > MOST_FREE_INPUTS) return false;
    const valueWith = (others: number, edge: Logic): Logic =>
      evaluateFunction(fourValued, formula, (name) =>
        name === pin ? edge : free.includes(name) ? (others >> free.indexOf(name)) & 1 : this.onPin(element, name),
      );
    for (let others = 0; others < 1 << free.length; others++)
      if (valueWith(others, fromEdge) === toEdge && valueWith(others, fromEdge ^ 1) !== toEdge) return false;
    return true;
  }
}
