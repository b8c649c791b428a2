import type { Condition, PartialRecord, RecordKind, TraceField } from "latchwork";
import {
  ALL_FIELDS,
  type Comparison,
  comparison,
  CONTROL_FIELDS,
  FIRST_OTHER_REGISTER,
  flagTest,
  furtherResult,
  type Source,
  sourceIn,
  ZERO,
} from "../../shared/models/trace-records.js";
import { SLOT_BITS } from "../isa/encoding.js";
import {
  BOOLEAN_WRITERS,
  type BooleanTest,
  formOf,
  type Instruction,
  type Operation,
  REGISTER_WRITERS,
  type Special,
  SPECIALS,
  unitOf,
} from "../isa/instruction.js";
import type { HarpCore } from "./core.js";
import type { WordEffects } from "./effects.js";

/** The numbers of B0, of the first special register, of slot 0's bypass, and of a guard and a test taken together. */
const [BOOLEAN, SPECIAL, BYPASS, BOTH_TESTS] = [FIRST_OTHER_REGISTER, 40, 48, 56];

const CONDITIONS: Partial<Record<Operation, Condition>> = {
  ...{ GTS: "gt", GES: "ge", LTS: "lt", LES: "le", GTU: "gtu", GEU: "geu", LTU: "ltu", LEU: "leu", EQ: "eq", NE: "ne" },
  ...{ BGT: "gt", BGE: "ge", BLT: "lt", BLE: "le", BEQ: "eq", BNE: "ne" },
};

const STATUS_WRITERS: readonly Operation[] = ["ADDC", "SUBC", "EI", "DI"];

/** A record's values have 32 bits. */
export const traceFieldsOf = (width: number): readonly TraceField[] => (width > 32 ? CONTROL_FIELDS : ALL_FIELDS);

const withoutValues = ({ pc, kind, taken, target, instructions }: PartialRecord): PartialRecord => ({
  ...{ pc, kind, taken, target, instructions },
});

type Write = Required<Pick<PartialRecord, "destination" | "result">>;

/** An instruction, with what it sees of the state before its word. */
interface Reading {
  readonly instruction: Instruction;
  readonly slot: number;
  readonly pc: number;
  readonly comparison?: Comparison;
  readonly target?: number;
}

/** Turns each word into records, in an order in which no test follows a write of its own word to what it reads. */
export class HarpTracer {
  /** The registers that the program's calls link in. A jump through one is a return. */
  private readonly links: ReadonlySet<number>;
  /** By register, the bypass that holds the last word's `.NW` result for it. */
  private bypasses: Map<number, number> = new Map();
  /** The Booleans that the last word loaded, which this one does not see yet. */
  private arriving: PartialRecord[] = [];

  constructor(private readonly core: HarpCore) {
    const calls = [...core.code.values()].flat().filter((each) => formOf(each) === "call" && each.target !== 0);
    this.links = new Set(calls.map(({ target }) => target));
  }

  /** Runs the next word on the core. */
  step(): { effects: WordEffects; records: PartialRecord[] } {
    const { core } = this;
    const address = core.specials.PC;
    const readings: Reading[] = [];
    core.code.get(address)?.forEach((each, slot) => {
      if (each.operation !== "NOP") readings.push(this.read(each, address, slot));
    });
    const effects = core.step();
    const records = this.recordsOf(readings, effects);
    return { effects, records: core.machine.width > 32 ? records.map(withoutValues) : records };
  }

  private byteAddress(address: number, slot: number): number {
    return (SLOT_BITS / 8) * (address * this.core.machine.slots + slot);
  }

  /** Extending the sign keeps both the signed and the unsigned order of shorter words. */
  private extended(value: bigint): number {
    return Number(BigInt.asUintN(32, BigInt.asIntN(this.core.machine.width, value)));
  }

  private register(index: number): Source {
    return sourceIn(this.bypasses.get(index) ?? index, this.extended(this.core.register(index)));
  }

  private boolean(index: number): Source {
    return sourceIn(index, Number(this.core.boolean(index)), BOOLEAN);
  }

  private read(instruction: Instruction, address: number, slot: number): Reading {
    const { core } = this;
    const { operation, first, second, literal } = instruction;
    const [pc, condition] = [this.byteAddress(address, slot), CONDITIONS[operation]];
    if (unitOf(instruction) === "branch") {
      const target = this.byteAddress(core.destinationOf(instruction, address), 0);
      return { instruction, slot, pc, target, comparison: this.testOfBranch(instruction) };
    }
    if (!condition) return { instruction, slot, pc };
    if (formOf(instruction) === "boolean")
      return { instruction, slot, pc, comparison: comparison(condition, this.boolean(first), this.boolean(second)) };
    const other = literal === undefined ? this.register(second) : { value: this.extended(BigInt(literal)) };
    return { instruction, slot, pc, comparison: comparison(condition, this.register(first), other) };
  }

  /** Nothing, unless its guard or its own test names a Boolean other than B0. */
  private testOfBranch(branch: Instruction): Comparison | undefined {
    const tests: BooleanTest[] = [branch.guard];
    if (formOf(branch) === "branch") tests.push({ boolean: branch.target, sense: branch.operation === "BT" });
    const [one, other = one] = tests.filter(({ boolean }) => boolean !== 0);
    if (!one) return undefined;
    const [a, b] = [this.boolean(one.boolean), this.boolean(other.boolean)];
    if (tests.some(({ boolean, sense }) => boolean === 0 && sense)) return comparison("never", a, ZERO);
    if (one.sense !== other.sense) return comparison(one.sense ? "gt" : "lt", a, b);
    if (one.boolean === other.boolean) return flagTest(a, one.sense);
    // No order of two Booleans says that both are true, or that both are false.
    return flagTest({ register: BOTH_TESTS, value: Number(this.core.holds(one) && this.core.holds(other)) }, true);
  }

  private recordsOf(readings: readonly Reading[], effects: WordEffects): PartialRecord[] {
    // Branches and Boolean operations read Booleans, which compares write; compares read registers, which the rest write.
    const [branches, logic, compares, rest, loaded]: PartialRecord[][] = [[], [], [], [], []];
    this.bypasses = new Map();
    for (const reading of readings) {
      const { instruction, slot, pc } = reading;
      const form = formOf(instruction);
      const isActive = ((effects.active >> slot) & 1) === 1;
      const write = isActive ? this.writeOf(reading, effects) : undefined;
      if (unitOf(instruction) === "branch") {
        // A guarded call's link would give its outcome away, and a compare must see the register's old value.
        const linksLater =
          write && readings.some((each) => each.comparison && (each === reading || reads(each, write)));
        branches.push(...this.branchRecords(reading, isActive, linksLater ? undefined : write, effects));
        if (linksLater) rest.push(furtherResult(pc, write.destination, write.result));
      } else if (!isActive) continue;
      else if (form === "loadBoolean") {
        rest.push({ pc, kind: "other" });
        if (write) loaded.push(furtherResult(pc, write.destination, write.result));
      } else {
        const test = write && reading.comparison;
        const group = form === "boolean" ? logic : form === "compare" ? compares : rest;
        const status = STATUS_WRITERS.includes(instruction.operation) ? specialWrite("SR", effects.status) : undefined;
        group.push({ pc, kind: test ? "compare" : "other", ...test, ...(write ?? status) });
        if (write && status) group.push(furtherResult(pc, status.destination, status.result));
      }
    }
    const computed = effects.booleanWrites & ~effects.booleanLoads;
    const arrived = this.arriving.filter(({ destination }) => ((computed >> (destination! - BOOLEAN)) & 1) === 0);
    this.arriving = loaded;
    if (effects.trap !== undefined) {
      arrived.push(...loaded.splice(0));
      this.bypasses.clear();
    }
    return [...branches, ...logic, ...compares, ...rest, ...arrived];
  }

  private branchRecords(
    reading: Reading,
    isActive: boolean,
    link: Write | undefined,
    effects: WordEffects,
  ): PartialRecord[] {
    const { instruction, slot, pc, target, comparison: test } = reading;
    if (test) {
      const taken = ((effects.taken >> slot) & 1) === 1;
      const record: PartialRecord = { pc, kind: "conditional", taken, target, instructions: Number(isActive), ...test };
      return test.registerA === BOTH_TESTS ? [furtherResult(pc, BOTH_TESTS, test.valueA!), record] : [record];
    }
    if (!isActive) return [];
    const wins = effects.taken >> slot === 1;
    return [wins ? { pc, kind: this.kindOfJump(instruction), target, ...link } : { pc, kind: "other", ...link }];
  }

  private kindOfJump(jump: Instruction): RecordKind {
    if (formOf(jump) === "call" && jump.target !== 0) return "call";
    return formOf(jump) === "jump" && jump.literal === undefined && this.links.has(jump.second) ? "return" : "jump";
  }

  private writeOf({ instruction, slot }: Reading, effects: WordEffects): Write | undefined {
    const { target, writeBack } = instruction;
    const form = formOf(instruction);
    if (form === "toSpecial") {
      if (SPECIALS[target] === "SR") return specialWrite("SR", effects.status);
      return effects.special && specialWrite(effects.special.name, effects.special.value);
    }
    if (target === 0) return undefined;
    if (BOOLEAN_WRITERS.includes(form))
      return { destination: BOOLEAN + target, result: (effects.booleans >> target) & 1 };
    if (!REGISTER_WRITERS.includes(form)) return undefined;
    const { value } = (writeBack ? effects.writeBacks : effects.bypassOnly).find(({ index }) => index === target)!;
    if (!writeBack) this.bypasses.set(target, BYPASS + slot);
    return { destination: writeBack ? target : BYPASS + slot, result: this.extended(value) };
  }
}

function specialWrite(name: Special, result: number): Write {
  return { destination: SPECIAL + SPECIALS.indexOf(name), result };
}

function reads({ comparison: test }: Reading, { destination }: Write): boolean {
  return test?.registerA === destination || test?.registerB === destination;
}
