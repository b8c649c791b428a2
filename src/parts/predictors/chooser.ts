import type { Bit, UInt } from "../../dsl/bits.js";
import { mux } from "../../dsl/combine.js";
import { instance } from "../../dsl/instance.js";
import { defineModule, input, type ModuleOf, output } from "../../dsl/module.js";
import { CounterTable, type CounterTableOptions } from "./counter-table.js";

/**
 * Picks between two predictions: a counter in its upper half picks `second`. While `train` is high and the two differ, the
 * counter steps towards the one that equals `taken`.
 */
export function Chooser(
  options: CounterTableOptions,
): ModuleOf<{ index: UInt; first: Bit; second: Bit; train: Bit; taken: Bit }, { prediction: Bit; picksSecond: Bit }> {
  const ports = {
    index: input(options.indexBits),
    first: input(1),
    second: input(1),
    train: input(1),
    taken: input(1),
  };
  return defineModule("Chooser", { ...ports, prediction: output(1), picksSecond: output(1) }, (io) => {
    const choice = instance("choice", CounterTable(options), {
      index: io.index,
      train: io.train.and(io.first.ne(io.second)),
      taken: io.second.eq(io.taken),
    });
    io.picksSecond.assign(choice.prediction);
    io.prediction.assign(mux(choice.prediction, io.second, io.first));
  });
}
