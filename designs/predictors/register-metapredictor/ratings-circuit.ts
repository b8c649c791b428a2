import { type Bit, bitsFor, concat, instance, type UInt } from "latchwork";
import { CounterTable, HistoryTable } from "latchwork/parts";
import type { Write } from "./components-circuit.js";
import { Network } from "./network-circuit.js";
import { ONE } from "./network-constants.js";
import type { MetapredictorParameters } from "./parameters.js";

/** A score for each component, and the least with which one may predict. */
export interface Rating {
  readonly scores: readonly UInt[];
  readonly least: number;
}

/** Each list has last, stride and context. `wereRight` is only trained on. */
type Rater = (parameters: MetapredictorParameters, write: Write, wereRight: readonly Bit[]) => Rating;

function hitHistories(historyBits: number, { row, train }: Write, wereRight: readonly Bit[]): UInt[] {
  const table = HistoryTable({ indexBits: row.width, historyBits });
  return wereRight.map((taken, at) => instance(`hits${at}`, table, { pc: row, shift: train, taken }).history);
}

const heuristic: Rater = ({ historyBits, threshold }, write, wereRight) => ({
  scores: hitHistories(historyBits, write, wereRight).map((history) =>
    history
      .bits()
      .map((hit) => hit.extend(bitsFor(historyBits + 1)))
      .reduce((hits, hit) => hits.add(hit)),
  ),
  least: threshold,
});

const automaton: Rater = ({ threshold }, { row, train }, wereRight) => {
  const table = CounterTable({ indexBits: row.width, counterInit: 0 });
  return {
    scores: wereRight.map((taken, at) => instance(`states${at}`, table, { index: row, train, taken }).counter),
    least: threshold,
  };
};

const neural: Rater = ({ historyBits, outputTenths, seed, rateTenths }, write, wereRight) => {
  const { row, train } = write;
  const inputs = concat(...hitHistories(historyBits, write, wereRight).reverse());
  const network = Network({ rowBits: row.width, inputs: inputs.width, seed, rateTenths });
  const { outputs } = instance("network", network, { row, inputs, train, targets: concat(...wereRight.toReversed()) });
  return { scores: outputs.elements, least: Math.floor((outputTenths * ONE) / 10) + 1 };
};

export const RATINGS: Readonly<Record<"heuristic" | "automaton" | "neural", Rater>> = { heuristic, automaton, neural };
