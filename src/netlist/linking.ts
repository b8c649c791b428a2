// The steps between a builder's loose cells and connections and a netlist in which each net has one driver.
import type { NetlistBuilder } from "./builder.js";
import { Cell } from "./cells.js";
import { formatLocation, LatchworkError, listSome, type SourceLocation } from "./errors.js";
import { groupByKey, IntList } from "./int-list.js";
import { CONSTANT_NETS, FLOATING, type Net, NO_NET } from "./logic.js";
import { bitName, pathIn } from "./names.js";

/** `slot` is a position in the builder's `outputs`, `~position` in its `sinks`, or undefined for an input port. */
type DriverVisitor = (net: Net, source: SourceLocation | undefined, slot?: number, cell?: number) => void;

function forEachDriver(builder: NetlistBuilder, visit: DriverVisitor): void {
  for (const { scope, role, nets, source } of builder.signals) {
    if (scope === 0 && role === "input") for (const net of nets) visit(net, source);
  }
  const start = builder.outputStart.items;
  for (let cell = 0; cell < builder.kind.length; cell++) {
    for (let pin = start[cell]; pin < start[cell + 1]; pin++)
      visit(builder.outputs.items[pin], builder.source[cell], pin, cell);
  }
  builder.sinks.view().forEach((net, index) => visit(net, builder.connectionSource[index], ~index));
}

function describe({ signals, scopes }: NetlistBuilder, net: Net): string {
  if (net < CONSTANT_NETS) return "a constant";
  const signal = signals.find((each) => each.nets.includes(net));
  return signal ? `"${pathIn(scopes, signal.scope, bitName(signal, signal.nets.indexOf(net)))}"` : "an unnamed net";
}

/** Marks the nets that a tri-state driver or a constant Z reaches through wires, multiplexers and buses. */
function markFloating(builder: NetlistBuilder): Uint8Array {
  const { kind, inputStart, inputs, outputStart, outputs, feeds, sinks } = builder;
  const pending = new IntList();
  pending.push(FLOATING);
  const passes = groupByKey(builder.netLimit, (add) => {
    feeds.view().forEach((feed, index) => add(feed, sinks.items[index]));
    kind.view().forEach((each, cell) => {
      const output = outputs.items[outputStart.items[cell]];
      if (each === Cell.triState) add(FLOATING, output);
      if (each !== Cell.mux && each !== Cell.bus) return;
      for (let pin = inputStart.items[cell] + Number(each === Cell.mux); pin < inputStart.items[cell + 1]; pin++)
        add(inputs.items[pin], output);
    });
  });
  const floats = new Uint8Array(builder.netLimit);
  while (pending.length > 0) {
    const net = pending.pop();
    if (floats[net]) continue;
    floats[net] = 1;
    for (let next = passes.start[net]; next < passes.start[net + 1]; next++) pending.push(passes.items[next]);
  }
  return floats;
}

/** Gives a bus cell to each net whose several drivers can all let go of it. Other shared nets are left as errors. */
export function joinTriStateDrivers(builder: NetlistBuilder): void {
  const counts = new Uint8Array(builder.netLimit);
  forEachDriver(builder, (net) => (counts[net] = Math.min(2, counts[net] + 1)));
  if (!counts.includes(2)) return;
  const floats = markFloating(builder);
  const canLetGo = (slot: number | undefined, cell: number | undefined): boolean => {
    if (slot === undefined || cell === undefined) return slot !== undefined && floats[builder.feeds.items[~slot]] === 1;
    const kind = builder.kind.items[cell];
    const pins = builder.inputs.items.subarray(builder.inputStart.items[cell], builder.inputStart.items[cell + 1]);
    return kind === Cell.triState || ((kind === Cell.mux || kind === Cell.bus) && pins.some((net) => floats[net]));
  };
  const shared = new Map<Net, { slots: number[]; source: SourceLocation | undefined; joinable: boolean }>();
  forEachDriver(builder, (net, source, slot, cell) => {
    if (counts[net] < 2 || net < CONSTANT_NETS) return;
    const entry = shared.get(net) ?? { slots: [], source, joinable: true };
    shared.set(net, entry);
    entry.slots.push(slot ?? 0);
    entry.joinable &&= canLetGo(slot, cell);
  });
  const outermostScope = new Map<Net, number>();
  for (const { nets, scope } of builder.signals) {
    for (const net of nets)
      if (shared.has(net)) outermostScope.set(net, Math.min(scope, outermostScope.get(net) ?? scope));
  }
  for (const [net, { slots, source, joinable }] of shared) {
    if (!joinable) continue;
    const drivers = slots.map(
      (slot) => ((slot < 0 ? builder.sinks : builder.outputs).items[slot < 0 ? ~slot : slot] = builder.addNet()),
    );
    builder.addCell(Cell.bus, drivers, [net], { scope: outermostScope.get(net) ?? 0, source });
  }
}

export function refuseDoubleDrivers(builder: NetlistBuilder): void {
  const driven = new Uint8Array(builder.netLimit).fill(1, 0, CONSTANT_NETS);
  forEachDriver(builder, (net, source) => {
    if (driven[net]++ === 0) return;
    if (net < CONSTANT_NETS)
      throw new LatchworkError("this drives a constant", "Connect the output to a wire.", source);
    const places: string[] = [];
    forEachDriver(builder, (other, place) => other === net && places.push(formatLocation(place)));
    throw new LatchworkError(
      `${describe(builder, net)} has more than one driver: at ${listSome(places)}`,
      "Keep one of them, or choose between them with a multiplexer or tri-state drivers.",
      source,
    );
  });
}

/** For each net, the net at the driving end of its chain of connections. */
export function findRoots(builder: NetlistBuilder): Int32Array {
  const connection = new Int32Array(builder.netLimit).fill(NO_NET);
  builder.sinks.view().forEach((net, index) => (connection[net] = index));
  const ON_PATH = -2;
  const root = connection.map((index, net) => (index === NO_NET ? net : NO_NET));
  const path = new IntList();
  for (let first = 0; first < root.length; first++) {
    let net = first;
    for (; root[net] === NO_NET; net = builder.feeds.items[connection[net]]) {
      root[net] = ON_PATH;
      path.push(net);
    }
    if (root[net] === ON_PATH) {
      const ring = [...path.view().subarray(path.view().indexOf(net))];
      throw new LatchworkError(
        `a loop of plain wires has no driver: ${listSome(ring.slice(0, 20).map((each) => describe(builder, each)))}`,
        "Drive one of them from outside the loop.",
        builder.connectionSource[connection[net]],
      );
    }
    while (path.length > 0) root[path.pop()] = root[net];
  }
  return root;
}
