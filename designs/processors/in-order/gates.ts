import { type Execution, type Program, SimulationError, type Simulator, type Step } from "latchwork";
import { readData, wordsOfBytes } from "../shared/word-images.js";
import type { Machine } from "./machine.js";
import { placeOfWord } from "./model.js";

/** One cycle's outputs of up to 32 bits, by name. */
type Sample = (port: string) => number;

const LARGEST_BATCH = 512;

/** Follows a program on the circuit. It learns of each instruction only from the ports, and of the final state from the storage. */
export class InOrderGates implements Execution {
  private cycles: number = 0;
  private readonly samples: Iterator<Sample, never>;
  private latest: Sample = () => 0;

  constructor(
    { code, data }: Program,
    private readonly machine: Machine,
    private readonly sim: Simulator,
    expectedCycles: number,
  ) {
    sim.loadMemory("code", code);
    sim.loadMemory("data", wordsOfBytes(data, machine.bigEndian));
    sim.set({ run: 1 });
    this.samples = this.inBatches(expectedCycles);
  }

  step(): Step {
    const longestGap = 2 * this.machine.stages.length;
    for (let waited = 0; waited <= longestGap; waited++) {
      const committing = this.latest;
      const retiring = (this.latest = this.samples.next().value);
      this.cycles++;
      if (!retiring("retiring")) continue;
      return {
        address: retiring("address"),
        cycles: this.cycles,
        slots: 1,
        writes: this.writesOf(committing, retiring),
        stop: retiring("halted") ? retiring("cause") : undefined,
      };
    }
    throw new SimulationError(
      `the gates finished no instruction in the ${longestGap} cycles before cycle ${this.cycles}`,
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

  private *inBatches(expectedCycles: number): Generator<Sample, never> {
    for (;;) {
      const rows = Math.min(LARGEST_BATCH, Math.max(1, expectedCycles - this.cycles));
      const columns = this.sim.run(rows);
      for (let row = 0; row < rows; row++) yield (port) => columns[port][row];
    }
  }

  private writesOf(committing: Sample, retiring: Sample): Record<string, bigint> {
    const writes: Record<string, bigint> = {};
    for (const { name, registerNames, isEarly } of this.machine.writePorts) {
      const sample = isEarly ? committing : retiring;
      if (sample(`${name}_enable`)) writes[registerNames[sample(`${name}_index`)]] = BigInt(sample(`${name}_value`));
    }
    if (committing("access_write"))
      writes[placeOfWord(committing("access_address"))] = BigInt(committing("access_data"));
    return writes;
  }
}
