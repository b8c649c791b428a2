import {
  type Bit,
  type Channel,
  channelInput,
  channelOutput,
  defineModule,
  type ModuleOf,
  mux,
  type UInt,
} from "latchwork";
import { compute, conditional, merge, sequence } from "latchwork/parts";
import { decoderOf } from "../../../shared/circuits/decoder.js";
import { onlyIf } from "../../../shared/circuits/words.js";
import type { MemorySizes } from "../../../shared/memory-sizes.js";
import { queue, withNeeded } from "../../clockless/flow.js";
import { word, WORD_BITS } from "../../clockless/host.js";
import { MOVE_OPERATIONS } from "../isa.js";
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

type Inputs = {
  instructions: Channel<Plain>;
  a: Channel<UInt>;
  b: Channel<UInt>;
  choices: Channel<Bit>;
  links: Channel<UInt>;
};

/** It copies, orders and chooses values, and fetches return addresses. DUP and SEQ send two results. */
export function MoveUnit({ codeBits }: MemorySizes): ModuleOf<Inputs, { results: Channel<Packet> }> {
  const ports = {
    instructions: channelInput(plainShape),
    a: channelInput(word),
    b: channelInput(word),
    choices: channelInput(1),
    links: channelInput(codeBits),
    results: channelOutput(packetShape),
  };
  return defineModule("MoveUnit", ports, (io) => {
    const current = decoded(io.instructions, ({ chunk }) => {
      const is = decoderOf(chunk.slice(1, 0), MOVE_OPERATIONS);
      return {
        needsA: is("MVLINK").not(),
        needsB: is("SEQ", "CMOVE"),
        chooses: is("CMOVE"),
        needsLink: is("MVLINK"),
        sendsTwo: is("DUP", "SEQ"),
        byte: isByte(chunk),
        first: destinationOf(chunk),
        second: mux(is("DUP"), chunk.slice(4, 2), destinationOf(chunk)),
      };
    });
    const { needsA, needsB, chooses, needsLink, sendsTwo, byte, first, second } = current.data;
    const work = withNeeded("work", current, [
      [io.a, needsA],
      [io.b, needsB],
      [io.choices, chooses],
      [io.links, needsLink],
    ]);
    const a = mux(needsLink, io.links.data.extend(WORD_BITS), io.a.data);
    const [once, again] = sequence("turns", work);
    const packet = (name: string, turn: Channel, destination: UInt, takesB: Bit): Channel<Packet> =>
      compute(name, turn, { destination, value: narrowed(mux(takesB, io.b.data, a), byte) });
    const packets = merge("packets", [
      packet("first", once, first, onlyIf(chooses, io.choices.data.not()).bit(0)),
      packet("second", conditional("twice", again, sendsTwo, { decoupled: false }), second, needsB),
    ]);
    io.results.assign(queue("resultQueue", packets, DEPTHS.results).out);
  });
}
