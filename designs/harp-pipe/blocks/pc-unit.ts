import {
  array,
  type Bit,
  concat,
  constant,
  defineModule,
  input,
  type ModuleOf,
  mux,
  output,
  ram,
  type UInt,
  unused,
  type Vec,
  wire,
} from "latchwork";
import { prefixAdder } from "latchwork/parts";
import { SLOT_BITS } from "../isa/encoding.js";
import { BOOLEANS } from "../isa/instruction.js";
import type { HarpMachine } from "../isa/pipelines.js";
import { type Issued, issuedShape, type Loading, stagesOf } from "./signals.js";
import { SlotDecoder } from "./slot-decoder.js";

type Inputs = Loading & { clear: Bit; cancel: Bit; vector: UInt; issued: Vec<Issued>; booleans: UInt };
type Outputs = Record<"executing" | "retiring" | "enabled", Bit> &
  Record<"decodingAddress" | "address" | "retiringAddress", UInt> &
  Record<"links" | "word", Vec<UInt>>;

/** The IF stage, the branches, which are decided in RF, and the address of the word in each stage. */
export function PcUnit(machine: HarpMachine, branchers: number): ModuleOf<Inputs, Outputs> {
  const { slots, codeBits, width } = machine;
  const ports = {
    clear: input(1),
    // Early
    cancel: input(1),
    vector: input(codeBits),
    decodingAddress: output(codeBits),
    executing: output(1),
    address: output(codeBits),
    retiring: output(1),
    retiringAddress: output(codeBits),
    links: output(array(branchers, width)),
    // Late
    enabled: output(1),
    word: output(array(slots, SLOT_BITS)),
    issued: input(array(branchers, issuedShape(machine))),
    booleans: input(BOOLEANS),
    // From outside
    load: input(1),
    loadAddress: input(codeBits),
    loadValue: input(slots * SLOT_BITS),
  };
  return defineModule("PcUnit", ports, (io) => {
    const stages = stagesOf(machine, io.clear);
    const memory = ram("instructions", slots * SLOT_BITS, { depth: 2 ** codeBits, initial: 0 });
    memory.write(io.loadAddress, io.loadValue, { enable: io.load, ...stages.atEnd });

    const nextPc = wire("nextPc", codeBits);
    const pc = stages.end("pc", nextPc, { reset: 0 });
    const moves = stages.middle("moves", io.cancel.or(io.clear).not());
    const decoding = stages.end("decoding", moves);
    const decodingAddress = stages.end("rfAddress", stages.middle("ifAddressMiddle", pc));
    const word = stages.middle("rfWordMiddle", stages.end("rfWord", stages.middle("ifWordMiddle", memory.read(pc))));
    const enabled = stages.middle("decodingMiddle", decoding).and(moves);
    io.enabled.assign(enabled);
    io.word.assign(io.word.elements.map((_, slot) => word.slice(SLOT_BITS * slot + SLOT_BITS - 1, SLOT_BITS * slot)));
    io.decodingAddress.assign(decodingAddress);

    const branchAddress = stages.middle("rfAddressMiddle", decodingAddress);
    const executing = stages.end("filled", enabled).and(io.cancel.not());
    const address = stages.end("aluAddress", branchAddress);
    io.executing.assign(executing);
    io.address.assign(address);
    io.retiring.assign(stages.end("wbFilled", stages.middle("executingMiddle", executing)));
    io.retiringAddress.assign(stages.end("wbAddress", stages.middle("aluAddressMiddle", address)));
    // For the rows of text in a waveform.
    concat(io.cancel.or(io.clear).not(), pc).named("inIf");
    concat(decoding.and(io.cancel.not()), decodingAddress).named("inRf");

    const link = prefixAdder(address, constant(codeBits, 2)).sum.extend(width);
    let next: UInt = stages.middle("straightOn", mux(io.cancel, io.vector, prefixAdder(pc, constant(codeBits, 1)).sum));
    // The later slot's multiplexer is nearer the PC, so it wins.
    io.issued.elements.forEach(({ live, bits, first, second }, brancher) => {
      unused(first);
      const decoder = new SlotDecoder(bits);
      const passes = mux(io.booleans.bit(decoder.field("booleanTarget")), decoder.is("BT"), decoder.is("BF"));
      const taken = live.and(passes.or(decoder.is("BSR", "JUMP"))).named(`taken${brancher}`);
      const relative = prefixAdder(branchAddress, decoder.field("offset").truncate(codeBits)).sum;
      next = mux(taken, mux(decoder.is("JUMP"), second.truncate(codeBits), relative), next);
      io.links.at(brancher).assign(mux(stages.end(`calls${brancher}`, decoder.is("BSR")), link, 0));
    });
    nextPc.assign(next);
  });
}
