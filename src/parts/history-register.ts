import type { Bit, UInt } from "../dsl/bits.js";
import { concat } from "../dsl/combine.js";
import { defineModule, input, type Module, output, type Port } from "../dsl/module.js";
import { register } from "../dsl/registers.js";

/** The last `width` outcomes, the newest in bit 0. It takes in `taken` while `shift` is high, and resets to 0. */
export function HistoryRegister<W extends number>(
  width: W,
): Module<{ shift: Port<"input", Bit>; taken: Port<"input", Bit>; history: Port<"output", UInt<W>> }> {
  return defineModule("HistoryRegister", { shift: input(1), taken: input(1), history: output(width) }, (io) => {
    const outcomes = register("outcomes", width, { reset: 0, enable: io.shift });
    outcomes.assign(concat(outcomes, io.taken).truncate(width));
    io.history.assign(outcomes);
  });
}
