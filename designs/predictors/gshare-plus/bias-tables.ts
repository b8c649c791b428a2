import {
  type Bit,
  constant,
  defineModule,
  enumeration,
  input,
  type ModuleOf,
  mux,
  output,
  ram,
  type UInt,
  unused,
} from "latchwork";
import type { GsharePlusParameters } from "./parameters.js";

/** `prediction` counts only while `answers` is high. `isBiased` is about the first entry alone. */
export type BiasTable = ModuleOf<
  { pc: UInt; history: UInt; train: Bit; taken: Bit },
  { answers: Bit; prediction: Bit; isBiased: Bit }
>;

function biasPorts({ indexBits, historyBits }: GsharePlusParameters): BiasTable["ports"] {
  const inputs = { pc: input(indexBits), history: input(historyBits), train: input(1), taken: input(1) };
  return { ...inputs, answers: output(1), prediction: output(1), isBiased: output(1) };
}

const hash = (address: UInt, history: UInt, shift: number): UInt =>
  address.xor(history.extend(address.width).shl(shift));

const FourStates = enumeration(["Init", "AllUntaken", "AllTaken", "Both"]);

export function FourStateBiasTable(parameters: GsharePlusParameters): BiasTable {
  const { indexBits, biasTable, firstShift } = parameters;
  return defineModule("FourStateBiasTable", biasPorts(parameters), (io) => {
    unused(io.history);
    const states = ram("states", FourStates, { depth: 2 ** indexBits, initial: "Init" });
    const index = biasTable === "simple" ? io.pc : hash(io.pc, io.history, firstShift);
    const state = states.read(index).named("state");
    io.isBiased.assign(state.ne("Both"));
    io.answers.assign(io.isBiased);
    io.prediction.assign(state.is("AllTaken"));

    const oneWay = mux(io.taken, constant(FourStates, "AllTaken"), "AllUntaken");
    states.write(index, mux(state.is("Init").or(state.eq(oneWay)), oneWay, "Both"), { enable: io.train });
  });
}

/** `Flagged` is all untaken too, but a branch that has this as its second entry has been taken. */
const DualStates = enumeration(["Untaken", "Flagged", "AllTaken", "Both"]);

/** The two entries of a branch are always in different banks, so each bank has one port. */
export function DualBiasTable(parameters: GsharePlusParameters): BiasTable {
  const { indexBits, firstShift, secondShift } = parameters;
  return defineModule("DualBiasTable", biasPorts(parameters), (io) => {
    unused(io.history);
    const firstIndex = hash(io.pc, io.history, firstShift).named("firstIndex");
    const secondRow = hash(io.pc.shr(1), io.history, secondShift)
      .truncate(indexBits - 1)
      .named("secondRow");
    const [lower, upper] = [firstIndex.msb().not(), firstIndex.msb()].map((holdsFirst, bank) => {
      const states = ram(`bank${bank}`, DualStates, { depth: 2 ** (indexBits - 1), initial: "Untaken" });
      const row = mux(holdsFirst, firstIndex.truncate(indexBits - 1), secondRow);
      const state = states.read(row);
      const changesAsFirst = mux(io.taken, state.is("Untaken", "Flagged"), state.is("AllTaken"));
      const changes = mux(holdsFirst, changesAsFirst, io.taken.and(state.is("Untaken")));
      const next = mux(holdsFirst, mux(io.taken, constant(DualStates, "AllTaken"), "Both"), "Flagged");
      states.write(row, next, { enable: io.train.and(changes) });
      return state;
    });
    const first = mux(firstIndex.msb(), upper, lower).named("first");
    const second = mux(firstIndex.msb(), lower, upper).named("second");
    io.isBiased.assign(first.ne("Both"));
    io.answers.assign(io.isBiased.or(second.is("Untaken")));
    io.prediction.assign(first.is("AllTaken"));
  });
}
