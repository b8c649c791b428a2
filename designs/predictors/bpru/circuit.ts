import { constant, defineModule, instance, type Module, mux, output, ram, recordPorts, type UInt } from "latchwork";
import { ReversalTable } from "latchwork/parts";
import { againstGshare } from "../bpvp/hybrid.js";
import { valuePath, type ValuePathInputs } from "../bpvp/value-path.js";
import { PC_BITS } from "../common-parameters.js";
import { DECODED_PORTS } from "../decoded-ports.js";
import type { BpruParameters } from "./parameters.js";

/** Keeps the address behind each register's guess, and gives the XOR of those that the record reads. */
function producerOfOperands({ registerBits, compares }: BpruParameters, io: ValuePathInputs): UInt<32> {
  const producers = ram("producers", PC_BITS, { depth: 2 ** registerBits, initial: 0 });
  const ofA = mux(io.readsA, producers.read(io.registerA), 0);
  const ofBoth = ofA.xor(mux(io.readsB, producers.read(io.registerB), 0));
  const producer = compares ? mux(io.kind.is("compare"), ofBoth, io.pc) : io.pc;
  producers.write(io.destination, producer, { enable: io.valid.and(io.writes) });
  return ofBoth;
}

export function Bpru(parameters: BpruParameters): Module {
  const { valueBits, registerBits, hybrid, reversalSetBits, reversalWays, reversalTagBits, pathBits } = parameters;
  const { reverseConfident, firstCount } = parameters;
  const names = [...DECODED_PORTS, "prediction", "reversed"] as const;
  const ports = { ...recordPorts(names, { value: valueBits, register: registerBits }), confident: output(1) };
  const Reversals = ReversalTable({
    ...{ setBits: reversalSetBits, ways: reversalWays, tagBits: reversalTagBits },
    ...{ pathBits, valueBits, firstCount },
  });

  return defineModule("Bpru", ports, (io) => {
    const { valid, pc, kind, taken } = io;
    const { outcome, isConfident, guessA, guessB } = valuePath(parameters, io);
    const train = valid.and(kind.is("conditional"));
    const mayReverse = reverseConfident ? constant(1, 1) : isConfident.not();
    const { reverse } = instance("reversals", Reversals, {
      ...{ producer: producerOfOperands(parameters, io), value: guessA.xor(guessB) },
      ...{ train: train.and(mayReverse), wrong: outcome.ne(taken) },
      ...{ transfer: valid.and(kind.is("conditional", "jump", "call", "return")), pathStep: pc.truncate(2) },
    });
    io.confident.assign(isConfident);
    io.reversed.assign(reverse.and(mayReverse));
    const byValue = outcome.xor(io.reversed);
    io.prediction.assign(hybrid ? againstGshare(parameters, { pc, train, taken }, byValue) : byValue);
  });
}
