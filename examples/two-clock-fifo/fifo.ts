import {
  bitsFor,
  clockInput,
  defineDesign,
  defineModule,
  input,
  LatchworkError,
  output,
  ram,
  register,
  resetInput,
  withClock,
} from "latchwork";
import type { Bit, ModuleOf, UInt } from "latchwork";
import { fromGray, synchronize, toGray } from "latchwork/parts";
import { fifoModel, fifoStimulus } from "./model.js";

interface Pointer {
  count: UInt;
  address: UInt;
  gray: UInt;
}

/** Counts two laps of the memory, so that full and empty differ. */
function pointer(name: string, addressBits: number, advances: Bit): Pointer {
  const count = register(`${name}Count`, addressBits + 1, { reset: 0, enable: advances });
  // The code has its own register: gates after the count could glitch into the other clock's edge.
  const gray = register(`${name}Gray`, addressBits + 1, { reset: 0, enable: advances });
  const next = count.add(1);
  count.assign(next);
  gray.assign(toGray(next));
  return { count, address: count.truncate(addressBits), gray };
}

export type FifoModule<W extends number> = ModuleOf<
  { write: Bit; writeData: UInt<W>; read: Bit },
  { full: Bit; readData: UInt<W>; empty: Bit }
>;

/** `readData` is the oldest word unless `empty`. A write when full and a read when empty are ignored. */
export function Fifo<W extends number>(width: W, depth: number): FifoModule<W> {
  const addressBits = bitsFor(depth);
  if (depth !== 2 ** addressBits || depth < 2) {
    throw new LatchworkError(`the depth is ${depth}, but Gray-coded pointers need a power of two, from 2 up`);
  }
  const ports = {
    writeClock: clockInput(),
    readClock: clockInput(),
    // It must last for an edge of each clock.
    rst: resetInput(),
    write: input(1),
    writeData: input(width),
    full: output(1),
    read: input(1),
    readData: output(width),
    empty: output(1),
  };

  return defineModule("Fifo", ports, (io) => {
    const words = ram("words", width, { depth });
    const writes = io.write.and(io.full.not());
    const reads = io.read.and(io.empty.not());
    const writer = withClock({ clock: io.writeClock }, () => pointer("write", addressBits, writes));
    const reader = withClock({ clock: io.readClock }, () => pointer("read", addressBits, reads));

    withClock({ clock: io.writeClock }, () => {
      words.write(writer.address, io.writeData, { enable: writes });
      // Counts that are one lap apart differ in just their top bit.
      io.full.assign(writer.count.xor(fromGray(synchronize("readSeen", reader.gray))).eq(depth));
    });

    withClock({ clock: io.readClock }, () => {
      io.readData.assign(words.read(reader.address));
      io.empty.assign(reader.gray.eq(synchronize("writeSeen", writer.gray)));
    });
  });
}

export default defineDesign({
  name: "two-clock-fifo",
  summary: "A FIFO between two clocks, with Gray-coded pointers",
  parameters: {
    width: { summary: "bits in a word", default: 8, min: 1, max: 1024 },
    depth: { summary: "words held, a power of two", default: 8, min: 2, max: 65536 },
  },
  circuit: ({ width, depth }) => Fifo(width, depth),
  model: ({ depth }) => fifoModel(depth),
  stimulus: ({ width, depth }, random) => fifoStimulus(width, depth, random),
});
