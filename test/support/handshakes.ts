import { channelInput, channelOutput, defineModule } from "latchwork";
import { fifo } from "latchwork/parts";

/** A module with the channels `in` and `out`, whose body gives the one from the other. */
export const inLine = (name, width, body, outWidth = width) =>
  defineModule(name, { in: channelInput(width), out: channelOutput(outWidth) }, (io) => io.out.assign(body(io.in)));

export const Fifo = (width, depth, controller = undefined) =>
  inLine("Queue", width, (from) => fifo("fifo", from, { depth, controller }));

export const passOn = () => (inputs) => ({ out: inputs.in });
