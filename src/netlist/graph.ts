import { Cell, isGate } from "./cells.js";
import { type Grouping, groupByKey, IntList } from "./int-list.js";
import { CONSTANT_NETS, type Net } from "./logic.js";
import { type Netlist, NO_CELL, oncePerNetlist } from "./netlist.js";

/** For each net, the cells that read it, once a pin. */
export const readersOf = oncePerNetlist(({ cells, netLimit }: Netlist): Grouping =>
  groupByKey(netLimit, (add) => {
    for (let cell = 0; cell < cells.kind.length; cell++) {
      for (let pin = cells.inputStart[cell]; pin < cells.inputStart[cell + 1]; pin++) add(cells.inputs[pin], cell);
    }
  }),
);

/** For each net, the range of `cells.inputs` that it follows without any storage in between. */
export interface CombinationalPins {
  readonly first: Int32Array;
  readonly end: Int32Array;
}

export const combinationalPins = oncePerNetlist((netlist: Netlist): CombinationalPins => {
  const { kind, inputStart } = netlist.cells;
  const first = new Int32Array(netlist.netLimit);
  const end = new Int32Array(netlist.netLimit);
  for (let cell = 0; cell < kind.length; cell++) {
    if (isGate(kind[cell])) {
      first[netlist.outputOf(cell)] = inputStart[cell];
      end[netlist.outputOf(cell)] = inputStart[cell + 1];
    } else if (kind[cell] === Cell.memory) {
      const { width, addressWidth } = netlist.memoryShapeOf(cell);
      netlist.outputsOf(cell).forEach((net, index) => {
        first[net] = inputStart[cell] + Math.floor(index / width) * addressWidth;
        end[net] = first[net] + addressWidth;
      });
    }
  }
  return { first, end };
});

interface NetOrder {
  /** Every net, each after those that it follows combinationally, except across a declared loop. */
  readonly nets: Int32Array;
  /** An undeclared loop, in the direction that signals flow, if there is one. */
  readonly loop?: readonly Net[];
  /** Nets that, declared as feedback, would leave no loop undeclared. */
  readonly loopCuts: ReadonlySet<Net>;
}

/** A feedback wire or a delay line declares the loops that pass through it. */
export function findDeclaredLoopNets(netlist: Netlist): Set<Net> {
  const nets = new Set(netlist.signals.filter(({ role }) => role === "feedback").flatMap((signal) => signal.nets));
  for (const cell of netlist.cellsWhere((kind) => kind === Cell.delayLine)) nets.add(netlist.outputOf(cell));
  return nets;
}

export const orderNets = oncePerNetlist((netlist: Netlist): NetOrder => {
  const { first, end } = combinationalPins(netlist);
  const cursor = first.slice();
  for (const net of findDeclaredLoopNets(netlist)) cursor[net] = end[net];
  const [OPEN, DONE] = [1, 2];
  const state = new Uint8Array(netlist.netLimit);
  const order = new IntList();
  const path = new IntList();
  let loop: Net[] | undefined;
  const loopCuts = new Set<Net>();
  for (let root = 0; root < netlist.netLimit; root++) {
    if (state[root] === DONE) continue;
    state[root] = OPEN;
    path.push(root);
    while (path.length > 0) {
      const net = path.items[path.length - 1];
      if (cursor[net] === end[net]) {
        state[net] = DONE;
        order.push(path.pop());
        continue;
      }
      const input = netlist.cells.inputs[cursor[net]++];
      if (state[input] === OPEN) {
        loop ??= [...path.view().subarray(path.view().indexOf(input))].reverse();
        loopCuts.add(input);
      } else if (state[input] !== DONE) {
        state[input] = OPEN;
        path.push(input);
      }
    }
  }
  return { nets: order.toArray(), loop, loopCuts };
});

/** These nets, and all but constants that reach them through gates or a memory's address, back through those that pass. */
export function coneOf(netlist: Netlist, ends: Iterable<Net>, passes: (net: Net) => boolean = () => true): Set<Net> {
  const { first, end } = combinationalPins(netlist);
  const { inputs } = netlist.cells;
  // A Set visits what is added to it while it is being walked.
  const cone = new Set(ends);
  for (const net of cone) {
    if (!passes(net)) continue;
    for (let pin = first[net]; pin < end[net]; pin++) if (inputs[pin] >= CONSTANT_NETS) cone.add(inputs[pin]);
  }
  return cone;
}

/** Marks the cells that `roots` depend on, through storage too. */
export function markFanIn(netlist: Netlist, roots: Iterable<Net>): Uint8Array {
  const { inputStart, inputs } = netlist.cells;
  const reached = new Uint8Array(netlist.cellCount);
  const pending = new IntList();
  for (const net of roots) pending.push(net);
  while (pending.length > 0) {
    const cell = netlist.driver[pending.pop()];
    if (cell === NO_CELL || reached[cell]) continue;
    reached[cell] = 1;
    for (let pin = inputStart[cell]; pin < inputStart[cell + 1]; pin++) pending.push(inputs[pin]);
  }
  return reached;
}
