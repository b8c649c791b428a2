// The steps between a builder's loose cells and connections and a netlist in which each net has one driver.
import { formatLocation, LatchworkError, listSome, type SourceLocation } from "./errors.js";
import { IntList } from "./int-list.js";
import { CONSTANT_NETS, type Net, NO_NET } from "./logic.js";
import { bitName, pathIn } from "./names.js";
import type { Scope, Signal } from "./netlist.js";

/** What a builder has collected. Connection n makes `sinks[n]` the same net as `feeds[n]`. */
interface Unlinked {
  readonly netLimit: number;
  readonly scopes: readonly Scope[];
  readonly signals: readonly Signal[];
  readonly kind: IntList;
  readonly outputStart: IntList;
  readonly outputs: IntList;
  readonly source: readonly (SourceLocation | undefined)[];
  readonly sinks: IntList;
  readonly feeds: IntList;
  readonly connectionSource: readonly (SourceLocation | undefined)[];
}

/** `slot` is a position in the builder's `outputs`, `~position` in its `sinks`, or undefined for an input port. */
type DriverVisitor = (net: Net, source: SourceLocation | undefined, slot?: number, cell?: number) => void;

export function forEachDriver(builder: Unlinked, visit: DriverVisitor): void {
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

function describe({ signals, scopes }: Unlinked, net: Net): string {
  if (net < CONSTANT_NETS) return "a constant";
  const signal = signals.find((each) => each.nets.includes(net));
  return signal ? `"${pathIn(scopes, signal.scope, bitName(signal, signal.nets.indexOf(net)))}"` : "an unnamed net";
}

export function refuseDoubleDrivers(builder: Unlinked): void {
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
export function findRoots(builder: Unlinked): Int32Array {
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
