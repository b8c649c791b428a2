import { LatchworkError, showHostValue } from "./errors.js";
import { type ClockWaveform, type Netlist, oncePerNetlist, type Signal } from "./netlist.js";
import { findUnknownOption, suggestNames } from "./spelling.js";
import { formatTime, type Time, toPicoseconds } from "./time.js";

/** `"manual"` leaves a clock for the test to `set`. */
export type ClockSettings = Readonly<Record<string, ClockWaveform | "manual">>;

/** What simulation and timing both take. A clock's own entry beats the rest, and all beat what its port declares. */
export interface ClockingOptions extends Pick<ClockWaveform, "period" | "duty" | "pulseWidth"> {
  /** Waveforms by the name of the clock port, or `"manual"` for a clock that the test sets itself. */
  readonly clocks?: ClockSettings;
}

export const CLOCKING_OPTIONS: readonly string[] = ["period", "duty", "pulseWidth", "clocks"];
export const USUAL_PERIOD = 10_000;

/** In picoseconds. */
export interface ClockTimes {
  readonly period: number;
  readonly rise: number;
  readonly high: number;
}

export const WAVEFORM_TIMES = ["period", "rise", "pulseWidth"] as const;
export const WAVEFORM_PERCENTAGES = ["phase", "duty"] as const;

export function checkWaveform(subject: string, waveform: ClockWaveform): ClockWaveform {
  if (typeof waveform !== "object" || waveform === null)
    throw new LatchworkError(
      `${subject} cannot be ${showHostValue(waveform)}`,
      'Give a waveform, such as { period: "3ns" }.',
    );
  const unknown = findUnknownOption(waveform, [...WAVEFORM_TIMES, ...WAVEFORM_PERCENTAGES]);
  if (unknown) throw new LatchworkError(`${subject} has an ${unknown[0]}`, unknown[1]);
  for (const [one, other] of [
    ["phase", "rise"],
    ["duty", "pulseWidth"],
  ] as const)
    if (waveform[one] !== undefined && waveform[other] !== undefined)
      throw new LatchworkError(`${subject} takes ${one} or ${other}, not both`);
  for (const name of WAVEFORM_PERCENTAGES) {
    const value = waveform[name] ?? 0;
    if (typeof value !== "number" || !(value >= 0 && value <= 100))
      throw new LatchworkError(`the ${name} of ${subject} is a percentage, so it cannot be ${showHostValue(value)}`);
  }
  for (const name of WAVEFORM_TIMES) toPicoseconds(waveform[name] ?? 0);
  return waveform;
}

/** The later layer wins, for each of the three things that a waveform says. */
function overlay(layers: readonly ClockWaveform[]): ClockWaveform {
  const last = (...names: (keyof ClockWaveform)[]): ClockWaveform =>
    layers.findLast((layer) => names.some((name) => layer[name] !== undefined)) ?? {};
  const [{ period }, { phase, rise }, { duty, pulseWidth }] = [
    last("period"),
    last("phase", "rise"),
    last("duty", "pulseWidth"),
  ];
  return { period, phase, rise, duty, pulseWidth };
}

export const clockPorts = oncePerNetlist((netlist: Netlist) =>
  netlist.portSignals.filter((port) => port.control === "clock"),
);

/** The clock ports that run by themselves. The first is the one whose periods count as cycles. */
export function runningClocks(netlist: Netlist, options: ClockingOptions): { port: Signal; waveform: ClockWaveform }[] {
  if (netlist.clockDoubt) throw netlist.clockDoubt;
  const { clocks = {}, period, duty, pulseWidth } = options;
  const ports = clockPorts(netlist);
  const names = ports.map((port) => port.name);
  const stranger = Object.keys(clocks).find((name) => !names.includes(name));
  if (stranger !== undefined)
    throw new LatchworkError(`${netlist.name} has no clock "${stranger}"`, suggestNames(stranger, names, "clocks"));
  const common = checkWaveform("the clock", { period, duty, pulseWidth });
  if (toPicoseconds(period ?? 2) < 2) throw new LatchworkError("the period must be at least 2 ps");
  // A period for the whole design keeps the ratios that its ports declare.
  const declared = ports.at(0)?.waveform?.period;
  const scale = period === undefined || declared === undefined ? 1 : toPicoseconds(period) / toPicoseconds(declared);
  const scaled = (time: Time | undefined): number | undefined =>
    time === undefined ? undefined : Math.round(toPicoseconds(time) * scale);
  return ports.flatMap((port) => {
    const own = Object.hasOwn(clocks, port.name) ? clocks[port.name] : {};
    if (own === "manual") return [];
    const fromPort = { ...port.waveform, period: scaled(port.waveform?.period), rise: scaled(port.waveform?.rise) };
    const layers = [
      { period: period ?? declared },
      fromPort,
      { duty: common.duty, pulseWidth },
      checkWaveform(`clock "${port.name}"`, own),
    ];
    return { port, waveform: overlay(layers) };
  });
}

/** Whole picoseconds, which timing and simulation must round alike. */
export function timesOf({ phase = 50, rise, duty = 50, pulseWidth }: ClockWaveform, period: number): ClockTimes {
  // Every edge is rounded the same way, so that those of two clocks which should coincide do.
  const at = (percentage: number): number => Math.ceil((period * percentage) / 100 - 1e-6) + 0;
  const high = rise === undefined ? at(phase + duty) - at(phase) : Math.floor((period * duty) / 100);
  return { period, rise: toPicoseconds(rise ?? at(phase)), high: toPicoseconds(pulseWidth ?? high) };
}

export function checkedTimes(name: string, waveform: ClockWaveform, defaultPeriod: number): ClockTimes {
  const times = timesOf(waveform, toPicoseconds(waveform.period ?? defaultPeriod));
  if (times.high >= 1 && times.high < times.period) return times;
  const high = waveform.pulseWidth === undefined ? `${waveform.duty ?? 50}%` : formatTime(times.high);
  throw new LatchworkError(
    `clock "${name}" cannot be high for ${high} of ${formatTime(times.period)}`,
    "It must be high and low for at least 1 ps each.",
  );
}
