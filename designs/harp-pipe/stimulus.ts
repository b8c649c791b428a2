import { type InputValues, type Random } from "latchwork";
import { HarpCore, type Image } from "./behaviour/core.js";
import { OTHER_STAGES, TRAP_PENALTY, type WordEffects } from "./behaviour/effects.js";
import { encode } from "./isa/encoding.js";
import { instruction, type LongWord, NOP, REGISTERS } from "./isa/instruction.js";
import { type HarpMachine, machineOf } from "./isa/pipelines.js";
import type { HarpParameters } from "./parameters.js";
import { type InputStream, PortDriver } from "./port-driver.js";
import { FILL_CYCLES } from "./port-model.js";
import { randomProgram } from "./random/program.js";

/** The most that an example takes, loading included. */
const EXAMPLE_CYCLES = 1500;
/** Examples find fewer faults than random programs, so they get under a quarter of the time. */
const EXAMPLE_PERIOD = 6250;
const [FIRST_STEPS, MOST_STEPS, MOST_HALTED_CYCLES] = [24, 400, 6];

/** Loads and runs one program after another, and keeps a model in step to know what each leaves behind. */
class Sequencer {
  readonly driver: PortDriver;
  private readonly core: HarpCore;

  constructor(
    private readonly machine: HarpMachine,
    private readonly random: Random,
  ) {
    this.driver = new PortDriver(machine, random);
    this.core = new HarpCore(machine);
  }

  *runRandom(steps: number): InputStream {
    const { machine, random, core, driver } = this;
    const { code, data, trace } = randomProgram(machine, random, { steps, core });
    for (const [index, value] of data) yield driver.loadData(index, value);
    for (const [address, word] of code) yield driver.loadCode(address, encode(word));
    yield* this.runUpTo(trace.at(-1)!);
  }

  /** Runs what is in the memories. */
  *rerun(steps: number): InputStream {
    const { core } = this;
    core.restart();
    let last = core.step();
    for (let step = 1; step < steps && !core.stopped; step++) last = core.step();
    yield* this.runUpTo(last);
  }

  /** Runs it as from power-up, but loads only the code and data that it reaches in its time. */
  *runExample(example: Image): InputStream {
    const { machine, core, driver } = this;
    const deadline = driver.cycles + EXAMPLE_CYCLES;
    yield* this.clearRegisters();
    const [initial, trial] = [new HarpCore(machine, example), new HarpCore(machine, example)];
    const [reached, touched] = [new Set<number>(), new Set<number>()];
    // This leaves room for the most that one more word can cost.
    const budget = deadline - driver.cycles - (2 + machine.memoryPorts + TRAP_PENALTY + MOST_HALTED_CYCLES);
    let steps = 0;
    for (let cycles = 0; !trial.stopped && cycles + reached.size + touched.size < budget; steps++) {
      const effects = trial.step();
      reached.add(effects.address);
      for (const { address } of effects.accesses) touched.add(trial.memory.wordIndex(address));
      cycles = effects.cycles;
    }
    for (const index of touched) {
      const value = initial.memory.word(index);
      if (value === core.memory.word(index)) continue;
      core.memory.setWord(index, value);
      yield driver.loadData(index, value);
    }
    for (const address of reached) yield this.loadWord(address, initial.code.get(address) ?? []);
    yield* this.rerun(steps);
  }

  private *clearRegisters(): InputStream {
    const { slots, writePorts } = this.machine;
    const words = Math.ceil((REGISTERS - 1) / writePorts);
    for (let address = 0; address < words; address++) {
      const word = Array.from({ length: slots }, (_, slot) =>
        slot < writePorts ? instruction("AND", { target: (1 + address * writePorts + slot) % REGISTERS }) : NOP,
      );
      // The smallest memory for code needs two goes.
      const place = address % 2 ** this.machine.codeBits;
      yield this.loadWord(place, word);
      if (address === words - 1 || place === 2 ** this.machine.codeBits - 1) yield* this.rerun(place + 1);
    }
  }

  private loadWord(address: number, word: LongWord): InputValues {
    this.core.code.set(address, word);
    return this.driver.loadCode(address, encode(word));
  }

  /** Drops `run` when the last word is in ALU/MEM, or later if no other word can follow it there. */
  private *runUpTo(last: WordEffects): InputStream {
    const slack = this.core.stopped ? MOST_HALTED_CYCLES : last.trap === undefined ? 0 : TRAP_PENALTY;
    const lastCycle = FILL_CYCLES + last.cycles - OTHER_STAGES - 1;
    yield* this.driver.hold(true, lastCycle + this.random.below(slack + 1));
    yield* this.driver.hold(false, 1);
  }
}

/** Random programs without end, and each of the examples once among them. */
export function* harpStimulus(
  parameters: HarpParameters,
  random: Random,
  examples: readonly Image[],
): Generator<InputValues> {
  const sequencer = new Sequencer(machineOf(parameters), random);
  const { driver } = sequencer;
  yield* sequencer.runRandom(FIRST_STEPS);
  for (let played = 0; ;) {
    if (played < examples.length && driver.cycles >= played * EXAMPLE_PERIOD)
      yield* sequencer.runExample(examples[played++]);
    driver.padsWithNoise = random.chance(0.5);
    yield* sequencer.runRandom(1 + random.below(MOST_STEPS));
    if (random.chance(0.15)) yield* sequencer.rerun(1 + random.below(FIRST_STEPS));
    if (random.chance(0.25)) {
      // A pause, perhaps after a start that is given up before any word reaches ALU/MEM.
      yield* driver.hold(true, random.below(FILL_CYCLES));
      yield* driver.hold(false, 1 + random.below(3));
    }
  }
}
