import { isClockless } from "../../netlist/cells.js";
import { LatchworkError } from "../../netlist/errors.js";
import { declaredChannels } from "../../netlist/handshakes/channels.js";
import { cellPath, signalPath } from "../../netlist/names.js";
import { type Netlist, oncePerNetlist } from "../../netlist/netlist.js";
import { clockPorts } from "../../netlist/waveform.js";

export const USE_EVENT_ENGINE = 'Use the event engine: { engine: "event" }, or --engine event.';

/** Why the compiled engine cannot run a netlist, if it cannot. */
export const compiledEngineRefusal = oncePerNetlist((netlist: Netlist): LatchworkError | undefined => {
  const channel = declaredChannels(netlist).at(0);
  if (channel)
    return new LatchworkError(
      `${netlist.name} ${clockPorts(netlist).length === 0 ? "is clockless" : "has channels"}, and the compiled engine has no delays, so it cannot run it`,
      USE_EVENT_ENGINE,
      channel.source,
    );
  const [cell] = netlist.cellsWhere(isClockless);
  if (cell !== undefined) {
    const culprit = `the ${netlist.kindNameOf(cell)} "${cellPath(netlist, cell)}"`;
    return new LatchworkError(
      `the compiled engine has no delays, so it cannot run ${culprit}`,
      USE_EVENT_ENGINE,
      netlist.cells.source[cell],
    );
  }
  const loop = netlist.signals.find((signal) => signal.role === "feedback");
  return (
    loop &&
    new LatchworkError(
      `the compiled engine cannot run the feedback loop through "${signalPath(netlist, loop)}"`,
      USE_EVENT_ENGINE,
      loop.source,
    )
  );
});
