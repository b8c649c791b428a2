import { nodeOf } from "../arcs/graph.js";
import { NetlistBuilder, siteOf } from "../builder.js";
import { Cell } from "../cells.js";
import { UNIT_DELAY } from "../delays.js";
import { LatchworkError } from "../errors.js";
import { HIGH, LOW } from "../logic.js";
import { netPath } from "../names.js";
import type { Delay, Netlist } from "../netlist.js";
import { Bundling } from "./bundling.js";
import type { DelayConditions } from "./causes.js";
import { channelsOf } from "./channels.js";

/** One netlist serves under every delay model, so a line is long enough for all of them. */
function conditionsFor(margin: number): DelayConditions[] {
  return [
    { model: "unit", corner: "max", spread: margin },
    { model: "generic", corner: "max", spread: margin },
    { model: "generic", corner: "min", spread: margin },
    { model: "generic", spread: 0 },
  ];
}

class Sizer {
  private readonly analyses: Map<string, Bundling> = new Map();
  private readonly sized: Map<number, Delay> = new Map();

  constructor(private readonly netlist: Netlist) {}

  size(cell: number): Delay {
    const { netlist } = this;
    const channels = channelsOf(netlist).filter(({ request }) => request === netlist.outputOf(cell));
    const source = netlist.cells.source[cell];
    if (channels.length === 0)
      throw new LatchworkError(
        "this matched delay is not the request of any channel, so it has no data to match",
        "Assign it straight to a channel's req.",
        source,
      );
    let rise = 0;
    for (const conditions of conditionsFor(netlist.cells.details[cell]!.margin!)) {
      for (const channel of channels) {
        let arrival = this.analysis(conditions).atChannel(channel);
        if (arrival?.time === Infinity) {
          while (arrival.previous) arrival = arrival.previous;
          throw new LatchworkError(
            `no delay can match the data of "${channel.name}": it follows "${netPath(netlist, this.analysis(conditions).causes.graph.netAt(nodeOf(arrival.vertex)))}", which the request does not wait for`,
            "Bring that signal in as a channel's data, and join the channel.",
            source,
          );
        }
        rise = Math.max(rise, Math.ceil((arrival?.time ?? 0) / (1 - conditions.spread / 100) - 1e-6));
      }
    }
    // The return to zero carries no data, so it takes a short cut through one gate.
    const fall = channels.some(({ protocol }) => protocol === "twoPhase") ? rise : Math.min(rise, UNIT_DELAY);
    const delay = { riseMin: rise, riseMax: rise, fallMin: fall, fallMax: fall };
    this.sized.set(cell, delay);
    for (const analysis of this.analyses.values()) this.tell(analysis, cell, delay);
    return delay;
  }

  private analysis(conditions: DelayConditions): Bundling {
    const key = JSON.stringify(conditions);
    if (!this.analyses.has(key)) {
      const [first] = this.analyses.values();
      const analysis = new Bundling(this.netlist, conditions, first?.flow);
      for (const [cell, delay] of this.sized) this.tell(analysis, cell, delay);
      this.analyses.set(key, analysis);
    }
    return this.analyses.get(key)!;
  }

  private tell({ causes }: Bundling, cell: number, { riseMax, fallMax }: Delay): void {
    causes.setDelay(this.netlist.outputOf(cell), HIGH, riseMax);
    causes.setDelay(this.netlist.outputOf(cell), LOW, fallMax);
  }
}

/** Gives each matched delay the time that its channel's data needs. One that needs none becomes a wire. */
export function sizeMatchedDelays(netlist: Netlist): Netlist {
  if (!netlist.cells.details.some((details) => details?.margin !== undefined)) return netlist;
  const sizer = new Sizer(netlist);
  const builder = NetlistBuilder.from(netlist);
  for (let cell = 0; cell < netlist.cellCount; cell++) {
    const delay = netlist.cells.details[cell]?.margin === undefined ? undefined : sizer.size(cell);
    if (!delay) builder.copyCell(netlist, cell);
    else if (delay.riseMax === 0) builder.connect(netlist.outputOf(cell), netlist.inputOf(cell, 0));
    else
      builder.addCell(Cell.delayLine, netlist.inputsOf(cell), netlist.outputsOf(cell), {
        ...siteOf(netlist, cell),
        details: { delay },
      });
  }
  return builder.finish();
}
