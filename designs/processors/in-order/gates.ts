import { type Execution, type Program, SimulationError, type Simulator, type Step } from "latchwork";
import { placeOfWord } from "../../shared/runs/places.js";
import { type Sample, Sampler } from "../../shared/runs/samples.js";
import { readData, wordsOfBytes } from "../../shared/runs/word-images.js";
import type { Machine } from "./machine.js";

/** Follows a program on the circuit. It learns of each instruction only from the ports, and of the final state from the storage. */
export class InOrderGates implements Execution {
  private readonly sampler: Sampler;
  private latest: Sample;

  constructor(
    { code, data }: Program,
    private readonly machine: Machine,
    private readonly sim: Simulator,
    expectedCycles: number,
  ) {
    sim.loadMemory("code", code);
    sim.loadMemory("data", wordsOfBytes(data, machine.bigEndian));
    sim.set({ run: 1 });
    this.sampler = new Sampler(sim, expectedCycles);
    // Nothing retires in the first cycle.
    this.latest = this.sampler.next();
  }

  step(): Step {
    const longestGap = 2 * this.machine.stages.length;
    for (let waited = 0; waited <= longestGap; waited++) {
      const committing = this.latest;
      const retiring = (this.latest = this.sampler.next());
      if (!retiring.number("retiring")) continue;
      return {
        address: retiring.number("address"),
        cycles: this.sampler.cycles,
        slots: 1,
        writes: this.writesOf(committing, retiring),
        stop: retiring.number("halted") ? retiring.number("cause") : undefined,
      };
    }
    throw new SimulationError(
      `the gates finished no instruction in the ${longestGap} cycles before cycle ${this.sampler.cycles}`,
      "With delays, the period may be too short. Compare it with what timing gives.",
    );
  }

  registers(): Record<string, bigint> {
    const { sim, machine } = this;
    const all = [
      ...machine.registerNames.map((name, index) => [name, sim.readMemory("registers", index)] as const).slice(1),
      ...Object.entries(machine.otherRegisters ?? {}).map(([name, signal]) => [name, sim.get(signal)] as const),
    ];
    return Object.fromEntries(all.map(([name, value]) => [name, BigInt.asIntN(32, value)]));
  }

  memory(): Uint8Array {
    const { sim, machine } = this;
    return readData(sim, "data", 0, machine.sizes.dataBits, machine.bigEndian);
  }

  private writesOf(committing: Sample, retiring: Sample): Record<string, bigint> {
    const writes: Record<string, bigint> = {};
    for (const { name, registerNames, isEarly } of this.machine.writePorts) {
      const sample = isEarly ? committing : retiring;
      if (sample.number(`${name}_enable`))
        writes[registerNames[sample.number(`${name}_index`)]] = BigInt(sample.number(`${name}_value`));
    }
    if (committing.number("access_write"))
      writes[placeOfWord(committing.number("access_address"))] = BigInt(committing.number("access_data"));
    return writes;
  }
}
