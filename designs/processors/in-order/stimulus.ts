import type { InputValues, Random } from "latchwork";
import { loadAddressBits } from "../../shared/memory-sizes.js";
import type { Core } from "./core.js";
import type { Machine } from "./machine.js";
import { WordMemory } from "./memories.js";
import { tellingWord } from "./random-operands.js";

const [MOST_STEPS, MOST_STEPS_IN_OLD_CODE, MOST_HALTED_CYCLES] = [300, 40, 4];

/** Makes up a word when a program first reads it. That is the same as loading the word before the program starts. */
class InventedMemory extends WordMemory {
  readonly invented: Map<number, number> = new Map();
  private readonly used: Set<number> = new Set();

  /** `invent` gives nothing to keep what an earlier program left. */
  constructor(
    addressBits: number,
    private readonly invent: () => number | undefined,
  ) {
    super(addressBits);
  }

  override read(address: number): number {
    const index = this.indexOf(address);
    const word = this.used.has(index) ? undefined : this.invent();
    this.used.add(index);
    if (word !== undefined) this.invented.set(index, (this.words[index] = word >>> 0));
    return super.read(address);
  }

  override write(address: number, value: number): void {
    this.used.add(this.indexOf(address));
    super.write(address, value);
  }

  startProgram(): void {
    this.used.clear();
    this.invented.clear();
  }
}

/** Runs until the program stops, has gone on long enough, or seems to be in a loop without end. */
function runAhead(core: Core, code: InventedMemory, steps: number): void {
  for (let step = 0, lastNew = 0; step < steps && step - lastNew < MOST_STEPS_IN_OLD_CODE && !core.stopped; step++) {
    const known = code.invented.size;
    core.step();
    if (code.invented.size > known) lastNew = step;
  }
}

/**
 * Random programs without end, each loaded through the ports and then run. A program is written as a model runs it, so
 * its instructions can suit the registers' values. Wrong paths run what earlier programs left.
 */
export function* programStimulus(machine: Machine, random: Random): Generator<InputValues> {
  const { sizes } = machine;
  const code: InventedMemory = new InventedMemory(sizes.codeBits, () => nextInstruction());
  const data: InventedMemory = new InventedMemory(sizes.dataBits, () =>
    random.chance(0.8) ? tellingWord(random, core.registers) : undefined,
  );
  const core = machine.startCore({ code, data });
  const nextInstruction = machine.randomInstructions(core, random);
  const idle = { run: false, loadCode: false, loadData: false };
  // The load ports must do nothing during a run.
  const running = (): InputValues => ({
    run: true,
    loadCode: random.chance(0.1),
    loadData: random.chance(0.1),
    loadAddress: random.below(2 ** loadAddressBits(sizes)),
    loadValue: random.word(),
  });

  for (;;) {
    code.startProgram();
    data.startProgram();
    core.restart();
    runAhead(core, code, 1 + random.below(MOST_STEPS));
    for (const [loadAddress, loadValue] of data.invented) yield { ...idle, loadData: true, loadAddress, loadValue };
    for (const [loadAddress, loadValue] of code.invented) yield { ...idle, loadCode: true, loadAddress, loadValue };
    const lastCycle = core.cycle + (core.stopped ? random.below(MOST_HALTED_CYCLES + 1) : 0);
    for (let cycle = 0; cycle <= lastCycle; cycle++) yield running();
    if (random.chance(0.5)) yield idle;
  }
}
