import type { Bit, UInt } from "../../dsl/bits.js";
import { ram } from "../../dsl/memories.js";
import { defineModule, input, type Module, type ModuleOf, output, type Port } from "../../dsl/module.js";
import { saturatingStep } from "../saturating.js";

export interface CounterTableOptions<IndexBits extends number> {
  readonly indexBits: IndexBits;
  /** The default is 2. */
  readonly counterBits?: number;
  /** What every counter holds at power-up. The default is the weakest that predicts taken. */
  readonly initial?: number;
}

/**
 * A table of saturating counters. `prediction` is the top bit of the one at `index`; while `train` is high, the clock
 * edge steps that counter towards `taken`.
 */
export function CounterTable<IndexBits extends number>({
  indexBits,
  counterBits = 2,
  initial = 2 ** (counterBits - 1),
}: CounterTableOptions<IndexBits>): Module<{
  index: Port<"input", UInt<IndexBits>>;
  train: Port<"input", Bit>;
  taken: Port<"input", Bit>;
  counter: Port<"output", UInt>;
  prediction: Port<"output", Bit>;
}> {
  const ports = {
    index: input(indexBits),
    train: input(1),
    taken: input(1),
    counter: output(counterBits),
    prediction: output(1),
  };
  return defineModule("CounterTable", ports, (io) => {
    const counters = ram("counters", counterBits, { depth: 2 ** indexBits, initial });
    io.counter.assign(counters.read(io.index));
    io.prediction.assign(io.counter.msb());
    counters.write(io.index, saturatingStep(io.counter, io.taken).named("trained"), { enable: io.train });
  });
}

/** The same with two ports, for training long after the prediction: the counter that is stepped is at `trainIndex`. */
export function TwoPortCounterTable({
  indexBits,
  counterBits = 2,
  initial = 2 ** (counterBits - 1),
}: CounterTableOptions<number>): ModuleOf<
  { index: UInt; train: Bit; trainIndex: UInt; taken: Bit },
  { prediction: Bit }
> {
  const ports = { index: input(indexBits), train: input(1), trainIndex: input(indexBits), taken: input(1) };
  return defineModule("TwoPortCounterTable", { ...ports, prediction: output(1) }, (io) => {
    const counters = ram("counters", counterBits, { depth: 2 ** indexBits, initial });
    io.prediction.assign(counters.read(io.index).msb());
    const trained = saturatingStep(counters.read(io.trainIndex), io.taken).named("trained");
    counters.write(io.trainIndex, trained, { enable: io.train });
  });
}
