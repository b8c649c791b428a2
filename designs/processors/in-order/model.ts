import type { Counts, Execution, ModelStep, Program } from "latchwork";
import { placeOfWord } from "../../shared/runs/places.js";
import { bytesOfWords } from "../../shared/runs/word-images.js";
import type { Core } from "./core.js";
import type { Machine } from "./machine.js";
import { memoriesWith } from "./memories.js";
import { recordsOf } from "./records.js";

/** The instruction-level model: one instruction a step. */
export class InOrderModel implements Execution<ModelStep> {
  private readonly core: Core;

  constructor(
    program: Program,
    private readonly machine: Machine,
    private readonly isTraced: boolean = true,
  ) {
    this.core = machine.startCore(memoriesWith(program, machine.sizes, machine.bigEndian));
  }

  step(): ModelStep {
    const effects = this.core.step();
    const { address, access, steers, stop, warning } = effects;
    const writes: Record<string, bigint> = {};
    for (const { name, registerNames } of this.machine.writePorts) {
      const write = effects.writes[name];
      if (write) writes[registerNames[write.index]] = BigInt(write.value);
    }
    if (access?.stored !== undefined) writes[placeOfWord(access.address)] = BigInt(access.stored);
    return {
      address,
      cycles: this.core.cycle + 2,
      slots: 1,
      writes,
      stop,
      records: this.isTraced ? recordsOf(effects) : [],
      steeredBy: steers ? 0 : undefined,
      warnings: warning ? [{ slot: 0, ...warning }] : [],
    };
  }

  registers(): Record<string, bigint> {
    const { core, machine } = this;
    const general = machine.registerNames.map((name, index) => [name, core.registers[index]] as const).slice(1);
    const all = [...general, ...Object.entries(core.otherRegisters())];
    return Object.fromEntries(all.map(([name, value]) => [name, BigInt(value | 0)]));
  }

  memory(): Uint8Array {
    return bytesOfWords(this.core.memories.data.words, this.machine.bigEndian);
  }

  counts(): Counts {
    return this.core.counts();
  }
}
