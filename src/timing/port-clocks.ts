import type { TimingGraph } from "../netlist/arcs/graph.js";
import { type ClockDefinition, type Constraints, defineClock, type PortDelay } from "../netlist/constraints.js";
import { HIGH } from "../netlist/logic.js";
import type { ClockWaveform } from "../netlist/netlist.js";
import { toPicoseconds } from "../netlist/time.js";
import {
  checkedTimes,
  type ClockingOptions,
  type ClockTimes,
  runningClocks,
  timesOf,
  USUAL_PERIOD,
} from "../netlist/waveform.js";

/** A whole period is rounded as the simulator rounds it; other ratios are kept exact. */
function scaledTimes(waveform: ClockWaveform, declared: ClockTimes, scale: number): ClockTimes {
  const period = declared.period * scale;
  if (Math.abs(period - Math.round(period)) > 1e-9 * period)
    return {
      period,
      rise: declared.rise * scale,
      high: waveform.pulseWidth === undefined ? declared.high * scale : declared.high,
    };
  const rise = waveform.rise === undefined ? undefined : Math.round(declared.rise * scale);
  return timesOf({ ...waveform, rise }, Math.round(period));
}

function declarePortClocks(graph: TimingGraph, constraints: Constraints, options: ClockingOptions): void {
  for (const { port, waveform } of runningClocks(graph.netlist, options)) {
    constraints.hasPeriod ||= waveform.period !== undefined;
    const declared = checkedTimes(port.name, waveform, USUAL_PERIOD);
    const timesAt = (scale: number): ClockTimes => scaledTimes(waveform, declared, scale);
    constraints.clocks.push(
      defineClock({
        name: port.name,
        sources: [graph.ports.get(port.name)!],
        timesAt,
        isPropagated: true,
        source: port.source,
      }),
    );
  }
}

export const isTestBench = ({ sources, source }: ClockDefinition): boolean => sources.length === 0 && !source;

/** A virtual clock that rises as each cycle starts. */
export function cycleClock(name: string, periodAt: (scale: number) => number): ClockDefinition {
  const timesAt = (scale: number): ClockTimes => ({ period: periodAt(scale), rise: 0, high: periodAt(scale) / 2 });
  return defineClock({ name, sources: [], timesAt, isPropagated: true });
}

function declareCycle(constraints: Constraints, { period }: ClockingOptions): ClockDefinition {
  const first = constraints.clocks.at(0);
  const cycle = cycleClock(
    "cycle",
    (scale) => first?.timesAt!(scale).period ?? toPicoseconds(period ?? USUAL_PERIOD) * scale,
  );
  constraints.clocks.push(cycle);
  constraints.hasPeriod ||= period !== undefined;
  return cycle;
}

export const setAtStart = (cycle: ClockDefinition): PortDelay => ({
  clock: cycle,
  clockEdge: HIGH,
  delay: [0, 0, 0, 0],
});

export const readBefore = (clock: ClockDefinition): PortDelay => ({ clock, clockEdge: HIGH, delay: [NaN, NaN, 0, 0] });

/** As the simulator has it: inputs change as a cycle starts, and outputs are read just before the first clock rises. */
function declareTestBench(graph: TimingGraph, constraints: Constraints, cycle: ClockDefinition): void {
  const [input, output] = [setAtStart(cycle), readBefore(constraints.clocks[0])];
  for (const node of graph.ports.values()) {
    if (graph.pinAt(node)!.drivesNet) constraints.inputDelays.set(node, [input]);
    else constraints.outputDelays.set(node, [output]);
  }
}

/** Puts the options' period, duty and pulse width in place of an SDC file's. */
function overrideClocks({ clocks }: Constraints, { period, duty, pulseWidth }: ClockingOptions): void {
  const roots = clocks.filter((clock) => clock.timesAt);
  const factor = period === undefined ? 1 : toPicoseconds(period) / roots[0].timesAt!(1).period;
  for (const clock of roots) {
    const declared = clock.timesAt!;
    clock.timesAt = (scale) => {
      const times = declared(scale * factor);
      return {
        ...times,
        high:
          pulseWidth !== undefined
            ? toPicoseconds(pulseWidth)
            : duty !== undefined
              ? (times.period * duty) / 100
              : times.high,
      };
    };
    if ((duty ?? pulseWidth) !== undefined)
      checkedTimes(clock.name, { duty, pulseWidth }, Math.round(clock.timesAt(1).period));
  }
}

/** Settles the clocks that are derived from no other. An SDC file that has none can be given one by a period. */
export function declareClocks(graph: TimingGraph, constraints: Constraints, options: ClockingOptions): void {
  constraints.hasPeriod = constraints.clocks.some((clock) => clock.timesAt);
  if (constraints.hasPeriod) return overrideClocks(constraints, options);
  if (constraints.file === undefined || options.period !== undefined) declarePortClocks(graph, constraints, options);
  const cycle = declareCycle(constraints, options);
  if (constraints.file === undefined) declareTestBench(graph, constraints, cycle);
}
