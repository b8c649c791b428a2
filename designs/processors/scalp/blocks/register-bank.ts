import {
  type Channel,
  channelInput,
  channelOutput,
  concat,
  constant,
  defineModule,
  type ModuleOf,
  mux,
  type UInt,
} from "latchwork";
import { compute, join, registerFile, selectOutput, sequence, strobe } from "latchwork/parts";
import { queue } from "../../clockless/flow.js";
import { word, WORD_BITS, type Written, writtenShape } from "../../clockless/host.js";
import { REGISTERS } from "../isa.js";
import {
  decoded,
  DEPTHS,
  destinationOf,
  isByte,
  narrowed,
  type Packet,
  packetShape,
  type Plain,
  plainShape,
} from "./signals.js";

type Inputs = { instructions: Channel<Plain>; values: Channel<UInt> };
type Outputs = { results: Channel<Packet>; writes: Channel<Written> };

/** The registers are a unit like any other. */
export function RegisterBank(): ModuleOf<Inputs, Outputs> {
  const ports = {
    instructions: channelInput(plainShape),
    values: channelInput(word),
    results: channelOutput(packetShape),
    writes: channelOutput(writtenShape(5, WORD_BITS)),
  };
  return defineModule("RegisterBank", ports, (io) => {
    const current = decoded(io.instructions, ({ chunk }) => ({
      writes: chunk.bit(9),
      byte: isByte(chunk),
      index: chunk.slice(4, 0),
      destination: destinationOf(chunk),
    }));
    const { writes, byte, index, destination } = current.data;
    const file = registerFile<number>("file", WORD_BITS, { count: REGISTERS });
    const stored = file.read(index);
    const [reads, waiting] = selectOutput("kind", compute("turn", current), writes);

    const packets = compute("packet", reads, { destination, value: narrowed(stored, byte) });
    io.results.assign(queue("resultQueue", packets, DEPTHS.results).out);

    const work = join("work", { waiting, value: io.values });
    const upper = (value: UInt): UInt => value.slice(WORD_BITS - 1, 8);
    const value = concat(mux(byte, upper(stored), upper(work.data.value)), work.data.value.truncate(8));
    const [reported, written] = sequence("write", compute("written", work, { index, value }), 2, { overlap: true });
    io.writes.assign(reported);
    file.write({ enable: constant(1, 1), index, value }, { clock: strobe(written) });
  });
}
