import { array, clockInput, defineModule, input, type ModuleOf, output, ram, type UInt, type Vec } from "latchwork";
import { grantInOrder, selectOneHot } from "latchwork/parts";
import { REGISTERS } from "../isa/instruction.js";
import type { HarpMachine } from "../isa/pipelines.js";
import { REGISTER_BITS, registerWrite, stagesOf, type Write } from "./signals.js";

type Inputs = { results: Vec<Write>; writesBack: UInt; reads: Vec<UInt> };
type Outputs = { writes: Vec<Write>; stored: Vec<UInt> };

/**
 * The WB stage and the registers, in copies that have two read ports each. They are written in the first half of a cycle
 * and read in the second, so a result needs the bypass for one word only. Nothing writes R0.
 */
export function GeneralRegisters(machine: HarpMachine, readPorts: number): ModuleOf<Inputs, Outputs> {
  const { width, slots, writePorts } = machine;
  const ports = {
    // With a clock of its own it has no reset, which would change just as the memories are written.
    clk: clockInput(),
    results: input(array(slots, registerWrite(machine))),
    writesBack: input(slots),
    writes: output(array(writePorts, registerWrite(machine))),
    reads: input(array(readPorts, REGISTER_BITS)),
    stored: output(array(readPorts, width)),
  };
  return defineModule("GeneralRegisters", ports, (io) => {
    const stages = stagesOf(machine);
    const writes = grantInOrder(io.writesBack.bits(), writePorts).map((grants, port) =>
      stages.end(`port${port}`, selectOneHot(grants.map((grant, slot) => [grant, io.results.at(slot)]))),
    );
    io.writes.assign(writes);
    const copies = Array.from({ length: Math.ceil(readPorts / 2) }, (_, copy) =>
      ram(`copy${copy}`, width, { depth: REGISTERS, initial: 0 }),
    );
    for (const copy of copies)
      for (const { enable, index, value } of writes) copy.write(index, value, { enable, ...stages.atMiddle });
    io.stored.assign(io.reads.elements.map((index, port) => copies[port >> 1].read(index)));
  });
}
