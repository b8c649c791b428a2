// The cell table's behaviour, worked out once for every combination of four-valued inputs.
import { Cell, clockEdge, gateOutput, type Reduction, REDUCTIONS, storedBit } from "../../netlist/cells.js";
import { fourValued, type Logic, LOW } from "../../netlist/logic.js";
import type { CellArrays } from "../../netlist/netlist.js";

/** Entry `index` holds the result for the inputs that are its base-4 digits, the first input highest. */
function tabulate(inputs: number, evaluate: (values: Logic[]) => Logic): Uint8Array {
  const table = new Uint8Array(4 ** inputs);
  for (let index = 0; index < table.length; index++) {
    const values: Logic[] = [];
    for (let digit = inputs - 1; digit >= 0; digit--) values.push((index >> (2 * digit)) & 3);
    table[index] = evaluate(values);
  }
  return table;
}

export const MOST_TABLED_INPUTS = 4;

const gateTables: Uint8Array[] = [];

/** Here the first input is the lowest digit, so that inputs which a gate lacks can be read as 0. */
export function gateTable(kind: number, inputs: number): Uint8Array {
  return (gateTables[kind * (MOST_TABLED_INPUTS + 1) + inputs] ??= tabulate(inputs, (values) =>
    gateOutput(fourValued, kind, values.reverse()),
  ));
}

/** One step of a wider gate's reduction, before any inversion: indexed by `kind << 4 | soFar << 2 | input`. */
const REDUCTION_TABLE = new Uint8Array((Cell.delayLine + 1) << 4);

for (const [kind, { operation }] of Object.entries(REDUCTIONS as Record<number, Reduction>)) {
  REDUCTION_TABLE.set(
    tabulate(2, ([soFar, input]) => fourValued[operation](soFar, input)),
    Number(kind) << 4,
  );
}

let storage: Uint8Array | undefined;

/** Digits: clear, preset, load, data, state. */
export const storageTable = (): Uint8Array =>
  (storage ??= tabulate(5, (pins) => storedBit(fourValued, pins[0], pins[1], pins[2], pins[3], pins[4])));

/**
 * When a cell loads. Digits: rising edge, falling edge, high level or low level; the clock before; the clock now. A clock
 * that stays unknown has not made an edge.
 */
export const LOAD_TABLES = tabulate(3, ([variant, before, now]) => {
  if (variant >= 2) return variant === 3 ? fourValued.not(now) : now;
  return before === now ? LOW : clockEdge(fourValued, before, now, variant === 1);
});

/** A gate of any width, or a delay line. */
export function reduceGate({ kind, inputStart, inputs }: CellArrays, cell: number, values: Uint8Array): Logic {
  let value = values[inputs[inputStart[cell]]];
  for (let pin = inputStart[cell] + 1; pin < inputStart[cell + 1]; pin++)
    value = REDUCTION_TABLE[(kind[cell] << 4) | (value << 2) | values[inputs[pin]]];
  return gateTable(kind[cell], 1)[value];
}
