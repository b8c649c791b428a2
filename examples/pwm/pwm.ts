import { defineModule, input, type ModuleOf, output, register, type Bit, type UInt, when } from "latchwork";
import { pwmModel } from "./pwm.model.js";

/** A pulse-width modulator: `pulse` is high for `duty` cycles out of every 2^width. */
export const Pwm = <W extends number>(width: W): ModuleOf<{ duty: UInt<W> }, { pulse: Bit }> =>
  defineModule("Pwm", { duty: input(width), pulse: output(1) }, (io) => {
    const phase = register("phase", width, { reset: 0 });
    phase.assign(phase.add(1));

    // A new duty waits for the end of the period, so that no pulse is cut short.
    const held = register("held", width, { reset: 0 });
    when(phase.all(), () => held.assign(io.duty));

    io.pulse.assign(phase.lt(held));
  });

// The command line uses the default export, and `latchwork check` compares it with `model`.
export default Pwm(4);
export const model = pwmModel(4);
