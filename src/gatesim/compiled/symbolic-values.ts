import { Cell, gateOutput, isGate } from "../../netlist/cells.js";
import { type CombinationalPins, combinationalPins } from "../../netlist/graph.js";
import { IntList } from "../../netlist/int-list.js";
import { CONSTANT_NETS, HIGH, type Net } from "../../netlist/logic.js";
import { type Netlist, NO_CELL } from "../../netlist/netlist.js";
import { FALSE, type Literal, type LogicGraph, TRUE } from "./logic-graph.js";

/** Where the expressions end. */
export interface Leaves {
  /** An input, or the output of a flip-flop or a latch. */
  held(net: Net): Literal;
  /** One bit of the word at `address`. */
  read(cell: number, address: readonly Literal[], bit: number): Literal;
  /** The net's value given that of its driver, which differs if it can be forced. */
  shown(net: Net, driven: Literal): Literal;
}

/** The nets' values as expressions, worked out only when asked for and remembered until `forget`. */
export class SymbolicValues {
  private readonly literals: Int32Array;
  private readonly knownIn: Int32Array;
  private generation: number = 1;
  private readonly pins: CombinationalPins;
  private readonly pending: IntList = new IntList();

  constructor(
    private readonly netlist: Netlist,
    private readonly graph: LogicGraph,
    private readonly leaves: Leaves,
  ) {
    this.literals = new Int32Array(netlist.netLimit);
    this.knownIn = new Int32Array(netlist.netLimit);
    this.pins = combinationalPins(netlist);
  }

  forget(): void {
    this.generation++;
  }

  of(wanted: Net): Literal {
    const { pending, knownIn, generation, literals } = this;
    const { inputs } = this.netlist.cells;
    if (knownIn[wanted] !== generation) pending.push(wanted);
    while (pending.length > 0) {
      const depth = pending.length;
      const net = pending.items[depth - 1];
      if (knownIn[net] !== generation) {
        for (let pin = this.pins.end[net] - 1; pin >= this.pins.first[net]; pin--) {
          if (knownIn[inputs[pin]] !== generation) pending.push(inputs[pin]);
        }
        if (pending.length > depth) continue;
        literals[net] = net < CONSTANT_NETS ? (net === HIGH ? TRUE : FALSE) : this.leaves.shown(net, this.driven(net));
        knownIn[net] = generation;
      }
      pending.length--;
    }
    return literals[wanted];
  }

  private driven(net: Net): Literal {
    const { netlist } = this;
    const cell = netlist.driver[net];
    const kind = cell === NO_CELL ? Cell.flipFlop : netlist.kindOf(cell);
    if (!isGate(kind) && kind !== Cell.memory) return this.leaves.held(net);
    const operands: Literal[] = [];
    for (let pin = this.pins.first[net]; pin < this.pins.end[net]; pin++)
      operands.push(this.literals[netlist.cells.inputs[pin]]);
    if (kind !== Cell.memory) return gateOutput(this.graph, kind, operands);
    return this.leaves.read(cell, operands, netlist.outputsOf(cell).indexOf(net) % netlist.memoryShapeOf(cell).width);
  }
}
