import { channelsGoing } from "../netlist/handshakes/channels.js";
import type { Netlist } from "../netlist/netlist.js";
import { withCommas } from "../netlist/errors.js";
import { formatTime } from "../netlist/time.js";
import type { ChannelMeasure, Meter, ModuleMeasure, TimeSpread } from "../testing/meter.js";
import { andMore, percent, table } from "./text.js";

export interface Measures {
  readonly channels: readonly ChannelMeasure[];
  /** From each input to each output, if all had the same number of tokens. */
  readonly latencies: readonly (TimeSpread & { readonly from: string; readonly to: string })[];
  readonly modules: readonly ModuleMeasure[];
}

const MOST_ROWS = 30;

export function readMeasures(netlist: Netlist, meter: Meter): Measures {
  const [inputs, outputs] = (["input", "output"] as const).map((direction) =>
    channelsGoing(netlist, direction).map(({ name }) => meter.channel(name)),
  );
  const isInStep = [...inputs, ...outputs].every(({ tokens }, _, [first]) => tokens === first.tokens && tokens > 0);
  const latencies = (isInStep ? inputs : []).flatMap(({ name: from }) =>
    outputs.map(({ name: to }) => ({ from, to, ...meter.signedLatency(from, to) })).filter(({ min }) => min >= 0),
  );
  return { channels: meter.channels(), latencies, modules: meter.modules() };
}

function describeSpread(spread: TimeSpread | null): string {
  if (!spread) return "";
  const { min, mean, max } = spread;
  return min === max ? formatTime(mean) : `${formatTime(mean)} (${formatTime(min)} to ${formatTime(max)})`;
}

/** As many levels of the hierarchy as fit. */
function outermost<T extends { name: string }>(
  items: readonly T[],
  heading: string[],
  row: (item: T) => string[],
): string[] {
  const levels = ({ name }: T): number => (name === "" ? 0 : name.split(".").length);
  let depth = 1;
  while (depth < MOST_ROWS && items.filter((item) => levels(item) <= depth + 1).length <= MOST_ROWS) depth++;
  const shown = items.filter((item) => levels(item) <= depth);
  if (items.length === 0) return [];
  return ["", ...table([heading, ...shown.map(row)]), ...andMore(items.length - shown.length)];
}

export function describeMeasures({ channels, latencies, modules }: Measures): string[] {
  const [top] = modules;
  return [
    ...outermost(channels, ["channel", "tokens", "cycle time", "request to acknowledge"], (each) => [
      each.name,
      withCommas(each.tokens),
      describeSpread(each.cycleTime),
      describeSpread(each.latency),
    ]),
    ...latencies.map((each) => `Latency from "${each.from}" to "${each.to}": ${describeSpread(each)}`),
    ...outermost(modules, ["instance", "module", "cells", "transitions", "energy", "share"], (each) => [
      each.name || "(top)",
      each.module,
      ...[each.cells, each.transitions, each.energy].map(withCommas),
      percent(each.energy, top.energy),
    ]),
  ];
}
