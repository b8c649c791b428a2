import {
  type Bit,
  type Bundle,
  bundle,
  type Channel,
  channelInput,
  channelOutput,
  concat,
  constant,
  defineModule,
  type ModuleOf,
  mux,
  ram,
  type Shape,
  type UInt,
  unsigned,
  unused,
} from "latchwork";
import { arbiter, compute, extractLane, insertLane, merge, selectOutput, strobe } from "latchwork/parts";
import { loadAddressBits, type MemorySizes } from "../../../shared/memory-sizes.js";
import { type Command, commandShape, word, WORD_BITS } from "../../clockless/host.js";
import { type Load, loadShape, type Stored, storedShape } from "./signals.js";

/** Where each kind of access is answered. */
const ANSWERS = { low: 0, high: 1, loaded: 2, none: 3 } as const;

type Access = Bundle<{ answer: UInt; isData: Bit; row: UInt; byte: Bit; lane: UInt; value: UInt }>;

type Inputs = { commands: Channel<Command>; fetches: Channel<UInt>; loads: Channel<Load>; stores: Channel<Stored> };
type Outputs = { low: Channel<UInt>; high: Channel<UInt>; loaded: Channel<UInt> };

/**
 * One memory with one 32-bit port, for the fetcher, the load/store unit and the host. Code is in its lower half and data in
 * its upper. A read is acknowledged when its answer is.
 */
export function Memory(sizes: MemorySizes): ModuleOf<Inputs, Outputs> {
  const { codeBits, dataBits } = sizes;
  const rowBits = loadAddressBits(sizes);
  const ports = {
    commands: channelInput(commandShape(sizes)),
    fetches: channelInput(codeBits - 2),
    loads: channelInput(loadShape(sizes)),
    stores: channelInput(storedShape(sizes)),
    low: channelOutput(word),
    high: channelOutput(word),
    loaded: channelOutput(word),
  };
  const accessShape: Shape<Access> = bundle({
    answer: unsigned<number>(2),
    isData: 1,
    row: unsigned(rowBits),
    byte: 1,
    lane: unsigned<number>(2),
    value: word,
  });
  return defineModule("Memory", ports, (io) => {
    const access = (name: string, from: Channel, fields: Record<string, UInt | number>): Channel<Access> =>
      compute(name, from, constant(accessShape, { isData: 1, byte: 0, lane: 0, value: 0, ...fields } as never));
    const place = ({ byte, address }: Load | Stored): Record<string, UInt> => ({
      byte,
      row: address.slice(dataBits - 1, 2).extend(rowBits),
      lane: address.truncate(2),
    });
    const { isData, index, value: given } = io.commands.data;
    unused(io.commands.data.start);
    const fetched = io.fetches.data;
    const granted = arbiter("arbiter", [
      access("command", io.commands, { answer: ANSWERS.none, isData, row: index, value: given }),
      merge("unit", [
        access("load", io.loads, { answer: ANSWERS.loaded, ...place(io.loads.data) }),
        access("store", io.stores, { answer: ANSWERS.none, ...place(io.stores.data), value: io.stores.data.value }),
      ]),
      access("fetch", io.fetches, { answer: fetched.bit(0).extend(2), isData: 0, row: fetched.extend(rowBits) }),
    ]);

    const { answer, row, byte, lane, value } = granted.data;
    const address = concat(granted.data.isData, row);
    const words = ram("words", word, { depth: 2 ** address.width, initial: 0 });
    const stored = words.read(address);
    const ways = selectOutput("answer", compute("turn", granted), answer, 4);
    io.low.assign(compute("lowWord", ways[ANSWERS.low], stored));
    io.high.assign(compute("highWord", ways[ANSWERS.high], stored));
    io.loaded.assign(
      compute("value", ways[ANSWERS.loaded], mux(byte, extractLane(stored, lane).extend(WORD_BITS), stored)),
    );
    const written = compute("written", ways[ANSWERS.none], mux(byte, insertLane(stored, lane, value), value));
    words.write(address, written.data, { clock: strobe(written) });
  });
}
