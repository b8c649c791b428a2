import { Cell, holdsOneBit } from "../netlist/cells.js";
import { computeDelays, type DelayModel, longestPath, type NetDelays } from "../netlist/delays.js";
import { LatchworkError } from "../netlist/errors.js";
import { FLOATING, HIGH, type Net, UNKNOWN } from "../netlist/logic.js";
import { type Netlist, oncePerNetlist } from "../netlist/netlist.js";
import { compiledEngineRefusal, USE_EVENT_ENGINE } from "./compiled/refusal.js";
import type { EngineName } from "./engine.js";
import type { SimulatorOptions } from "./options.js";

const USUAL_PERIOD = 10_000;

/** `"compiled if reset"`: its state starts unknown, so the two engines agree only if a reset clears that. */
export type EngineChoice = EngineName | "compiled if reset";

const needsDelays = oncePerNetlist(
  (netlist: Netlist): boolean =>
    compiledEngineRefusal(netlist) !== undefined || netlist.cells.details.some((details) => details?.delay),
);

/** Handshakes and loops of gates mean nothing if the gates take no time. */
function needsGateDelays({ cells, signals }: Netlist): boolean {
  return (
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

export function chooseEngine(netlist: Netlist, { engine, delays = "zero", init }: SimulatorOptions): EngineChoice {
  if (engine === "compiled") {
    const refusal = compiledEngineRefusal(netlist);
    if (refusal) throw refusal;
    if (delays !== "zero")
      throw new LatchworkError(
        `the compiled engine has no delays, so it cannot use "${delays}" ones`,
        USE_EVENT_ENGINE,
      );
    if (init === "x")
      throw new LatchworkError(
        "the compiled engine has only 0 and 1, so its state cannot start at X",
        USE_EVENT_ENGINE,
      );
  }
  if (engine) return engine;
  if (delays !== "zero" || init === "x" || needsDelays(netlist) || needsFourValues(netlist)) return "event";
  if (init === 0) return "compiled";
  return hasUnsetMemory(netlist) ? "event" : hasUnsetBits(netlist) ? "compiled if reset" : "compiled";
}

export function chooseDelays(netlist: Netlist, options: SimulatorOptions): NetDelays {
  const model: DelayModel = options.delays ?? (needsGateDelays(netlist) ? "unit" : "zero");
  return computeDelays(netlist, model, options.corner ?? "max");
}

/** Long enough that signals settle in each half of the cycle, even through a few open latches. */
export function choosePeriod(netlist: Netlist, delays: NetDelays | undefined): number {
  return USUAL_PERIOD * Math.max(1, Math.ceil((delays ? 4 * longestPath(netlist, delays) : 0) / USUAL_PERIOD));
}
