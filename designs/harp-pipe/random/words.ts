import type { Random } from "latchwork";
import { hasLongLiteral } from "../isa/encoding.js";
import {
  formOf,
  type Instruction,
  type LongWord,
  NOP,
  type Operation,
  OPERATION_NAMES,
  OPERATIONS,
  REGISTER_WRITERS,
  type Unit,
  unitOf,
} from "../isa/instruction.js";
import type { HarpMachine } from "../isa/pipelines.js";
import { sharingBreach } from "../isa/rules.js";
import type { InstructionDrafter } from "./instructions.js";

const UNIT_WEIGHTS: Readonly<Record<Unit, number>> = {
  none: 0,
  alu: 10,
  comparator: 5,
  memory: 8,
  boolean: 4,
  branch: 3,
  special: 3,
  trap: 1,
};

/** Within its unit, an operation that is not named has the weight 1. Those named mostly keep data random. */
const WEIGHTS: Readonly<Partial<Record<Operation, number>>> = {
  ...{ ADD: 3, SUB: 3, EOR: 5, ADDC: 2, SUBC: 2 },
  ...{ LD: 4, LDB: 2, LDBOOL: 2, ST: 4, STB: 2 },
  ...{ MOVFROM: 6, MOVTO: 4 },
};

const repeated = <T>(item: T, times: number): T[] => new Array<T>(times).fill(item);

const WEIGHTED_OPERATIONS = new Map(
  Object.keys(UNIT_WEIGHTS).map((unit) => [
    unit,
    OPERATION_NAMES.flatMap((name) => (OPERATIONS[name].unit === unit ? repeated(name, WEIGHTS[name] ?? 1) : [])),
  ]),
);

const TRIES_PER_SLOT = 4;

/** Packs random instructions into legal words. */
export class WordDrafter {
  private readonly weightedUnits: readonly Unit[][];

  /** `density` is the share of the slots that it tries to fill. */
  constructor(
    private readonly machine: HarpMachine,
    private readonly instructions: InstructionDrafter,
    private readonly random: Random,
    private readonly density: number,
  ) {
    this.weightedUnits = machine.pipelines.map(({ units }) =>
      units.flatMap((unit) => repeated(unit, UNIT_WEIGHTS[unit])),
    );
  }

  /** Fills the free slots of `given` with instructions that are `welcome`. */
  draft(given: LongWord = repeated(NOP, this.machine.slots), welcome = (_: Instruction): boolean => true): LongWord {
    const { machine, random } = this;
    const word = [...given];
    const isFree = (slot: number): boolean => word[slot] === NOP && !(slot > 0 && hasLongLiteral(word[slot - 1]));
    // The first comers take the ports, so the order varies.
    const waiting = [...word.keys()];
    while (waiting.length > 0) {
      const [slot] = waiting.splice(random.below(waiting.length), 1);
      if (!isFree(slot) || !random.chance(this.density)) continue;
      const pipeline = machine.pipelines[slot];
      const abilities = { ...pipeline, takesLongLiteral: pipeline.takesLongLiteral && isFree(slot + 1) };
      for (let tries = 0; tries < TRIES_PER_SLOT && word[slot] === NOP; tries++) {
        const operation = random.pick(WEIGHTED_OPERATIONS.get(random.pick(this.weightedUnits[slot]))!);
        const fits = (each: Instruction): boolean => welcome(each) && !sharingBreach([...word, each], machine);
        word[slot] = this.variants(this.instructions.draft(operation, abilities), word).find(fits) ?? NOP;
      }
    }
    return word;
  }

  /** Ways to fit an instruction in beside the others, the preferred first. */
  private variants(each: Instruction, word: LongWord): Instruction[] {
    const { random } = this;
    const writesRegister = (one: Instruction): boolean => REGISTER_WRITERS.includes(formOf(one));
    const rivals = word.filter(
      (other) =>
        other.guard.boolean !== 0 &&
        (unitOf(other) === unitOf(each) || (writesRegister(other) && writesRegister(each))),
    );
    const variants = [each];
    if (rivals.length > 0) {
      const rival = random.pick(rivals);
      const opposed = { ...each, guard: { ...rival.guard, sense: !rival.guard.sense } };
      const canShare = formOf(rival) === formOf(each) || (writesRegister(rival) && writesRegister(each));
      const hasTarget = !["jump", "bare"].includes(formOf(each));
      if (canShare && hasTarget && random.chance(0.25)) variants.unshift({ ...opposed, target: rival.target });
      else variants.push(opposed);
    }
    if (writesRegister(each) && random.chance(0.5)) variants.push({ ...each, writeBack: false });
    return variants;
  }
}
