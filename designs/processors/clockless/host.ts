// The ports through which a clockless processor is loaded, started and watched.
import { type Bit, type Bundle, bundle, type Channel, type Shape, type UInt, unsigned } from "latchwork";
import { compute, join, selectOutput, sequence } from "latchwork/parts";
import { loadAddressBits, type MemorySizes } from "../../shared/memory-sizes.js";

export const WORD_BITS = 32;
export const word: Shape<UInt> = unsigned<number>(WORD_BITS);

/** Unless it starts the program, it writes the word of code or of data that has this index. */
export type Command = Bundle<{ start: Bit; isData: Bit; index: UInt; value: UInt }>;
export type Written = Bundle<{ index: UInt; value: UInt }>;

export const commandShape = (sizes: MemorySizes): Shape<Command> =>
  bundle({ start: 1, isData: 1, index: unsigned(loadAddressBits(sizes)), value: word });

export const writtenShape = (indexWidth: number, width: number): Shape<Written> =>
  bundle({ index: unsigned(indexWidth), value: unsigned(width) });

export interface Commands {
  readonly loads: Channel<Command>;
  readonly starts: Channel<undefined>;
  readonly halted: Channel<undefined>;
}

/** A start is acknowledged only when the program has halted, so that the next can be loaded straight after it. */
export function sortCommands(host: Channel<Command>, halts: Channel<undefined>): Commands {
  const [loads, runs] = selectOutput("command", host, host.data.start);
  const [starts, running] = sequence("run", compute("runs", runs));
  return { loads, starts, halted: join("stopped", { running, halts }) };
}
