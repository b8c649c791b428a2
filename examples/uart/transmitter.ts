import { bitsFor, concat, constant, defineModule, input, output, register, when } from "latchwork";
import type { Bit, ModuleOf, UInt } from "latchwork";

/** Takes `data` in a cycle where `send` and `ready` are both high, and sends it as an 8N1 frame. */
export const Transmitter = (clocksPerBit: number): ModuleOf<{ data: UInt<8>; send: Bit }, { ready: Bit; tx: Bit }> =>
  defineModule("Transmitter", { data: input(8), send: input(1), ready: output(1), tx: output(1) }, (io) => {
    // Ones shift in behind the data, and become the stop bit and the idle line.
    const frame = register("frame", 9, { reset: 0x1ff });
    const bitsLeft = register("bitsLeft", 4, { reset: 0 });
    const timer = register("timer", bitsFor(clocksPerBit), { reset: 0 });
    const isIdle = bitsLeft.eq(0);

    when(isIdle, () =>
      when(io.send, () => {
        frame.assign(concat(io.data, constant(1, 0)));
        bitsLeft.assign(10);
      }),
    )
      .elseWhen(timer.eq(clocksPerBit - 1), () => {
        frame.assign(concat(constant(1, 1), frame.slice(8, 1)));
        bitsLeft.assign(bitsLeft.sub(1));
        timer.assign(0);
      })
      .otherwise(() => timer.assign(timer.add(1)));

    io.ready.assign(isIdle);
    // Straight from a flip-flop, so the line never glitches.
    io.tx.assign(frame.bit(0));
  });
