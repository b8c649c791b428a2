import { bitsFor, concat, defineModule, input, output, register, stateMachine, when } from "latchwork";
import type { Bit, ModuleOf, UInt } from "latchwork";
import { synchronize } from "latchwork/parts";

const ports = { rx: input(1), data: output(8), valid: output(1), framingError: output(1) };

/** Ends each 8N1 frame with one cycle of `valid`, or of `framingError` if its stop bit is low. */
export const Receiver = (
  clocksPerBit: number,
): ModuleOf<{ rx: Bit }, { data: UInt<8>; valid: Bit; framingError: Bit }> =>
  defineModule("Receiver", ports, (io) => {
    // The sender has its own clock. Both stages reset to the idle level, or reset would look like a start bit.
    const line = synchronize("line", io.rx, { reset: 1 });

    const timer = register("timer", bitsFor(clocksPerBit), { reset: 0 });
    const isMidBit = timer.eq(0).named("isMidBit");
    when(isMidBit, () => timer.assign(clocksPerBit - 1)).otherwise(() => timer.assign(timer.sub(1)));

    const data = register("shifter", 8, { reset: 0 });
    const bitIndex = register("bitIndex", 3, { reset: 0 });

    const state = stateMachine("state", {
      Idle: (goto) => {
        // Half a bit from the falling edge puts every later sample in the middle of its bit.
        timer.assign(Math.floor(clocksPerBit / 2) - 1);
        when(line.not(), () => goto("Start"));
      },
      // A start bit that does not last to its middle was noise.
      Start: (goto) => when(isMidBit, () => when(line, () => goto("Idle")).otherwise(() => goto("Data"))),
      Data: (goto) =>
        when(isMidBit, () => {
          data.assign(concat(line, data.slice(7, 1)));
          bitIndex.assign(bitIndex.add(1));
          when(bitIndex.eq(7), () => goto("Stop"));
        }),
      Stop: (goto) => when(isMidBit, () => when(line, () => goto("Idle")).otherwise(() => goto("Break"))),
      // A line that stays low is one error, not a run of frames.
      Break: (goto) => when(line, () => goto("Idle")),
    });

    const isFrameEnd = state.is("Stop").and(isMidBit);
    io.data.assign(data);
    io.valid.assign(isFrameEnd.and(line));
    io.framingError.assign(isFrameEnd.and(line.not()));
  });
