// Moving an engine through time, one clock edge after another.
import { portChannels } from "../netlist/handshakes/channels.js";
import { HIGH, type Logic, LOW, type Net } from "../netlist/logic.js";
import { isReset, type Netlist } from "../netlist/netlist.js";
import { type Clocks, levelAt } from "./clocks.js";
import type { Engine } from "./engine.js";

type Clocked = Pick<Engine, "time" | "drive" | "update" | "advanceTo">;

export function powerUpInputs(netlist: Netlist, clocks: Clocks): Map<Net, Logic> {
  const inputs = new Map<Net, Logic>();
  for (const { role, control, nets } of netlist.portSignals) {
    if (role === "input") for (const net of nets) inputs.set(net, control === "resetLow" ? HIGH : LOW);
  }
  for (const clock of clocks.running) inputs.set(clock.net, levelAt(clock, 0));
  return inputs;
}

export function driveResets(engine: Clocked, netlist: Netlist, active: boolean): void {
  for (const { control, nets } of netlist.portSignals.filter(isReset))
    engine.drive(nets[0], Number(active === (control === "reset")));
}

/** The test's ends of the channels are reset with the circuit. */
export function idleChannels(engine: Clocked, netlist: Netlist): void {
  for (const { direction, request, acknowledge, data } of portChannels(netlist))
    for (const net of direction === "input" ? [request, ...data] : [acknowledge]) engine.drive(net, LOW);
}

/** The whole cycles that hold `count` cycles of the slowest clock, in picoseconds. */
export function resetLength({ period, running }: Clocks, count: number): number {
  const slowest = Math.max(period, ...running.map((clock) => clock.period));
  return Math.ceil((count * slowest) / period) * period;
}

function driveClocks(engine: Clocked, clocks: Clocks): void {
  for (const clock of clocks.running) engine.drive(clock.net, levelAt(clock, engine.time));
  engine.update();
}

function passEdgesBefore(engine: Clocked, clocks: Clocks, time: number): void {
  for (let edge = clocks.nextEdge(engine.time); edge < time; edge = clocks.nextEdge(edge)) {
    engine.advanceTo(edge, true);
    driveClocks(engine, clocks);
  }
}

export function advanceWithClocks(engine: Clocked, clocks: Clocks, time: number): void {
  passEdgesBefore(engine, clocks, time + 1);
  engine.advanceTo(time);
}

/** One cycle, whose inputs have been applied. */
export function runEdgeByEdge(engine: Clocked, clocks: Clocks, sample: () => void): void {
  const start = engine.time;
  const sampleTime = clocks.sampleTime(start);
  passEdgesBefore(engine, clocks, sampleTime);
  engine.advanceTo(sampleTime, clocks.running.length > 0);
  sample();
  if (clocks.running.length > 0) driveClocks(engine, clocks);
  advanceWithClocks(engine, clocks, start + clocks.period);
}
