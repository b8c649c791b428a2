import type { Random } from "latchwork";
import { randomValue } from "../../../shared/stimulus/random-words.js";
import { shuffled } from "../../../shared/stimulus/shuffled.js";
import { instructionText } from "../assembler/disassemble.js";
import { queueUseOf } from "../behaviour/queue-use.js";
import {
  BOOLEAN_DESTINATIONS,
  CHUNK_BITS,
  FORMS,
  type Instruction,
  type Operation,
  type Queue,
  REGISTERS,
} from "../isa.js";
import { type Draft, instruction, UNKNOWN } from "./draft.js";

const DATA_QUEUES: readonly Queue[] = ["alua", "alub", "regd", "mema", "memd", "movea", "moveb"];
export const ARITHMETIC: readonly Operation[] = ["ADD", "SUB", "OR", "AND", "XOR"];
export const COMPARES: readonly Operation[] = ["CMPEQ", "CMPLT", "CMPLTEQ"];
const COMPUTING: readonly Operation[] = [...ARITHMETIC, "RSB", "NEG", "MKIMM"];
const MOVES: readonly Operation[] = ["DUP", "SEQ", "CMOVE"];

/** By unit, so that a walk can dwell on one. */
const CHOICES: readonly (readonly Operation[])[] = [
  [...COMPUTING, "ADD", "SUB", "MOV"],
  [...COMPUTING, ...COMPARES, "MOV"],
  ["LOAD", "STORE"],
  [...MOVES, "MVLINK"],
  ["READ", "READ", "WRITE"],
  ["BRT", "BRF", "BR"],
];

/** Who may empty each queue, those that need the fewest more operands first. */
const CONSUMERS: readonly (readonly [Queue, readonly Operation[]])[] = [
  ["regd", ["WRITE"]],
  ["memd", ["STORE"]],
  ["CBRAN", ["BRT", "BRF"]],
  ["CMOVE", ["CMOVE"]],
  ["moveb", ["SEQ"]],
  ["alub", ARITHMETIC],
  ["movea", ["DUP"]],
  ["mema", ["LOAD"]],
  ["alua", COMPUTING],
  ["LINK", ["MVLINK"]],
];

const [MOST_DRAINING_STEPS, DEEPEST_FEEDING] = [30, 2];

/** A place in memory, and the instruction that sends its base to mema. */
interface Cell {
  readonly base: Instruction;
  readonly offset: number | undefined;
}

/** Adds random instructions, each with whatever is needed to give it operands. */
export class Walk {
  /** Set in a subroutine that leaves its return address in LINK or brc. */
  keepsLink: boolean = false;
  /** How long a queue may grow in program order. */
  private depth: number = 2;
  private isDraining: boolean = false;
  private readonly written: number[] = [];
  /** Registers that were given noise. Bytes, ANDs and loads from untouched memory would soon make all values dull. */
  private readonly seeded: number[] = [];
  private readonly cells: Cell[] = [];
  private readonly storedCells: number[] = [];

  constructor(
    private readonly draft: Draft,
    private readonly random: Random,
    private readonly freeRegisters: readonly number[],
  ) {}

  /** Some steps at random, and then those that empty the queues into registers and memory. */
  wander(steps: number): void {
    const { draft, random } = this;
    const favourite = random.chance(0.3) ? random.pick(CHOICES) : undefined;
    this.depth = random.pick([2, 2, 2, 4]);
    for (let step = 0; step < steps; step++) {
      const operation = random.pick(favourite && random.chance(0.7) ? favourite : random.pick(CHOICES));
      draft.attempt(() => (random.chance(0.2) ? this.feed(random.pick(DATA_QUEUES)) : this.perform(operation)));
    }
    this.depth = 2;
    this.drain();
  }

  /** Puts a word of noise in a register, and often in memory too. */
  seed(): void {
    const { draft, random } = this;
    const register = random.pick(this.freeRegisters);
    draft.addConstant(random.word() | 0, "regd");
    draft.add(instruction("WRITE", [], { register }));
    this.seeded.push(register);
    if (random.chance(0.4)) return;
    draft.add(instruction("READ", ["memd"], { register }));
    this.perform("STORE");
    this.drain();
  }

  drain(): void {
    this.isDraining = true;
    for (let step = 0; !this.draft.hasFailed; step++) {
      const ready = CONSUMERS.filter(([queue]) => this.holds(queue) > 0 && !(queue === "LINK" && this.keepsLink));
      if (ready.length === 0) break;
      const consume = ([queue, operations]: (typeof ready)[number]): boolean =>
        this.draft.attempt(() => this.perform(this.random.pick(operations), undefined, 0, queue));
      this.draft.require(step < MOST_DRAINING_STEPS && ready.some(consume));
    }
    this.isDraining = false;
  }

  /** Adds one instruction, after any that must feed it. `taking` is a queue that an immediate must not stand in for. */
  perform(operation: Operation, target?: Queue, level: number = 0, taking?: Queue): void {
    const { draft } = this;
    if (FORMS[operation].unit === "branch") return this.branch(operation, level);
    draft.require(operation !== "MVLINK" || !this.keepsLink);
    let each = this.shaped(operation, taking === "alub");
    // A load from anywhere mostly finds 0, so few are let through.
    if (operation === "LOAD" && draft.contents("mema").at(0) === UNKNOWN && !this.isDraining)
      draft.require(this.random.chance(0.5));
    const pops = queueUseOf(each).pops as readonly Queue[];
    // Feeding one queue may empty another.
    for (const queue of [...pops, ...pops])
      if (this.holds(queue) === 0) this.feed(queue, level + 1, operation === "LOAD");
    if (draft.hasFailed) return;
    const cell = FORMS[operation].unit === "memory" ? (draft.contents("mema").at(0) ?? UNKNOWN) : UNKNOWN;
    if (cell !== UNKNOWN) each = { ...each, immediate: this.cells[cell].offset };
    if (cell !== UNKNOWN && operation === "STORE") this.storedCells.push(cell);
    if (operation === "WRITE") this.written.push(each.register!);
    draft.add({ ...each, targets: this.targetsOf(each, target) });
  }

  /** Sends a value to a queue from any unit that can do so without a race. */
  feed(queue: Queue, level: number = 0, isForLoad: boolean = false): void {
    const { draft, random } = this;
    if (draft.hasFailed) return;
    draft.require(this.holds(queue) < this.depth);
    if (queue === "LINK") return this.jumpOver("BRL");
    if (queue === "CBRAN" || queue === "CMOVE") return this.perform(random.pick(COMPARES), queue, level);
    if (queue === "mema" && random.chance(0.8) && draft.attempt(() => this.sendAddress(isForLoad))) return;
    const others: [Operation, Queue][] = [
      [random.pick(COMPUTING), "alua"],
      ["LOAD", "mema"],
      ["DUP", "movea"],
    ];
    const ready = others.flatMap(([each, operand]) => (this.holds(operand) > 0 || level < DEEPEST_FEEDING ? each : []));
    const ways = shuffled(random, ["LI", "MOV", "READ", "READ", ...(this.isDraining ? [] : ready)] as const);
    const send = (way: Operation | "LI"): void =>
      way === "LI" ? draft.addConstant(randomValue(random), queue) : this.perform(way, queue, level + 1);
    draft.require(level <= 2 * DEEPEST_FEEDING && ways.some((way) => draft.attempt(() => send(way))));
  }

  /** A conditional branch round what `write` adds. */
  skip(operation: Operation, write: () => void): void {
    const label = this.draft.newLabel();
    this.branchTo(operation, label);
    this.draft.optional(write);
    this.draft.place(label);
  }

  branchTo(operation: Operation, label: string): void {
    const jump = { figs: 0, chunk: 0, isLong: this.random.chance(0.15) };
    this.draft.add(instruction(operation, [], { jump }), label);
  }

  /** Instructions after a jump, which would do harm if the issuer let them through. */
  addDeadCode(): void {
    const { random } = this;
    for (let count = random.pick([0, 0, 1, 1, 2, 4]); count > 0; count--) {
      const each = this.shaped(random.pick(["MOV", "READ", "WRITE", "STORE", "ADD", "MVLINK", "BRC", "HALT"]), false);
      const targets = FORMS[each.operation].result === "none" ? [] : [random.pick(DATA_QUEUES)];
      this.draft.addText(instructionText({ ...each, targets }), 1, each.immediate === undefined ? 1 : 2);
    }
  }

  private jumpOver(operation: Operation): void {
    const label = this.draft.newLabel();
    this.branchTo(operation, label);
    this.addDeadCode();
    this.draft.place(label);
  }

  private branch(operation: Operation, level: number): void {
    if (operation === "BR") return this.jumpOver(operation);
    if (this.holds("CBRAN") === 0) this.feed("CBRAN", level);
    const { draft } = this;
    const store = (source: Operation): void => {
      this.perform(source, "regd");
      this.perform("WRITE");
    };
    this.skip(operation, () =>
      shuffled(this.random, ["MOV", "READ"] as const).some((each) => draft.attempt(() => store(each))),
    );
  }

  /** A load mostly looks where a store has been. */
  private sendAddress(isForLoad: boolean): void {
    const { random, cells, storedCells } = this;
    const isOld = storedCells.length > 0 && random.chance(isForLoad ? 0.9 : 0.4);
    if (!isOld) {
      const base = { ...this.shaped(random.pick(["MOV", "READ"]), false), targets: ["mema" as const] };
      cells.push({ base, offset: this.shaped("LOAD", false).immediate });
    }
    const cell = isOld ? random.pick(storedCells) : cells.length - 1;
    this.draft.add(cells[cell].base, undefined, cell);
  }

  private holds(queue: Queue): number {
    return this.draft.contents(queue).length;
  }

  /** An instruction without its destinations. */
  private shaped(operation: Operation, takesAlub: boolean): Instruction {
    const { random, written } = this;
    const { operand, unit } = FORMS[operation];
    const isByte = unit !== "branch" && random.chance(unit === "memory" ? 0.35 : 0.12);
    if (operation === "WRITE") return instruction(operation, [], { isByte, register: random.pick(this.freeRegisters) });
    if (operation === "READ") {
      const known = random.chance(0.6) ? this.seeded : written;
      const register = known.length > 0 && random.chance(0.88) ? random.pick(known) : random.below(REGISTERS);
      return instruction(operation, [], { isByte, register });
    }
    const isLikely =
      unit === "alu" && (this.isDraining || this.holds("alub") > 0) ? this.holds("alub") === 0 : undefined;
    const hasImmediate =
      operand === "immediate" || (operand === "optional" && !takesAlub && (isLikely ?? random.chance(0.5)));
    if (!hasImmediate) return instruction(operation, [], { isByte });
    const immediate = randomValue(random, CHUNK_BITS) & (operation === "MKIMM" ? 2 ** CHUNK_BITS - 1 : ~0);
    return instruction(operation, [], { isByte, immediate });
  }

  private targetsOf(each: Instruction, wanted: Queue | undefined): Queue[] {
    const { random, draft } = this;
    const { result } = FORMS[each.operation];
    if (result === "none") return [];
    const { pops } = queueUseOf(each);
    const pushes = each.operation === "SEQ" ? 2 : 1;
    const choose = (): Queue => {
      const all = shuffled<Queue>(random, result === "boolean" ? BOOLEAN_DESTINATIONS : DATA_QUEUES);
      // While draining, results go where they lead to no others, if they can.
      const choices: Queue[] = this.isDraining && result !== "boolean" ? ["regd", "memd", "alua", ...all] : all;
      const hasRoom = (queue: Queue): boolean =>
        this.holds(queue) - Number(pops.includes(queue)) + pushes <= this.depth;
      const queue = choices.find((queue) => hasRoom(queue) && draft.allows({ ...each, targets: [queue] }));
      draft.require(queue !== undefined);
      return queue ?? all[0];
    };
    const first = wanted ?? choose();
    return result === "twoValues" ? shuffled(random, [first, choose()]) : [first];
  }
}
