import type { Condition, Counts, Execution, ModelStep, Program, RecordKind } from "latchwork";
import type { MemorySizes } from "../../shared/memory-sizes.js";
import { misalignedJump } from "../../shared/models/address-warnings.js";
import { ByteMemory, type EarlierState, type StepEffects } from "../../shared/models/byte-memory.js";
import { comparison, FIRST_OTHER_REGISTER, flagTest, sourceIn } from "../../shared/models/trace-records.js";
import { decode } from "./encoding.js";
import {
  BOOLEANS,
  type Instruction,
  namesBoolean,
  type Operation,
  REGISTERS,
  type Unit,
  unitOf,
  UNITS,
  WORD_BYTES,
} from "./isa.js";

/** The operands are signed. JavaScript's shifts use the low five bits of their count, as the processor's do. */
const FUNCTIONS: Partial<Record<Operation, (a: number, x: number) => number>> = {
  add: (a, x) => a + x,
  sub: (a, x) => a - x,
  and: (a, x) => a & x,
  or: (a, x) => a | x,
  xor: (a, x) => a ^ x,
  sll: (a, x) => a << x,
  srl: (a, x) => a >>> x,
  sra: (a, x) => a >> x,
  mul: Math.imul,
  eq: (a, x) => Number(a === x),
  ne: (a, x) => Number(a !== x),
  lt: (a, x) => Number(a < x),
  le: (a, x) => Number(a <= x),
};

/** The sequential interpreter: one instruction a step, and no locks, tags or units. */
export class HadesModel implements Execution<ModelStep> {
  private readonly code: readonly Instruction[];
  private readonly files: { readonly R: Int32Array; readonly B: Int32Array };
  private readonly data: ByteMemory;
  private readonly unitUse: Map<Unit, number> = new Map(UNITS.map((unit) => [unit, 0]));
  /** The registers that the program's calls link in. A jump through one is a return. */
  private readonly links: ReadonlySet<number | undefined>;
  private address: number = 0;
  /** The words left in the delay region that is running, and the address after it. */
  private region: { left: number; readonly then: number } | undefined;
  private instructions: number = 0;
  private regionInstructions: number = 0;
  private branchesTaken: number = 0;

  constructor(program: Pick<Program, "code" | "data">, { dataBits }: MemorySizes, before?: EarlierState) {
    const file = (letter: string, length: number): Int32Array =>
      Int32Array.from({ length }, (_, index) => (index === 0 ? 0 : Number(before?.registers[letter + index] ?? 0)));
    this.code = program.code.map(decode);
    this.links = new Set(this.code.filter(({ operation, d }) => operation === "bsr" && d).map(({ d }) => d));
    this.files = { R: file("R", REGISTERS), B: file("B", BOOLEANS) };
    this.data = new ByteMemory(dataBits, before?.memory ?? program.data);
  }

  step(): ModelStep {
    const { address, region } = this;
    const effects: StepEffects = { writes: {}, warnings: [], records: [{ pc: address, kind: "other" }] };
    const instruction = this.code[address / WORD_BYTES] as Instruction | undefined;
    this.address += WORD_BYTES;
    if (!instruction) effects.error = { problem: `there is no instruction at ${address}` };
    else this.run(instruction, address, effects);
    if (region) this.regionInstructions++;
    if (region && --region.left === 0) [this.address, this.region] = [region.then, undefined];
    return { address, cycles: ++this.instructions, slots: 1, ...effects };
  }

  registers(): Readonly<Record<string, bigint>> {
    return Object.fromEntries(
      Object.entries(this.files).flatMap(([letter, file]) =>
        [...file].map((value, index) => [letter + index, BigInt(value)] as const).slice(1),
      ),
    );
  }

  memory(): Uint8Array {
    return this.data.bytes.slice();
  }

  counts(): Counts {
    const { branchesTaken, regionInstructions } = this;
    const byUnit = [...this.unitUse].map(([unit, count]) => [`${unit}Instructions`, count] as const);
    return { ...Object.fromEntries(byUnit), branchesTaken, regionInstructions };
  }

  private run(instruction: Instruction, address: number, effects: StepEffects): void {
    const { operation, d = 0, a = 0, x = 0, immediate } = instruction;
    const unit = unitOf(operation);
    const { R } = this.files;
    this.unitUse.set(unit, this.unitUse.get(unit)! + 1);
    if (unit === "branch") return this.branch(instruction, address, effects);
    const second = immediate ?? R[x];
    if (operation === "st") return this.data.store(R[a] + second, false, R[d], effects);
    const value =
      unit === "memory" ? this.data.load(R[a] + second, false, effects) : FUNCTIONS[operation]!(R[a], second);
    if (d === 0) return;
    if (namesBoolean(operation)) {
      const [destination, result] = [FIRST_OTHER_REGISTER + d, value & 1];
      const other = immediate === undefined ? sourceIn(x, second) : { value: immediate };
      // The comparisons have the names of their conditions.
      const test = unit === "relational" && comparison(operation as Condition, sourceIn(a, R[a]), other);
      effects.records[0] = { pc: address, kind: test ? "compare" : "other", destination, result, ...test };
      this.write("B", d, result, effects);
    } else {
      effects.records[0] = { pc: address, kind: "other", destination: d, result: value >>> 0 };
      this.write("R", d, value, effects);
    }
  }

  private write(letter: "R" | "B", index: number, value: number, { writes }: StepEffects): void {
    this.files[letter][index] = value;
    writes[letter + index] = BigInt(value >>> 0);
  }

  private branch(
    { operation, d = 0, a = 0, distance = 0, count = 0 }: Instruction,
    address: number,
    effects: StepEffects,
  ): void {
    if (this.region || (count === 0 && operation !== "trap")) {
      const problem = this.region
        ? `this ${operation} is in the delay region of a branch`
        : "this branch has no delay region";
      effects.error = { problem };
      return;
    }
    if (operation === "trap") {
      effects.stop = 0;
      return;
    }
    const after = address + WORD_BYTES * (1 + count);
    const tests = namesBoolean(operation);
    const taken = !tests || (this.files.B[d] === 1) === (operation === "bt");
    const target = operation === "jr" ? this.jumpAddress(a, effects) : address + WORD_BYTES * distance;
    // A branch on B0 is how one writes a jump, and no predictor would be asked about it.
    if (tests && d !== 0) {
      const test = flagTest(sourceIn(d, this.files.B[d], FIRST_OTHER_REGISTER), operation === "bt");
      effects.records[0] = { pc: address, kind: "conditional", taken, target: target >>> 0, ...test };
    } else if (operation === "bsr" && d !== 0) {
      this.write("R", d, after, effects);
      effects.records[0] = { pc: address, kind: "call", target: target >>> 0, destination: d, result: after };
    } else if (taken) {
      const kind: RecordKind = operation === "jr" && this.links.has(a) ? "return" : "jump";
      effects.records[0] = { pc: address, kind, target: target >>> 0 };
    }
    this.region = { left: count, then: taken ? target : after };
    if (!taken) return;
    this.branchesTaken++;
    effects.steeredBy = 0;
  }

  private jumpAddress(register: number, { warnings }: StepEffects): number {
    const address = this.files.R[register] >>> 0;
    if (address % WORD_BYTES !== 0) warnings.push({ slot: 0, ...misalignedJump(address) });
    return address - (address % WORD_BYTES);
  }
}
