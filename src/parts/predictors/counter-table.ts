import type { Bit, UInt } from "../../dsl/bits.js";
import { checkOptions } from "../../dsl/caller.js";
import { ram } from "../../dsl/memories.js";
import { defineModule, input, type Module, type ModuleOf, output, type Port } from "../../dsl/module.js";
import { saturatingStep } from "../saturating.js";
import { checkSize } from "./sizes.js";

/** The size of a table of saturating counters. */
export interface CounterTableOptions<IndexBits extends number = number> {
  /** There are 2^indexBits counters. */
  readonly indexBits: IndexBits;
  /** The width of a counter. The default is 2, and a model takes up to 8. */
  readonly counterBits?: number;
  /** What every counter holds at power-up. The default is the weakest that predicts taken. */
  readonly counterInit?: number;
}

export const COUNTER_OPTIONS: readonly (keyof CounterTableOptions)[] = ["indexBits", "counterBits", "counterInit"];

/** Checks the options of the part or its model, and fills in the rest. */
export function counterTableDefaults<IndexBits extends number>(
  part: string,
  options: CounterTableOptions<IndexBits>,
  mostBits?: number,
): Required<CounterTableOptions<IndexBits>> {
  checkOptions(options, COUNTER_OPTIONS);
  const { indexBits, counterBits = 2, counterInit = 2 ** (counterBits - 1) } = options;
  return {
    indexBits,
    counterBits: checkSize(part, "counterBits", counterBits, 1, mostBits),
    counterInit: checkSize(part, "counterInit", counterInit, 0, 2 ** counterBits - 1),
  };
}

/**
 * A table of saturating counters. `prediction` is the top bit of the one at `index`; while `train` is high, the clock
 * edge steps that counter towards `taken`.
 */
export function CounterTable<IndexBits extends number>(
  options: CounterTableOptions<IndexBits>,
): Module<{
  index: Port<"input", UInt<IndexBits>>;
  train: Port<"input", Bit>;
  taken: Port<"input", Bit>;
  counter: Port<"output", UInt>;
  prediction: Port<"output", Bit>;
}> {
  const { indexBits, counterBits, counterInit } = counterTableDefaults("CounterTable", options);
  const ports = {
    index: input(indexBits),
    train: input(1),
    taken: input(1),
    counter: output(counterBits),
    prediction: output(1),
  };
  return defineModule("CounterTable", ports, (io) => {
    const counters = ram("counters", counterBits, { depth: 2 ** indexBits, initial: counterInit });
    io.counter.assign(counters.read(io.index));
    io.prediction.assign(io.counter.msb());
    counters.write(io.index, saturatingStep(io.counter, io.taken).named("trained"), { enable: io.train });
  });
}

/** A `CounterTable` with two ports, for training long after the prediction: the counter that is stepped is at `trainIndex`. */
export function TwoPortCounterTable(
  options: CounterTableOptions,
): ModuleOf<{ index: UInt; train: Bit; trainIndex: UInt; taken: Bit }, { prediction: Bit }> {
  const { indexBits, counterBits, counterInit } = counterTableDefaults("TwoPortCounterTable", options);
  const ports = { index: input(indexBits), train: input(1), trainIndex: input(indexBits), taken: input(1) };
  return defineModule("TwoPortCounterTable", { ...ports, prediction: output(1) }, (io) => {
    const counters = ram("counters", counterBits, { depth: 2 ** indexBits, initial: counterInit });
    io.prediction.assign(counters.read(io.index).msb());
    const trained = saturatingStep(counters.read(io.trainIndex), io.taken).named("trained");
    counters.write(io.trainIndex, trained, { enable: io.train });
  });
}
