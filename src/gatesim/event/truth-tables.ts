// The cell table's behaviour, worked out once for every combination of four-valued inputs.
import { Cell, clockEdge, gateOutput, REDUCTIONS, storedBit } from "../../netlist/cells.js";
import { fourValued, type Logic, LOW } from "../../netlist/logic.js";

/** Entry `index` holds the result for the inputs that are its base-4 digits, the first input highest. */
function tabulate(inputs: number, evaluate: (values: Logic[]) => Logic): Uint8Array {
  return Uint8Array.from({ length: 4 ** inputs }, (_, index) =>
    evaluate(Array.from({ length: inputs }, (_, input) => (index >> (2 * (inputs - 1 - input))) & 3)),
  );
}

export const MOST_TABLED_INPUTS = 3;

/** Indexed by `kind << 8 | inputCount << 6 | digits`. */
export const GATE_TABLE = new Uint8Array((Cell.delayLine + 1) << 8);

/** One step of a wider gate's reduction, before any inversion: indexed by `kind << 4 | soFar << 2 | input`. */
export const REDUCTION_TABLE = new Uint8Array((Cell.delayLine + 1) << 4);

for (let kind = 0; kind <= Cell.delayLine; kind++) {
  const reduction = REDUCTIONS[kind];
  for (const count of reduction ? [1, 2, 3] : [kind === Cell.mux ? 3 : 2]) {
    GATE_TABLE.set(
      tabulate(count, (values) => gateOutput(fourValued, kind, values)),
      (kind << 8) | (count << 6),
    );
  }
  if (reduction)
    REDUCTION_TABLE.set(
      tabulate(2, ([soFar, input]) => fourValued[reduction.operation](soFar, input)),
      kind << 4,
    );
}

/** Digits: clear, preset, load, data, state. */
export const STORAGE_TABLE = tabulate(5, ([clear, preset, load, data, state]) =>
  storedBit(fourValued, clear, preset, load, data, state),
);

/** Digits: falling, before, now. A clock that stays unknown has not made an edge. */
export const EDGE_TABLE = tabulate(3, ([falling, before, now]) =>
  before === now ? LOW : clockEdge(fourValued, before, now, falling === 1),
);
