import type { Finding } from "../../gatesim/findings.js";
import type { SimulatorOptions } from "../../gatesim/options.js";
import type { Simulator } from "../../gatesim/simulator.js";
import { channelsGoing, type ChannelWires } from "../../netlist/handshakes/channels.js";
import type { Logic } from "../../netlist/logic.js";
import type { Netlist } from "../../netlist/netlist.js";
import { type Time, toPicoseconds } from "../../netlist/time.js";
import { resetIfItCan, simulate } from "../simulate.js";
import type { StreamInputs } from "./stimulus.js";

export interface StreamOptions {
  /** For channels: the longest that a source or a sink waits before a step of a handshake. The default is 4 ns. */
  readonly stall?: Time;
  /** For channels: how long to go on while no token comes in or goes out. The default is 100 us. */
  readonly timeout?: Time;
}

const USUAL_STALL = 4000;

export interface StreamHooks {
  /** Before the reset. */
  prepare?(sim: Simulator): void;
  /** After it. */
  started?(sim: Simulator): void;
  /** Returning false ends the run. */
  received?(channel: ChannelWires, bits: readonly Logic[], time: number): boolean;
  /** The outputs from which more is expected. */
  owed?(): ChannelWires[];
  /** How many tokens to take from a design without inputs, which would go on for ever. The default is one a step. */
  wanted?(channel: ChannelWires): number;
}

export interface StreamRun {
  readonly sim: Simulator;
  /** A run ends at its first, since the rest would only follow from it. */
  readonly violation: Finding | undefined;
}

class Stop extends Error {}

/** Resets a design, and runs it between sources and sinks that stall until nothing can move. */
export function runStreams(
  netlist: Netlist,
  { streams, levels, steps }: StreamInputs,
  { stall: longestStall = USUAL_STALL, timeout, ...options }: SimulatorOptions & StreamOptions,
  hooks: StreamHooks = {},
): StreamRun {
  let violation: Finding | undefined;
  const onViolation = (found: Finding): never => {
    violation ??= found;
    throw new Stop();
  };
  const sim = simulate(netlist, { ...options, onViolation });
  const [bench, stall] = [sim.core.bench!, toPicoseconds(longestStall)];
  try {
    sim.set(levels);
    hooks.prepare?.(sim);
    resetIfItCan(sim);
    hooks.started?.(sim);
    for (const channel of channelsGoing(netlist, "output")) {
      const passed = (bits: readonly Logic[], time: number): void => {
        if (bench.isKnown(channel, bits, time) && hooks.received?.(channel, bits, time) === false) throw new Stop();
      };
      const count = streams.size > 0 ? Infinity : Math.max(1, hooks.wanted?.(channel) ?? steps.length);
      bench.give(channel, { stall, count, passed });
    }
    for (const [channel, tokens] of streams) {
      let sent = 0;
      bench.give(channel, { stall, count: Infinity, next: () => tokens.at(sent++) });
    }
    sim.act(() => sim.transfers.drain({ timeout }, () => hooks.owed?.() ?? []));
  } catch (error) {
    if (!(error instanceof Stop)) throw error;
  } finally {
    sim.close();
  }
  return { sim, violation };
}
