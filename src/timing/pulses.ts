import { nodeOf, type TimingGraph, type WidthCheck } from "../netlist/arcs/graph.js";
import { sharedSpread } from "./clock-arrivals.js";
import type { ClockNetwork } from "./clock-network.js";
import type { EdgePairs } from "./edge-pairs.js";
import { type Deadline, otherEndOf, timeOf } from "./requirements.js";
import type { Schedule } from "./schedule.js";

/** A clock's pulse at one pin, less the width that the pin needs. */
export interface Pulse extends Deadline {
  readonly check: WidthCheck;
  /** In a latch of gates, the two ends of a pulse act on different gates. */
  readonly suffersSkew: boolean;
}

export const pulseMargin = (pulse: Pulse, schedule: Schedule): number =>
  timeOf(pulse, schedule) - (pulse.suffersSkew ? schedule.scenario.skew : 0);

export function findPulses(graph: TimingGraph, network: ClockNetwork, pairs: EdgePairs, jitter: number): Pulse[] {
  return graph.widths.flatMap((check) =>
    network.at(check.leading).flatMap((leading): Pulse[] => {
      const trailing = otherEndOf(network, leading);
      if (!trailing) return [];
      const isOneEdge = trailing.edge === leading.edge && trailing.late > leading.late;
      const pair = isOneEdge ? pairs.before(leading.edge, leading.edge) : pairs.after(leading.edge, trailing.edge);
      const offset =
        trailing.early - leading.late + sharedSpread(leading, trailing) - check.limit - (isOneEdge ? 0 : jitter);
      return [{ check, pair, offset, suffersSkew: graph.pinAt(nodeOf(check.leading))!.element!.loop !== undefined }];
    }),
  );
}
