// The arcs and checks of the netlist's own cells, as against a library's.
import { Cell, CellFlag, isGate, Pin, REDUCTIONS } from "../cells.js";
import { computeDelays, type Corner, type DelayModel, limitsOf, type NetDelays } from "../delays.js";
import { Role } from "../library/library.js";
import { HIGH, type Logic, LOW, type Net } from "../logic.js";
import { cellsOf, type GateLatch } from "./gate-latches.js";
import { EDGES, type Element, type Node, type TimingGraph, type Vertex, vertexOf } from "./graph.js";

export class OwnCells {
  private readonly early: NetDelays;
  private readonly late: NetDelays;

  constructor(
    private readonly graph: TimingGraph,
    private readonly model: DelayModel,
    corner: Corner | undefined,
  ) {
    this.early = computeDelays(graph.netlist, model, corner ?? "min");
    this.late = computeDelays(graph.netlist, model, corner ?? "max");
  }

  add(cell: number): void {
    const kind = this.graph.netlist.kindOf(cell);
    if (isGate(kind)) this.addGate(cell);
    else if (kind === Cell.flipFlop || kind === Cell.latch) this.addStorage(cell);
    else if (kind === Cell.memory) this.addMemory(cell);
    else if (kind !== Cell.assertion) this.addClockless(cell);
  }

  /** Its checks follow from its gates. */
  addGateLatch(latch: GateLatch): void {
    const { graph } = this;
    const { netlist } = graph;
    const { sum, loading, holding, covering, output, enable, enableNot } = latch;
    const isNand = Number(netlist.kindOf(sum) === Cell.nand);
    const term = (delays: NetDelays, cell: number, edge: Logic): number =>
      delayOf(delays, netlist.outputOf(cell), edge ^ isNand);
    const slowest = (cells: readonly number[], edge: Logic): number =>
      Math.max(...cells.map((cell) => term(this.late, cell, edge)));
    const fastest = (cells: readonly number[], edge: Logic): number =>
      Math.min(...cells.map((cell) => term(this.early, cell, edge)));
    const terms = [...loading, ...covering];
    const data = [...new Set(terms.flatMap((cell) => [...netlist.inputsOf(cell)]))].filter(
      (net) => net !== enable && net !== output,
    );
    // A 1 must reach a holding term before the clock ends the loading one, and a 0 must reach it before it is enabled.
    const closing = covering.length > 0 ? covering : [holding];
    const setups = [
      slowest(terms, LOW) + delayOf(this.late, output, LOW),
      slowest(loading, HIGH) + delayOf(this.late, output, HIGH) + slowest(closing, HIGH) - fastest(loading, LOW),
    ];
    const addPins = (element: Element): void => {
      graph.addPin(element, "G", enable, false);
      graph.addPin(element, "GN", enableNot, false);
      graph.addPin(element, "Q", output, true);
      data.forEach((net, index) => graph.addPin(element, data.length > 1 ? `D${index}` : "D", net, false));
    };
    const site = { type: "latch of gates", scope: netlist.cells.scope[sum], source: netlist.cells.source[sum] };
    const cells = cellsOf(latch);
    const gateDelay = [
      Math.min(fastest(cells, LOW), fastest(cells, HIGH)),
      Math.max(slowest(cells, LOW), slowest(cells, HIGH)),
    ] as const;
    graph.addElement({ ...site, cells, loop: output, gateDelay }, addPins, ([open, shut, out, ...inputs]) => {
      const through = (from: Vertex, edge: Logic, role: number, cells: readonly number[]): void => {
        const [early, late] = [this.early, this.late].map((delays) => delayOf(delays, output, edge));
        graph.addArc(from, vertexOf(out, edge), role, fastest(cells, edge) + early, slowest(cells, edge) + late);
      };
      through(vertexOf(open, HIGH), HIGH, Role.launch, loading);
      through(vertexOf(shut, LOW), LOW, Role.launch, [holding]);
      const [closes, holds] = [vertexOf(open, LOW), vertexOf(shut, HIGH)];
      for (const input of inputs) {
        for (const edge of EDGES) {
          const check = { data: vertexOf(input, edge), isLatch: true };
          through(check.data, edge, Role.transparent, edge === HIGH ? loading : terms);
          graph.checks.push({ ...check, kind: "setup", clock: closes, limit: setups[edge] });
          // A stored 1 needs the holding term to be up before the data lets the others fall.
          const limit = edge === HIGH ? 0 : Math.max(0, slowest([holding], HIGH) - fastest(terms, LOW));
          graph.checks.push({ ...check, kind: "hold", clock: edge === HIGH ? closes : holds, limit });
        }
      }
      graph.widths.push({ leading: vertexOf(open, HIGH), limit: setups[HIGH] });
      graph.widths.push({
        leading: vertexOf(shut, LOW),
        limit: slowest([holding], LOW) + delayOf(this.late, output, LOW),
      });
    });
  }

  /** An arc with the delay of the cell that drives `output`. */
  private arc(from: Vertex, to: Node, edge: Logic, role: number, output: Net): void {
    this.graph.addArc(
      from,
      vertexOf(to, edge),
      role,
      delayOf(this.early, output, edge),
      delayOf(this.late, output, edge),
    );
  }

  private addGate(cell: number): void {
    const { kind, inputStart, inputs } = this.graph.netlist.cells;
    const output = this.graph.netlist.outputOf(cell);
    const reduction = REDUCTIONS[kind[cell]];
    for (let pin = inputStart[cell]; pin < inputStart[cell + 1]; pin++) {
      // The first pin of a multiplexer or a tri-state driver is its control.
      const isEitherWay = reduction ? reduction.operation === "xor" : pin === inputStart[cell];
      for (let edge = LOW; edge <= HIGH; edge++) {
        const cause = vertexOf(inputs[pin], reduction?.inverted ? edge ^ 1 : edge);
        this.arc(cause, output, edge, Role.logic, output);
        if (isEitherWay) this.arc(cause ^ 1, output, edge, Role.logic, output);
      }
    }
  }

  private addElement(
    cell: number,
    addPins: (element: Element) => void,
    addArcs: (pins: readonly Node[]) => void,
  ): void {
    const { netlist } = this.graph;
    const { scope, source } = netlist.cells;
    this.graph.addElement(
      { type: netlist.kindNameOf(cell), scope: scope[cell], cells: [cell], source: source[cell] },
      addPins,
      addArcs,
    );
  }

  private checkData(cell: number, pin: Node, clock: Vertex, isLatch: boolean): void {
    const { setup, hold } = limitsOf(this.graph.netlist, cell, this.model);
    for (const edge of EDGES) {
      const data = vertexOf(pin, edge);
      this.graph.checks.push(
        { kind: "setup", data, clock, isLatch, limit: setup },
        { kind: "hold", data, clock, isLatch, limit: hold },
      );
    }
  }

  private addStorage(cell: number): void {
    const { graph } = this;
    const { netlist } = graph;
    const [inputs, output] = [netlist.inputsOf(cell), netlist.outputOf(cell)];
    const isLatch = netlist.kindOf(cell) === Cell.latch;
    const overrides = [Pin.clear, Pin.preset].filter((pin) => inputs[pin] !== LOW);
    const addPins = (element: Element): void => {
      graph.addPin(element, isLatch ? "G" : "CLK", inputs[Pin.clock], false);
      graph.addPin(element, "D", inputs[Pin.data], false);
      graph.addPin(element, "Q", output, true);
      for (const pin of overrides) graph.addPin(element, pin === Pin.clear ? "CLEAR" : "PRESET", inputs[pin], false);
    };
    this.addElement(cell, addPins, ([clockPin, data, out, ...controls]) => {
      const active = vertexOf(clockPin, netlist.hasFlag(cell, CellFlag.invertedClock) ? LOW : HIGH);
      const clock = isLatch ? active ^ 1 : active;
      const { setup, hold, minPulseWidth: limit } = limitsOf(netlist, cell, this.model);
      for (const edge of EDGES) {
        this.arc(active, out, edge, Role.launch, output);
        if (isLatch) this.arc(vertexOf(data, edge), out, edge, Role.transparent, output);
      }
      this.checkData(cell, data, clock, isLatch);
      controls.forEach((control, index) => {
        const check = {
          data: vertexOf(control, LOW),
          clock,
          isLatch,
          forces: Number(overrides[index] === Pin.preset),
        };
        this.arc(vertexOf(control, HIGH), out, check.forces, Role.override, output);
        // As a reset ends, an open latch passes its data.
        if (isLatch) this.arc(check.data, out, check.forces ^ 1, Role.transparent, output);
        graph.checks.push({ ...check, kind: "recovery", limit: setup }, { ...check, kind: "removal", limit: hold });
      });
      const pulses = [active, ...(isLatch ? [] : [active ^ 1]), ...controls.map((control) => vertexOf(control, HIGH))];
      for (const leading of pulses) graph.widths.push({ leading, limit });
    });
  }

  private addMemory(cell: number): void {
    const { graph } = this;
    const { reads, writes } = graph.netlist.memoryPortsOf(cell);
    const clocks: Vertex[] = [];
    const words: { address: Node[]; data: Node[] }[] = [];
    const addPins = (element: Element): void => {
      const bus = (name: string, nets: readonly Net[], drivesNet: boolean = false): Node[] =>
        nets.map((net, bit) => graph.addPin(element, `${name}[${bit}]`, net, drivesNet));
      writes.forEach(({ clock, falling, enable, address, data }, port) => {
        const edge = vertexOf(graph.addPin(element, `WCLK${port}`, clock, false), Number(!falling));
        const inputs = [
          graph.addPin(element, `WE${port}`, enable, false),
          ...bus(`WA${port}`, address),
          ...bus(`WD${port}`, data),
        ];
        for (const input of inputs) this.checkData(cell, input, edge, false);
        const { minPulseWidth: limit } = limitsOf(graph.netlist, cell, this.model);
        graph.widths.push({ leading: edge, limit }, { leading: edge ^ 1, limit });
        clocks.push(edge);
      });
      reads.forEach(({ address, data }, port) =>
        words.push({ address: bus(`RA${port}`, address), data: bus(`RD${port}`, data, true) }),
      );
    };
    this.addElement(cell, addPins, () => {
      for (const { address, data } of words) {
        for (const out of data) {
          for (const edge of EDGES) {
            for (const clock of clocks) this.arc(clock, out, edge, Role.launch, graph.netAt(out));
            for (const bit of address)
              for (const cause of EDGES) this.arc(vertexOf(bit, cause), out, edge, Role.logic, graph.netAt(out));
          }
        }
      }
    });
  }

  /** No clock governs a C-element or a mutex, so paths end at it. */
  private addClockless(cell: number): void {
    const { graph } = this;
    const addPins = (element: Element): void => {
      graph.netlist.inputsOf(cell).forEach((net, pin) => net > HIGH && graph.addPin(element, `A${pin}`, net, false));
      graph.netlist.outputsOf(cell).forEach((net, pin) => graph.addPin(element, `Y${pin}`, net, true));
    };
    this.addElement(cell, addPins, () => undefined);
  }
}

function delayOf({ rise, fall }: NetDelays, net: Net, edge: Logic): number {
  return edge === HIGH ? rise[net] : fall[net];
}
