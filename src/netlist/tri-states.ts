import type { NetlistBuilder } from "./builder.js";
import { Cell } from "./cells.js";
import type { SourceLocation } from "./errors.js";
import { groupByKey, IntList } from "./int-list.js";
import { forEachDriver } from "./linking.js";
import { CONSTANT_NETS, FLOATING, type Net } from "./logic.js";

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
