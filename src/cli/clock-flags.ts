import { chooseDelays } from "../gatesim/choose-engine.js";
import { formatProblem, LatchworkError } from "../netlist/errors.js";
import type { Netlist } from "../netlist/netlist.js";
import { clockPorts } from "../netlist/waveform.js";
import { type ClockFlags, type EngineFlags, simulatorOptions } from "./options.js";
import { warn } from "./output.js";

const CLOCK_FLAGS = {
  period: "--period",
  duty: "--duty",
  pulseWidth: "--pulse-width",
  clockWaveform: "--clock-waveform",
  skew: "--skew",
  jitter: "--jitter",
} as const;

export function refuseClockFlags(netlist: Netlist, flags: ClockFlags): void {
  const given = Object.entries(CLOCK_FLAGS).find(([name]) => flags[name as keyof ClockFlags] !== undefined);
  if (given && clockPorts(netlist).length === 0)
    throw new LatchworkError(`${netlist.name} has no clock, so ${given[1]} means nothing for it`, "Try --spread.");
}

function warnIfAnyPeriodPasses(netlist: Netlist, flags: EngineFlags): void {
  if (flags.period === undefined || flags.delays !== undefined) return;
  if (flags.engine !== "compiled" && chooseDelays(netlist, simulatorOptions(flags)).longestPath > 0) return;
  const cure =
    "To test it, use --delays generic or latchwork timing. If it only sets the waveform's scale, add --delays zero.";
  warn(formatProblem("the gates take no time in this run, so any --period passes", cure));
}

/** A run that handshakes do not pace has cycles, whose length is the period even if there is no clock. */
export function checkClockFlags(netlist: Netlist, flags: EngineFlags, isPacedByHandshakes: boolean): void {
  if (isPacedByHandshakes) refuseClockFlags(netlist, flags);
  warnIfAnyPeriodPasses(netlist, flags);
}
