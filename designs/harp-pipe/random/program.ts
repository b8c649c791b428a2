import type { Random } from "latchwork";
import { HarpCore } from "../behaviour/core.js";
import { TRAP_ENABLE, type WordEffects } from "../behaviour/effects.js";
import { hasLongLiteral } from "../isa/encoding.js";
import { formOf, HALT, type Instruction, type LongWord } from "../isa/instruction.js";
import type { HarpMachine } from "../isa/pipelines.js";
import { arrange } from "../isa/rules.js";
import { InstructionDrafter } from "./instructions.js";
import { OperandChooser } from "./operands.js";
import { enablingScript, handlerScript, isBystander, type Script } from "./scripts.js";
import { difference, isDull } from "./values.js";
import { WordDrafter } from "./words.js";

export interface RandomProgram {
  /** The words to load, by address. All are legal. */
  readonly code: ReadonlyMap<number, LongWord>;
  /** The words of data to load, by their number. */
  readonly data: ReadonlyMap<number, bigint>;
  /** What each word does, for as long as the program is meant to run. */
  readonly trace: readonly WordEffects[];
}

export interface RandomProgramOptions {
  /** About the most words that it runs; 300 by default. */
  readonly steps?: number;
  /** The processor as earlier programs left it, which this one then runs on. By default it is as at power-up. */
  readonly core?: HarpCore;
}

/** A program that has run this many words since it last reached a new one is probably in a loop. */
const MOST_REPEATS = 12;

/**
 * Writes a program while running it: each word is chosen when it is first reached, and each word of data when it is
 * first loaded. So the choices can depend on values, and nothing is loaded that does not run.
 */
class ProgramWriter {
  private readonly code = new Map<number, LongWord>();
  private readonly data = new Map<number, bigint>();
  /** The code and data that the run has used, which can therefore no longer be changed. */
  private readonly reached = new Set<number>();
  private readonly touched = new Set<number>();
  private readonly operands: OperandChooser;
  private readonly words: WordDrafter;
  /** The share of earlier programs' words to keep, since those take no cycles to load. */
  private readonly reuse: number;
  private script: Script | undefined;

  constructor(
    private readonly core: HarpCore,
    private readonly random: Random,
  ) {
    this.operands = new OperandChooser(core, random);
    const instructions = new InstructionDrafter(core, this.operands, random);
    this.words = new WordDrafter(core.machine, instructions, random, random.pick([1, 1, 1, 0.9, 0.6]));
    this.reuse = random.pick([0, 0, 0.4, 0.8]);
  }

  write(steps: number): RandomProgram {
    const { core, random } = this;
    const trace: WordEffects[] = [];
    for (let repeats = 0; trace.length < steps && repeats < MOST_REPEATS && !core.stopped;) {
      if (trace.length === steps - 1 && random.chance(0.5)) this.script = { words: [[HALT]], reserved: [] };
      const isNew = !this.reached.has(core.specials.PC);
      repeats = isNew ? 0 : repeats + 1;
      if (isNew) this.chooseWord();
      else this.script = undefined;
      const effects = this.runWord();
      trace.push(effects);
      if (effects.trap === undefined) continue;
      // Some runs end with a trap on its way.
      if (random.chance(0.03)) break;
      this.script = random.chance(0.5) ? handlerScript(core.machine, random) : undefined;
    }
    return { code: this.code, data: this.data, trace };
  }

  private chooseWord(): void {
    const { core, random } = this;
    const { PC, SR, TV } = core.specials;
    this.reached.add(PC);
    if (!this.script && (SR & TRAP_ENABLE) === 0 && random.chance(0.3))
      this.script = enablingScript(core.machine, random, this.reached.has(TV));
    const { script } = this;
    if (!script && core.code.has(PC) && random.chance(this.reuse)) return;
    const word = script
      ? this.words.draft(arrange(script.words.shift()!, core.machine), (each) => isBystander(each, script))
      : this.words.draft();
    if (script?.words.length === 0) this.script = undefined;
    this.code.set(PC, word);
    core.code.set(PC, word);
  }

  private runWord(): WordEffects {
    const { core, operands } = this;
    const word = core.code.get(core.specials.PC)!;
    for (const each of word) {
      if (!core.holds(each.guard)) continue;
      if (formOf(each) === "load" || formOf(each) === "loadBoolean") this.chooseData(each);
      if (each.operation === "EOR" && each.shift === 0 && hasLongLiteral(each))
        operands.addTwins(each.first, each.target, core.secondSource(each));
    }
    const effects = core.step();
    for (const { address } of effects.accesses) this.touched.add(core.memory.wordIndex(address));
    operands.remember(word, effects);
    return effects;
  }

  /** A load can bring in any value, even where literals are too short for it. */
  private chooseData(load: Instruction): void {
    const { core, operands, random } = this;
    const { memory, machine } = core;
    const index = memory.wordIndex(core.register(load.first) | core.secondSource(load));
    if (this.touched.has(index) || !random.chance(isDull(memory.word(index), machine.width) ? 0.8 : 0.5)) return;
    let value = random.bits(machine.width);
    if (load.operation === "LD" && random.chance(0.7)) {
      const [twin, differing] = [operands.source(), difference(random, machine.width)];
      value = core.register(twin) ^ differing;
      operands.addTwins(twin, load.target, differing);
    }
    this.data.set(index, value);
    memory.setWord(index, value);
  }
}

/** A legal program that uses as much of the processor as it can. It may not stop by itself. */
export function randomProgram(machine: HarpMachine, random: Random, options: RandomProgramOptions = {}): RandomProgram {
  const { steps = 300, core = new HarpCore(machine) } = options;
  core.restart();
  return new ProgramWriter(core, random).write(steps);
}
