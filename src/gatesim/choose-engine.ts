import { generalSkew, isNamedSkew } from "../netlist/arcs/skew.js";
import { Cell, holdsOneBit } from "../netlist/cells.js";
import type { DelayModel } from "../netlist/delays.js";
import { LatchworkError } from "../netlist/errors.js";
import { hasChannels } from "../netlist/handshakes/channels.js";
import { FLOATING, HIGH, type Net, UNKNOWN } from "../netlist/logic.js";
import { type Netlist, oncePerNetlist } from "../netlist/netlist.js";
import { toPicoseconds } from "../netlist/time.js";
import { USUAL_PERIOD } from "../netlist/waveform.js";
import { compiledEngineRefusal, USE_EVENT_ENGINE } from "./compiled/refusal.js";
import type { EngineName } from "./engine.js";
import { hasOwnLimits, type TimedCircuit, timedCircuit } from "./event/timed-circuit.js";
import type { SimulatorOptions } from "./options.js";

/** `"compiled if reset"`: its state starts unknown, so the two engines agree only if a reset clears that. */
export type EngineChoice = EngineName | "compiled if reset";

const needsDelays = oncePerNetlist(
  (netlist: Netlist): boolean =>
    compiledEngineRefusal(netlist) !== undefined ||
    netlist.cells.details.some((details) => details?.delay) ||
    hasOwnLimits(netlist),
);

/** Handshakes and loops of gates mean nothing if the gates take no time. */
function needsGateDelays(netlist: Netlist): boolean {
  const { cells, signals } = netlist;
  return (
    hasChannels(netlist) ||
    cells.kind.includes(Cell.cElement) ||
    cells.kind.includes(Cell.mutex) ||
    signals.some(({ role }) => role === "feedback")
  );
}

/** Whether X or Z can arise other than from a flip-flop or latch that has no initial value. */
const needsFourValues = oncePerNetlist((netlist: Netlist): boolean => {
  const isUnknown = (net: Net): boolean => net === UNKNOWN || net === FLOATING;
  return (
    netlist.cells.kind.includes(Cell.triState) ||
    netlist.cells.kind.includes(Cell.bus) ||
    netlist.cells.inputs.some(isUnknown) ||
    netlist.portSignals.some((port) => port.nets.some(isUnknown))
  );
});

const hasUnsetMemory = oncePerNetlist((netlist: Netlist): boolean =>
  netlist
    .cellsWhere((kind) => kind === Cell.memory)
    .some((cell) => netlist.memoryShapeOf(cell).contents?.includes(UNKNOWN) ?? true),
);

const hasUnsetBits = oncePerNetlist((netlist: Netlist): boolean =>
  netlist.cellsWhere(holdsOneBit).some((cell) => netlist.cells.initial[cell] > HIGH),
);

/** The first option that means nothing without delays. */
function timingOption({ skew = 0, jitter = 0, spread, transport }: SimulatorOptions): string | undefined {
  if (spread) return "spread";
  const isSkewed = isNamedSkew(skew) || generalSkew(skew) > 0;
  return isSkewed ? "skew" : toPicoseconds(jitter) > 0 ? "jitter" : transport ? "transport" : undefined;
}

function chooseModel(netlist: Netlist, options: SimulatorOptions): DelayModel {
  if (options.delays === "library" && !netlist.scopes.some((scope) => scope.libraryCell))
    throw new LatchworkError(
      `${netlist.name} has no cells from a library to take delays from`,
      "Read a netlist with --liberty FILE, or { liberty: FILE }.",
    );
  if (options.delays) return options.delays;
  if (netlist.scopes.some((scope) => scope.annotation)) return "library";
  return needsGateDelays(netlist) ? "unit" : timingOption(options) ? "generic" : "zero";
}

export function chooseEngine(netlist: Netlist, options: SimulatorOptions): EngineChoice {
  const { engine, delays = "zero", init } = options;
  if (engine === "compiled") {
    const refusal = compiledEngineRefusal(netlist);
    if (refusal) throw refusal;
    if (delays !== "zero")
      throw new LatchworkError(
        `the compiled engine has no delays, so it cannot use "${delays}" ones`,
        USE_EVENT_ENGINE,
      );
    if (timingOption(options))
      throw new LatchworkError(
        `the compiled engine has no delays, so it cannot use ${timingOption(options)}`,
        USE_EVENT_ENGINE,
      );
    if (init === "x")
      throw new LatchworkError(
        "the compiled engine has only 0 and 1, so its state cannot start at X",
        USE_EVENT_ENGINE,
      );
  }
  if (engine) return engine;
  const isTimed =
    chooseModel(netlist, options) !== "zero" || timingOption(options) !== undefined || needsDelays(netlist);
  if (isTimed || init === "x" || needsFourValues(netlist)) return "event";
  if (init === 0) return "compiled";
  return hasUnsetMemory(netlist) ? "event" : hasUnsetBits(netlist) ? "compiled if reset" : "compiled";
}

export function chooseDelays(netlist: Netlist, options: SimulatorOptions): TimedCircuit {
  const { corner = "max", skew = 0, jitter = 0, spread = 0, seed = 1 } = options;
  return timedCircuit(netlist, {
    model: chooseModel(netlist, options),
    corner,
    skew,
    jitter: toPicoseconds(jitter),
    spread,
    seed,
  });
}

/** Long enough that signals settle in each half of the cycle, even through a few open latches. */
export function choosePeriod(circuit: TimedCircuit | undefined): number {
  return USUAL_PERIOD * Math.max(1, Math.ceil((4 * (circuit?.longestPath ?? 0)) / USUAL_PERIOD));
}
