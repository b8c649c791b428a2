import { defineDesign, defineModule, input, instance, output } from "latchwork";
import type { Bit, ModuleOf, UInt } from "latchwork";
import { uartModel, uartStimulus } from "./model.js";
import { Receiver } from "./receiver.js";
import { Transmitter } from "./transmitter.js";

const ports = {
  txData: input(8),
  send: input(1),
  ready: output(1),
  tx: output(1),
  rx: input(1),
  rxData: output(8),
  valid: output(1),
  framingError: output(1),
};

type UartModule = ModuleOf<
  { txData: UInt<8>; send: Bit; rx: Bit },
  { ready: Bit; tx: Bit; rxData: UInt<8>; valid: Bit; framingError: Bit }
>;

export const Uart = (clocksPerBit: number): UartModule =>
  defineModule("Uart", ports, (io) => {
    const transmitter = instance("transmitter", Transmitter(clocksPerBit), { data: io.txData, send: io.send });
    io.ready.assign(transmitter.ready);
    io.tx.assign(transmitter.tx);

    const receiver = instance("receiver", Receiver(clocksPerBit), { rx: io.rx });
    io.rxData.assign(receiver.data);
    io.valid.assign(receiver.valid);
    io.framingError.assign(receiver.framingError);
  });

export default defineDesign({
  name: "uart",
  summary: "An 8N1 transmitter and receiver",
  parameters: { clocksPerBit: { summary: "clock cycles in one bit", default: 16, min: 4, max: 65536 } },
  circuit: ({ clocksPerBit }) => Uart(clocksPerBit),
  model: ({ clocksPerBit }) => uartModel(clocksPerBit),
  stimulus: ({ clocksPerBit }, random) => uartStimulus(clocksPerBit, random),
});
