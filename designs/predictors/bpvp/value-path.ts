import { type Bit, bundle, instance, type Io, mux, ram, type RecordPorts, type UInt, unsigned } from "latchwork";
import { conditionComparator, ValueTable } from "latchwork/parts";
import type { DECODED_PORTS } from "../decoded-ports.js";
import type { BpvpParameters } from "./parameters.js";

export type ValuePathInputs = Io<RecordPorts<(typeof DECODED_PORTS)[number]>>;

interface ValuePath {
  /** The record's condition on the guesses of its operands. */
  readonly outcome: Bit;
  readonly isConfident: Bit;
  /** Each is 0 if that register is not read. */
  readonly guessA: UInt;
  readonly guessB: UInt;
}

/** Guesses each result as it is written, and keeps the guess under its register for the branch that will read it. */
export function valuePath(parameters: BpvpParameters, io: ValuePathInputs): ValuePath {
  const { valueIndexBits, valueTagBits, valueBits, threshold, registerBits, compares } = parameters;
  const entry = bundle({ guess: unsigned(valueBits), isConfident: 1 });
  const registers = ram("guesses", entry, { depth: 2 ** registerBits, initial: 0 });
  const absent = { guess: 0, isConfident: 1 } as const;
  const a = mux(io.readsA, registers.read(io.registerA), absent);
  const b = mux(io.readsB, registers.read(io.registerB), absent);
  const outcome = conditionComparator(io.condition, a.guess, mux(io.readsB, b.guess, io.constant)).named("outcome");
  const isConfident = a.isConfident.and(b.isConfident);

  const writes = io.valid.and(io.writes);
  const isCompare = compares ? io.kind.is("compare") : undefined;
  const Values = ValueTable({ kind: "two-delta", indexBits: valueIndexBits, tagBits: valueTagBits, valueBits });
  const table = instance("values", Values, {
    key: io.pc.truncate(valueIndexBits + valueTagBits),
    train: isCompare ? writes.and(isCompare.not()) : writes,
    value: io.result,
  });
  const pick = <V extends UInt>(compared: V, looked: V): V => (isCompare ? mux(isCompare, compared, looked) : looked);
  const guess = pick<UInt>(outcome.extend(valueBits), table.predicted);
  registers.write(
    io.destination,
    { guess, isConfident: pick(isConfident, table.confidence.ge(threshold)) },
    { enable: writes },
  );
  return { outcome, isConfident, guessA: a.guess, guessB: b.guess };
}
