import {
  array,
  type Bit,
  concat,
  constant,
  currentReset,
  defineModule,
  input,
  instance,
  type Module,
  output,
} from "latchwork";
import { wordOf } from "../shared/circuits/words.js";
import { BooleanFile } from "./blocks/boolean-file.js";
import { GeneralRegisters } from "./blocks/general-registers.js";
import { accessShape, MemoryUnit, wordAddressBits } from "./blocks/memory-unit.js";
import { PcUnit } from "./blocks/pc-unit.js";
import { type Loading, registerWrite } from "./blocks/signals.js";
import { SlotPipeline } from "./blocks/slot-pipeline.js";
import { SpecialUnit } from "./blocks/special-unit.js";
import { SLOT_BITS } from "./isa/encoding.js";
import { BOOLEANS, CAUSE_BITS, type Unit } from "./isa/instruction.js";
import { machineOf } from "./isa/pipelines.js";
import type { HarpParameters } from "./parameters.js";

export function HarpPipe(parameters: HarpParameters): Module {
  const machine = machineOf(parameters);
  const { width, slots, codeBits } = machine;
  const slotsWith = (unit: Unit): number[] =>
    machine.pipelines.flatMap(({ units }, slot) => (units.includes(unit) ? slot : []));
  const [accessors, branchers, [specialist], [trapper]] = (["memory", "branch", "special", "trap"] as const).map(
    slotsWith,
  );
  const ports = {
    run: input(1),
    loadCode: input(1),
    loadData: input(1),
    loadAddress: input(Math.max(codeBits, wordAddressBits(machine))),
    loadValue: input(Math.max(SLOT_BITS * slots, width)),
    executing: output(1),
    address: output(codeBits),
    active: output(slots),
    access: output(array(machine.memoryPorts, accessShape(machine))),
    booleanWrites: output(BOOLEANS),
    retiring: output(1),
    retiringAddress: output(codeBits),
    write: output(array(machine.writePorts, registerWrite(machine))),
    booleans: output(BOOLEANS),
    status: output(2),
    cause: output(CAUSE_BITS),
    halted: output(1),
  };
  return defineModule("HarpPipe", ports, (io) => {
    const clear = io.run.not().or(currentReset()).named("clear");
    const loading = (load: Bit, addressBits: number, valueBits: number): Loading => ({
      load,
      loadAddress: io.loadAddress.truncate(addressBits),
      loadValue: io.loadValue.truncate(valueBits),
    });
    const booleanFile = instance("booleanFile", BooleanFile(machine), { clear });
    const booleans = booleanFile.bypassed;
    const special = instance("special", SpecialUnit(machine), { clear, booleans });
    const { cancel, vector } = special;
    const fetch = instance("fetch", PcUnit(machine, branchers.length), {
      clear,
      cancel,
      vector,
      booleans,
      ...loading(io.loadCode, codeBits, SLOT_BITS * slots),
    });
    const memory = instance("memory", MemoryUnit(machine, accessors.length), {
      cancel,
      booleans,
      ...loading(io.loadData, wordAddressBits(machine), width),
    });
    const registers = instance("registers", GeneralRegisters(machine, 2 * slots + accessors.length));

    const pipes = machine.pipelines.map((abilities, slot) => {
      const others = [
        ...(accessors.includes(slot) ? [memory.loaded.at(accessors.indexOf(slot))] : []),
        ...(branchers.includes(slot) ? [fetch.links.at(branchers.indexOf(slot))] : []),
        ...(slot === specialist ? [special.value] : []),
      ];
      return instance(`p${slot}`, SlotPipeline(machine, abilities), {
        instruction: fetch.word.at(slot),
        nextSlot: slot + 1 < slots ? fetch.word.at(slot + 1) : 0,
        stored: registers.stored.elements.slice(2 * slot, 2 * slot + 2),
        other: others.reduce((joined, other) => joined.or(other), constant(width, 0)),
        carry: special.status.bit(0),
        booleans,
        cancel,
      });
    });
    const results = pipes.map(({ result }) => result);
    pipes.forEach((pipe, slot) => {
      pipe.results.assign(results);
      pipe.enabled.assign(slot === 0 ? fetch.enabled : fetch.enabled.and(pipes[slot - 1].takesNextSlot.not()));
    });

    fetch.issued.assign(branchers.map((slot) => pipes[slot].issued));
    memory.issued.assign(accessors.map((slot) => pipes[slot].issued));
    memory.results.assign(results);
    memory.stored.assign(registers.stored.elements.slice(2 * slots));
    registers.reads.assign([...pipes, memory].flatMap(({ reads }) => reads.elements));
    registers.results.assign(results);
    registers.writesBack.assign(wordOf(pipes.map(({ writesBack }) => writesBack)));
    booleanFile.results.assign(pipes.map(({ booleanResult }) => booleanResult));
    booleanFile.loads.assign(memory.booleanLoads);
    special.special.assign(pipes[specialist].issued);
    special.trap.assign(pipes[trapper].issued);
    special.decodingAddress.assign(fetch.decodingAddress);
    special.address.assign(fetch.address);
    special.overflows.assign(wordOf(pipes.map(({ overflows }) => overflows)));
    special.setsCarry.assign(wordOf(pipes.map(({ setsCarry }) => setsCarry)));
    special.carries.assign(wordOf(pipes.map(({ carryOut }) => carryOut)));

    const active = wordOf(pipes.map((pipe) => pipe.active));
    io.executing.assign(fetch.executing);
    io.address.assign(fetch.address);
    io.active.assign(active);
    io.access.assign(memory.accesses);
    io.booleanWrites.assign(booleanFile.written);
    io.retiring.assign(fetch.retiring);
    io.retiringAddress.assign(fetch.retiringAddress);
    io.write.assign(registers.writes);
    io.booleans.assign(booleanFile.stored);
    io.status.assign(special.status);
    io.cause.assign(special.cause);
    io.halted.assign(special.halted);
    // For the rows of text in a waveform.
    concat(active, fetch.executing, fetch.address).named("inAlu");
    concat(fetch.retiring, fetch.retiringAddress).named("inWb");
  });
}
