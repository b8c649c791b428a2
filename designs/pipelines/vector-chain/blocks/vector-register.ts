import {
  type Bit,
  bitsFor,
  defineModule,
  input,
  type ModuleOf,
  mux,
  output,
  register,
  type UInt,
  when,
} from "latchwork";
import { registerFile } from "latchwork/parts";
import type { VectorChainParameters } from "../parameters.js";
import { elementCounter } from "./element-counter.js";

type Inputs = { read: Bit; reserve: Bit; last: UInt; write: Bit; writesLast: Bit; data: UInt };
type Outputs = { operand: UInt; isReadable: Bit; isFree: Bit; isAwaited: Bit };

/** A V register with its reservations. It streams to one reader and from one writer, each an element a clock. */
export function VectorRegister({ width, elements, chaining }: VectorChainParameters): ModuleOf<Inputs, Outputs> {
  const ports = {
    ...{ read: input(1), reserve: input(1), last: input(bitsFor(elements)) },
    ...{ write: input(1), writesLast: input(1), data: input(width) },
    ...{ operand: output(width), isReadable: output(1), isFree: output(1), isAwaited: output(1) },
  };
  return defineModule("VectorRegister", ports, (io) => {
    const words = registerFile("words", width, { count: elements });
    const reader = elementCounter(io.read, io.last);
    const arrived = register("arrived", bitsFor(elements), { reset: 0 });
    const awaited = register("awaited", 1, { reset: 0 });
    words.write({ enable: io.write, index: arrived, value: io.data });
    when(io.write, () => arrived.assign(mux(io.writesLast, 0, arrived.add(1))));
    awaited.assign(io.reserve.or(awaited.and(io.write.and(io.writesLast).not())));
    io.operand.assign(words.read(reader.index));
    io.isFree.assign(reader.isBusy.or(awaited).not());
    // This is all that chaining takes: no unit ever stalls, so a reader that starts behind the writer stays behind it.
    io.isReadable.assign(chaining ? io.isFree.or(reader.isBusy.not().and(arrived.any())) : io.isFree);
    io.isAwaited.assign(awaited);
  });
}
