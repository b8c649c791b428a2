import type { Explanation, PredictorModel } from "latchwork";
import { CounterTableModel, countOnes, HistoryRegisterModel } from "latchwork/models";
import type { GsharePlusParameters } from "./parameters.js";

// With one index, a state is the set of outcomes seen: the taken flag above the untaken one. With two, the states
// below ALL_TAKEN both mean "never taken", and the low bit flags a taken branch that came by the second index.
const ALL_TAKEN: number = 0b10;
const BOTH: number = 0b11;
const UNFLAGGED: number = 0b00;
const FLAGGED: number = 0b01;

/** `next` is at `2 * state + taken`. */
const FOUR_STATES = {
  names: ["init", "all untaken", "all taken", "both"],
  next: Uint8Array.of(0b01, ALL_TAKEN, 0b01, BOTH, BOTH, ALL_TAKEN, BOTH, BOTH),
} as const;
const DUAL_STATES = {
  names: ["all untaken", "flagged untaken", "all taken", "both"],
  next: Uint8Array.of(UNFLAGGED, ALL_TAKEN, FLAGGED, ALL_TAKEN, BOTH, ALL_TAKEN, BOTH, BOTH),
} as const;

/** Finds the branches that have only ever gone one way. */
class BiasTable {
  private readonly states: Uint8Array;
  private readonly dual: boolean;
  private readonly usesHistory: boolean;
  private readonly kind: typeof FOUR_STATES | typeof DUAL_STATES;

  constructor(private readonly parameters: GsharePlusParameters) {
    this.states = new Uint8Array(1 << parameters.indexBits);
    this.dual = parameters.biasTable === "dual";
    this.usesHistory = parameters.biasTable !== "simple";
    this.kind = this.dual ? DUAL_STATES : FOUR_STATES;
  }

  stateOf(pc: number, history: number): number {
    return this.states[this.firstIndex(pc, history)];
  }

  /** Whether it predicts the branch: taken in the state ALL_TAKEN, and otherwise not. */
  answers(pc: number, history: number): boolean {
    return (
      this.stateOf(pc, history) !== BOTH || (this.dual && this.states[this.secondIndex(pc, history)] === UNFLAGGED)
    );
  }

  update(pc: number, history: number, taken: boolean): void {
    const first = this.firstIndex(pc, history);
    this.states[first] = this.kind.next[(this.states[first] << 1) | Number(taken)];
    if (!this.dual) return;
    const second = this.secondIndex(pc, history);
    if (this.states[second] === UNFLAGGED && taken) this.states[second] = FLAGGED;
  }

  census(): Readonly<Record<string, number>> {
    const counts = [0, 0, 0, 0];
    for (const state of this.states) counts[state]++;
    return Object.fromEntries(this.kind.names.map((name, state) => [name, counts[state]]));
  }

  private firstIndex(pc: number, history: number): number {
    return (this.usesHistory ? pc ^ (history << this.parameters.firstShift) : pc) & (this.states.length - 1);
  }

  /** Always in the half of the table that the first index is not in. */
  private secondIndex(pc: number, history: number): number {
    const half = this.states.length >> 1;
    const within = ((pc >>> 1) ^ (history << this.parameters.secondShift)) & (half - 1);
    return (~this.firstIndex(pc, history) & half) | within;
  }
}

export class GsharePlusModel implements PredictorModel {
  private readonly biases: BiasTable;
  private readonly counters: CounterTableModel;
  private readonly historyBits: number;
  private readonly history: HistoryRegisterModel;
  /** The outcomes of only those branches that the bias table had seen go both ways. */
  private readonly unbiasedHistory: HistoryRegisterModel;
  /** Which bits of `history` came from the other branches. */
  private readonly biasedMarks: HistoryRegisterModel;

  constructor(parameters: GsharePlusParameters) {
    this.biases = new BiasTable(parameters);
    this.counters = new CounterTableModel({ indexBits: parameters.indexBits });
    this.historyBits = parameters.historyBits;
    this.history = new HistoryRegisterModel(this.historyBits);
    this.unbiasedHistory = new HistoryRegisterModel(this.historyBits);
    this.biasedMarks = new HistoryRegisterModel(this.historyBits);
  }

  predict(pc: number): boolean {
    const history = this.history.value;
    if (this.biases.answers(pc, history)) return this.biases.stateOf(pc, history) === ALL_TAKEN;
    return this.counters.predicts(this.counterIndex(pc));
  }

  update(pc: number, taken: boolean): void {
    const history = this.history.value;
    const biased = this.biases.stateOf(pc, history) !== BOTH;
    if (!this.biases.answers(pc, history)) this.counters.train(this.counterIndex(pc), taken);
    this.biases.update(pc, history, taken);
    this.history.push(taken);
    this.biasedMarks.push(biased);
    if (!biased) this.unbiasedHistory.push(taken);
  }

  explain(pc: number): Explanation {
    if (this.biases.answers(pc, this.history.value)) return { source: "bias table" };
    return { source: "counters", counter: this.counters.counterAt(this.counterIndex(pc)) };
  }

  census(): Readonly<Record<string, number>> {
    return this.biases.census();
  }

  private counterIndex(pc: number): number {
    const mostlyBiased = 2 * countOnes(this.biasedMarks.value) >= this.historyBits;
    return pc ^ (mostlyBiased ? this.unbiasedHistory : this.history).value;
  }
}
