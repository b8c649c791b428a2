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
  type UInt,
  type Vec,
} from "latchwork";
import { anyHigh, selectOneHot } from "latchwork/parts";
import { wordOf } from "../../shared/circuits/words.js";
import { BOOLEANS } from "../isa/instruction.js";
import type { HarpMachine } from "../isa/pipelines.js";
import { booleanWrite, stagesOf, type Write } from "./signals.js";

/** B1 and up after these writes, and which of them were written. */
function afterWrites(before: UInt, writes: readonly Write[]): [after: UInt, written: UInt] {
  const lines = before.bits().map((_, bit) => writes.map(({ enable, index }) => enable.and(index.eq(bit + 1))));
  const written = lines.map(anyHigh);
  const after = lines.map((selects, bit) =>
    mux(written[bit], selectOneHot(selects.map((select, at) => [select, writes[at].value])), before.bit(bit)),
  );
  return [wordOf(after), wordOf(written)];
}

type Inputs = { clear: Bit; results: Vec<Write>; loads: Vec<Write> };
type Outputs = Record<"written" | "stored" | "bypassed", UInt>;

/** The Booleans and their bypass. A loaded one comes too late for the bypass, and goes only to the storage. */
export function BooleanFile(machine: HarpMachine): ModuleOf<Inputs, Outputs> {
  const ports = {
    clear: input(1),
    results: input(array(machine.slots, booleanWrite)),
    loads: input(array(machine.memoryPorts, booleanWrite)),
    written: output(BOOLEANS),
    stored: output(BOOLEANS),
    bypassed: output(BOOLEANS),
  };
  return defineModule("BooleanFile", ports, (io) => {
    const stages = stagesOf(machine, io.clear);
    const b0: Bit = constant(1, 0);
    const next = (now: UInt): UInt => {
      const [computed, byUnits] = afterWrites(now, io.results.elements);
      const [loaded, byLoads] = afterWrites(computed, io.loads.elements);
      io.bypassed.assign(concat(stages.middle("computed", computed), b0));
      io.written.assign(concat(byUnits.or(byLoads), b0));
      return loaded;
    };
    io.stored.assign(concat(stages.state("values", BOOLEANS - 1, next, { reset: 0 }), b0));
  });
}
