import type { DecodedInstruction, RecordModel, RecordPrediction, TraceRecord } from "latchwork";
import {
  ContextTableModel,
  CounterTableModel,
  countOnes,
  HistoryTableModel,
  lowMask,
  ValueTableModel,
} from "latchwork/models";
import { REGISTER_BITS } from "../common-parameters.js";
import { ONE } from "./network-constants.js";
import { NetworkModel } from "./network-model.js";
import { type MetapredictorParameters, registersIn } from "./parameters.js";

/** In rising order of who wins a tie. */
const [LAST, STRIDE, CONTEXT] = [0, 1, 2];
/** A table with an entry for each component of each register. */
const SLOT_BITS = REGISTER_BITS + 2;
const slotOf = (register: number, component: number): number => 4 * register + component;

/** Rates a register's components. The best rated that has an answer is picked, and predicts if it reaches `leastScore`. */
export interface Selector {
  readonly leastScore: number;
  scores(register: number): ArrayLike<number>;
  /** Bits 0, 1 and 2 of `hits` say that last, stride and context were right. */
  train(register: number, hits: number): void;
}

/** Scores each component by its own past alone. */
function separateScores(
  leastScore: number,
  score: (slot: number) => number,
  train: (slot: number, wasRight: boolean) => void,
): Selector {
  const scores = new Int32Array(3);
  return {
    leastScore,
    scores(register) {
      for (let component = LAST; component <= CONTEXT; component++)
        scores[component] = score(slotOf(register, component));
      return scores;
    },
    train(register, hits) {
      for (let component = LAST; component <= CONTEXT; component++)
        train(slotOf(register, component), ((hits >> component) & 1) === 1);
    },
  };
}

function heuristic({ historyBits, threshold }: MetapredictorParameters): Selector {
  const histories = new HistoryTableModel({ indexBits: SLOT_BITS, historyBits });
  return separateScores(
    threshold,
    (slot) => countOnes(histories.read(slot)),
    (slot, wasRight) => histories.push(slot, wasRight),
  );
}

function automaton({ threshold }: MetapredictorParameters): Selector {
  const states = new CounterTableModel({ indexBits: SLOT_BITS, counterInit: 0 });
  return separateScores(
    threshold,
    (slot) => states.read(slot),
    (slot, wasRight) => states.train(slot, wasRight),
  );
}

function neural({ historyBits, outputTenths, seed, rateTenths }: MetapredictorParameters): Selector {
  const histories = new HistoryTableModel({ indexBits: SLOT_BITS, historyBits });
  const networks = new NetworkModel(2 ** REGISTER_BITS, 3 * historyBits, seed, rateTenths);
  const field = (register: number, component: number): number =>
    histories.read(slotOf(register, component)) << (component * historyBits);
  const pattern = (register: number): number =>
    field(register, LAST) | field(register, STRIDE) | field(register, CONTEXT);
  return {
    leastScore: Math.floor((outputTenths * ONE) / 10) + 1,
    scores: (register) => networks.evaluate(register, pattern(register)),
    train(register, hits) {
      networks.train(register, pattern(register), hits);
      for (let component = LAST; component <= CONTEXT; component++)
        histories.push(slotOf(register, component), ((hits >> component) & 1) === 1);
    },
  };
}

function only(...components: number[]): Selector {
  const scores = Int32Array.from([LAST, STRIDE, CONTEXT], (component) => Number(components.includes(component)));
  return { leastScore: 1, scores: () => scores, train() {} };
}

const SELECTORS: Record<MetapredictorParameters["scheme"], (parameters: MetapredictorParameters) => Selector> = {
  ...{ heuristic, automaton, neural },
  fixed: () => only(STRIDE, CONTEXT),
  last: () => only(LAST),
  stride: () => only(STRIDE),
  context: () => only(CONTEXT),
};

/** Three value predictors for each listed register, and a selector among them. */
export class MetapredictorModel implements RecordModel {
  readonly selector: Selector;
  private readonly listed: Uint8Array = new Uint8Array(2 ** REGISTER_BITS);
  private readonly last: ValueTableModel;
  private readonly stride: ValueTableModel;
  private readonly context: ContextTableModel;
  private readonly valueMask: number;

  constructor(parameters: MetapredictorParameters) {
    const { scheme, registers, valueBits, depth, order } = parameters;
    for (const register of registersIn(registers)) this.listed[register] = 1;
    this.selector = SELECTORS[scheme](parameters);
    this.last = new ValueTableModel({ kind: "last", indexBits: REGISTER_BITS, tagBits: 0, valueBits });
    this.stride = new ValueTableModel({ kind: "stride", indexBits: REGISTER_BITS, tagBits: 0, valueBits });
    this.context = new ContextTableModel({ indexBits: REGISTER_BITS, depth, valueBits, order });
    this.valueMask = lowMask(valueBits);
  }

  predict({ destination: register }: DecodedInstruction): RecordPrediction {
    if (!this.isListed(register)) return { skipped: true };
    const scores = this.selector.scores(register);
    const fromContext = this.context.predict(register);
    let picked = scores[STRIDE] >= scores[LAST] ? STRIDE : LAST;
    if (fromContext !== undefined && scores[CONTEXT] >= scores[picked]) picked = CONTEXT;
    if (scores[picked] < this.selector.leastScore) return { skipped: false, hasValue: false };
    const predictedValue =
      picked === CONTEXT ? fromContext : (picked === STRIDE ? this.stride : this.last).predict(register);
    return { skipped: false, hasValue: true, predictedValue };
  }

  update({ destination: register, result }: TraceRecord): void {
    if (!this.isListed(register)) return;
    const { last, stride, context } = this;
    const value = (result & this.valueMask) >>> 0;
    const hits =
      (Number(last.predict(register) === value) << LAST) |
      (Number(stride.predict(register) === value) << STRIDE) |
      (Number(context.predict(register) === value) << CONTEXT);
    this.selector.train(register, hits);
    last.train(register, value);
    stride.train(register, value);
    context.train(register, value);
  }

  private isListed(register: number | undefined): register is number {
    return register !== undefined && this.listed[register] === 1;
  }
}
