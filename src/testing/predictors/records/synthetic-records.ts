import { conditionHolds } from "../../../formats/trace/conditions.js";
import {
  completeRecord,
  type Condition,
  CONDITION_CODES,
  type PartialRecord,
  type TraceRecord,
} from "../../../formats/trace/records.js";
import type { Random } from "../../../gatesim/random.js";

const [ROUTINES, PASSES_PER_PHASE, REGISTERS] = [4, 8, 64];
const CONDITIONS = Object.keys(CONDITION_CODES) as Condition[];

/** The values that one instruction writes, turn after turn. */
function valueSource(random: Random, pool: readonly number[]): () => number {
  const cycle = Array.from({ length: 2 + random.below(6) }, () => random.pick(pool));
  const [first, stride] = [random.pick(pool), random.pick([1, 4, -1, random.word()])];
  let turn = 0;
  return random.pick([
    () => first,
    () => (random.chance(0.95) ? first : random.pick(pool)),
    () => first + Math.imul(stride, turn++),
    () => first + Math.imul(stride, turn++ % cycle.length),
    () => cycle[turn++ % cycle.length],
    () => cycle[turn++ % cycle.length],
    () => random.pick(cycle),
  ]);
}

/** Runs instructions on a set of registers, so that operands are what was last written. */
class Machine {
  private readonly registers: Uint32Array = new Uint32Array(REGISTERS);

  constructor(private readonly pcMask: number) {}

  run(instruction: PartialRecord): TraceRecord {
    const { condition, registerA, registerB, destination } = instruction;
    const valueA = registerA === undefined ? 0 : this.registers[registerA];
    const valueB = registerB === undefined ? (instruction.constant ?? 0) : this.registers[registerB];
    const holds = condition !== undefined && conditionHolds(condition, valueA, valueB);
    const record = completeRecord({
      ...{ kind: "other", ...instruction, valueA, valueB, taken: holds },
      ...{ pc: (instruction.pc & this.pcMask) >>> 0, target: ((instruction.target ?? 0) & this.pcMask) >>> 0 },
      result: instruction.kind === "compare" ? Number(holds) : instruction.result,
    });
    if (destination !== undefined) this.registers[destination] = record.result;
    return record;
  }
}

type Statement = (pc: number) => PartialRecord;

/** A write, and perhaps a branch over a jump that depends on it, directly or through a compare. */
function testedWrite(random: Random, pool: readonly number[], newRegister: () => number): Statement[] {
  const [destination, other, flag, next] = [newRegister(), newRegister(), newRegister(), valueSource(random, pool)];
  const write: Statement = (pc) => ({ pc, destination, result: next() });
  const operands = random.pick<Partial<PartialRecord>>([
    { registerA: destination, constant: random.pick(pool) },
    { registerA: destination, registerB: other },
    { registerA: other, registerB: destination },
    { registerB: destination },
  ]);
  const test = { ...operands, condition: random.pick(CONDITIONS) };
  const branch = (on: Partial<PartialRecord>): Statement[] => [
    (pc) => ({ pc, kind: "conditional", target: pc + 2, ...on }),
    (pc) => ({ pc, kind: "jump", target: pc + 1 }),
  ];
  const compare: Statement = (pc) => ({ pc, kind: "compare", destination: flag, ...test });
  return random.pick([
    [write],
    [write, ...branch(test)],
    [write, (pc) => ({ pc }), ...branch(test)],
    [write, compare, ...branch({ condition: "ne", registerA: flag })],
  ]);
}

/** A counted loop that is called and returns. */
class Routine {
  private readonly body: Statement[];
  private readonly setUp: Statement[];

  constructor(
    random: Random,
    readonly start: number,
    pool: readonly number[],
  ) {
    const [counter, limit] = [random.below(REGISTERS / 2), REGISTERS / 2 + random.below(REGISTERS / 2)];
    const newRegister = (): number => {
      const register = random.below(REGISTERS);
      return register === counter || register === limit ? newRegister() : register;
    };
    const [first, step] = [random.pick(pool), random.pick([1, 1, 4, -1, random.word() >> 5 || 1])];
    const trips = 2 + random.below(random.pick([4, 12]));
    let count = first;
    this.setUp = [
      (pc) => ({ pc, destination: counter, result: (count = first) }),
      (pc) => ({ pc, destination: limit, result: first + step * trips }),
    ];
    const work = [0, 1].flatMap(() => testedWrite(random, pool, newRegister));
    const advance: Statement = (pc) => ({ pc, destination: counter, result: (count += step) });
    const [registerA, registerB] = random.chance(0.5) ? [counter, limit] : [limit, counter];
    const target = start + this.setUp.length;
    const repeat: Statement = (pc) => ({ pc, kind: "conditional", condition: "ne", registerA, registerB, target });
    this.body = random.chance(0.5) ? [advance, ...work, repeat] : [...work, advance, repeat];
  }

  *run(machine: Machine, caller: number): Generator<TraceRecord> {
    const statements = [...this.setUp, ...this.body];
    yield machine.run({ pc: caller, kind: "call", target: this.start });
    for (let at = 0; at < statements.length;) {
      const record = machine.run(statements[at](this.start + at));
      yield record;
      if (record.kind !== "conditional" || !record.taken) at++;
      else at = at === statements.length - 1 ? this.setUp.length : at + 2;
    }
    yield machine.run({ pc: this.start + statements.length, kind: "return", target: caller + 1 });
  }
}

/**
 * An endless imitation of a program, with every field: counted loops whose branches test constant, striding, repeating and
 * random values. Each phase moves one loop next to another, so that tables of any size see aliasing and retraining.
 */
export function* syntheticRecords(random: Random, pcWidth: number): Generator<TraceRecord> {
  const machine = new Machine(2 ** pcWidth - 1);
  const newRoutine = (start: number): Routine => {
    const seed = random.word();
    // Values one bit apart need every gate of a comparator.
    const pool = [0, seed, ...[0, 1, 2].map(() => seed ^ (1 << random.below(32))), random.below(8)];
    return new Routine(random, start >>> 0, pool);
  };
  const routines = Array.from({ length: ROUTINES }, () => newRoutine(random.word()));
  for (const main = random.word(); ;) {
    for (let pass = 0; pass < PASSES_PER_PHASE; pass++)
      for (const [at, routine] of routines.entries()) yield* routine.run(machine, main + at);
    const neighbour = random.pick(routines).start ^ (1 << random.below(pcWidth));
    routines[random.below(ROUTINES)] = newRoutine(random.chance(0.7) ? neighbour : random.word());
  }
}
