import { type Execution, type Program, SimulationError, type Simulator, type Step } from "latchwork";
import { placeInMemory } from "../shared/runs/places.js";
import { type Sample, Sampler } from "../shared/runs/samples.js";
import { BOOLEANS, REGISTERS } from "./isa/instruction.js";
import type { HarpMachine } from "./isa/pipelines.js";

/** No word reaches ALU/MEM for at most this many cycles, after a trap. */
const LONGEST_GAP = 3;
const upTo = (count: number): number[] => Array.from({ length: count }, (_, index) => index);

/** Follows a program on the circuit. It learns of each word only from the ports, and of the final state from the memories. */
export class HarpGates implements Execution {
  private readonly sampler: Sampler;
  private sample: Sample;

  constructor(
    { code, data }: Program,
    private readonly machine: HarpMachine,
    private readonly sim: Simulator,
    expectedCycles: number,
  ) {
    const lanes = machine.width / 8;
    sim.loadMemory("fetch.instructions", code);
    for (const lane of upTo(lanes))
      sim.loadMemory(
        `memory.lane${lane}`,
        data.filter((_, address) => address % lanes === lane),
      );
    sim.set({ run: 1 });
    this.sampler = new Sampler(sim, expectedCycles);
    this.sample = this.sampler.next();
  }

  step(): Step {
    for (let waited = 0; !this.sample.number("executing"); waited++) {
      if (waited > LONGEST_GAP)
        throw new SimulationError(
          `the gates ran no word in the ${waited} cycles before cycle ${this.sampler.cycles}`,
          "With delays, the period may be too short for the reset. Compare it with what timing gives.",
        );
      this.sample = this.sampler.next();
    }
    const alu = this.sample;
    const wb = (this.sample = this.sampler.next());
    const { cycles } = this.sampler;
    const writes = this.writesOf(alu, wb);
    // An empty ALU/MEM stage means a trap, and the next cycle says whether it stops the processor.
    if (!wb.number("executing")) this.sample = this.sampler.next();
    return {
      address: alu.number("address"),
      cycles,
      slots: alu.number("active"),
      writes,
      stop: this.sample.number("halted") ? this.sample.number("cause") : undefined,
    };
  }

  registers(): Record<string, bigint> {
    const { sim, machine } = this;
    return Object.fromEntries([
      ...upTo(REGISTERS)
        .slice(1)
        .map((index) => [`R${index}`, BigInt.asIntN(machine.width, sim.readMemory("registers.copy0", index))] as const),
      ...upTo(BOOLEANS)
        .slice(1)
        .map((index) => [`B${index}`, BigInt((this.sample.number("booleans") >> index) & 1)] as const),
    ]);
  }

  memory(): Uint8Array {
    const lanes = this.machine.width / 8;
    return Uint8Array.from({ length: 2 ** this.machine.dataBits }, (_, address) =>
      Number(this.sim.readMemory(`memory.lane${address % lanes}`, Math.floor(address / lanes))),
    );
  }

  private writesOf(alu: Sample, wb: Sample): Record<string, bigint> {
    const writes: Record<string, bigint> = {};
    for (const port of upTo(this.machine.writePorts))
      if (wb.number(`write_${port}_enable`))
        writes[`R${wb.number(`write_${port}_index`)}`] = wb.word(`write_${port}_value`);
    for (const index of upTo(BOOLEANS))
      if (((alu.number("booleanWrites") | (alu.number("booleans") ^ wb.number("booleans"))) >> index) & 1)
        writes[`B${index}`] = BigInt((wb.number("booleans") >> index) & 1);
    for (const port of upTo(this.machine.memoryPorts).filter((each) => alu.number(`access_${each}_write`))) {
      const [isByte, address, data] = ["byte", "address", "data"].map((field) => alu.word(`access_${port}_${field}`));
      writes[placeInMemory(isByte === 1n, address)] = isByte ? data & 0xffn : data;
    }
    if (wb.number("status") !== alu.number("status")) writes.SR = BigInt(wb.number("status"));
    return writes;
  }
}
