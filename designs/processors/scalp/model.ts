import type { Counts, Execution, ModelStep, Program, RecordKind, SourceLocation } from "latchwork";
import type { MemorySizes } from "../../shared/memory-sizes.js";
import { ByteMemory, type EarlierState, type StepEffects } from "../../shared/models/byte-memory.js";
import { hazardError } from "./behaviour/hazard-text.js";
import { QueueMachine } from "./behaviour/queue-machine.js";
import { type QueueUse, queueUseOf, SCALP_LAYOUT } from "./behaviour/queue-use.js";
import { chunksOf, decode, targetOf } from "./encoding.js";
import {
  addressOfChunk,
  CHUNK_BITS,
  chunkOfAddress,
  FIG_BYTES,
  FIG_CHUNKS,
  type Instruction,
  type Operation,
  QUEUES,
  REGISTERS,
  UNITS,
} from "./isa.js";

interface Loaded extends Instruction {
  readonly address: number;
  readonly use: QueueUse;
  readonly chunks: number;
  readonly following: number;
  readonly source: SourceLocation | undefined;
  /** It starts an LI that builds its constant in alua. */
  readonly needsAlua: boolean;
}

/** The operands are unsigned, and already cut to the instruction's width. */
const ALU: Partial<Record<Operation, (a: number, b: number) => number>> = {
  ADD: (a, b) => a + b,
  SUB: (a, b) => a - b,
  RSB: (a, b) => b - a,
  NEG: (a) => -a,
  OR: (a, b) => a | b,
  AND: (a, b) => a & b,
  XOR: (a, b) => a ^ b,
  CMPEQ: (a, b) => Number(a === b),
  CMPLT: (a, b) => Number(a < b),
  CMPLTEQ: (a, b) => Number(a <= b),
  MOV: (_, b) => b,
  MKIMM: (a, b) => (a << CHUNK_BITS) | b,
};

const cut = (value: number, isByte: boolean): number => (isByte ? value & 0xff : value >>> 0);

/** A chunk is not a whole number of bytes, so a trace gives each four. */
const traceAddress = (address: number): number => (4 * chunkOfAddress(address)) >>> 0;

function load({ code, addresses, sources }: Program): Map<number, Loaded> {
  const entries = code.map((entry, index): [number, Loaded] => {
    const [instruction, address, chunks] = [decode(entry), addresses![index], chunksOf(entry).length];
    const following = addressOfChunk(chunkOfAddress(address) + chunks);
    const [source] = sources[index];
    const needsAlua = instruction.operation === "MOV" && source !== undefined && source === sources[index + 1]?.[0];
    return [address, { ...instruction, address, use: queueUseOf(instruction), chunks, following, source, needsAlua }];
  });
  return new Map(entries);
}

/** The instruction-level model: one instruction a step, in program order. It refuses what could hang or race. */
export class ScalpModel implements Execution<ModelStep> {
  private readonly code: Map<number, Loaded>;
  /** The addresses that the program's calls link to. A BRC to one is a return. */
  private readonly links: ReadonlySet<number>;
  private readonly queues: QueueMachine = new QueueMachine(SCALP_LAYOUT);
  private readonly bank: Uint32Array;
  private readonly data: ByteMemory;
  private readonly tally: Record<string, number> = {};
  private address: number = 0;
  private instructions: number = 0;
  private chunksRun: number = 0;
  private branchesTaken: number = 0;

  constructor(program: Program, { dataBits }: MemorySizes, before?: EarlierState) {
    this.code = load(program);
    const calls = [...this.code.values()].filter(({ operation }) => operation === "BRL");
    this.links = new Set(calls.map(({ following }) => following));
    this.bank = Uint32Array.from({ length: REGISTERS }, (_, index) => Number(before?.registers[`R${index}`] ?? 0));
    this.data = new ByteMemory(dataBits, before?.memory ?? program.data);
    for (const unit of UNITS) this.tally[unit] = 0;
  }

  step(): ModelStep {
    const { address } = this;
    const effects: StepEffects = { writes: {}, warnings: [], records: [{ pc: traceAddress(address), kind: "other" }] };
    const instruction = this.code.get(address);
    effects.error = instruction ? this.run(instruction, effects) : { problem: `no instruction starts at ${address}` };
    return { address, cycles: ++this.instructions, slots: 1, ...effects };
  }

  registers(): Readonly<Record<string, bigint>> {
    return Object.fromEntries([...this.bank].map((value, index) => [`R${index}`, BigInt(value | 0)]));
  }

  memory(): Uint8Array {
    return this.data.bytes.slice();
  }

  counts(): Counts {
    const { alu, memory, move, branch, registers } = this.tally;
    const codeChunks = [...this.code.values()].reduce((sum, { chunks }) => sum + chunks, 0);
    return {
      aluInstructions: alu,
      memoryInstructions: memory,
      moveInstructions: move,
      registerInstructions: registers,
      branchInstructions: branch,
      branchesTaken: this.branchesTaken,
      chunksRun: this.chunksRun,
      codeBytes: FIG_BYTES * Math.ceil(codeChunks / FIG_CHUNKS),
    };
  }

  private run(instruction: Loaded, effects: StepEffects): ModelStep["error"] {
    const { address, use, operation } = instruction;
    if (instruction.needsAlua && this.queues.contents("alua").length > 0) {
      const problem = "this LI builds its constant in alua, where another value is waiting";
      return { problem, cure: "Put the LI before the instruction that sends that value." };
    }
    this.address = instruction.following;
    this.tally[use.unit]++;
    this.chunksRun += instruction.chunks;
    const hazard =
      this.queues.run(use, address, (operands) => this.results(instruction, operands, effects)) ??
      (operation === "HALT" ? this.queues.undelivered() : undefined);
    if (hazard) return hazardError(hazard, address, (at) => this.code.get(at)?.source?.line ?? 0);
    if (operation === "HALT") this.halt(effects);
    return undefined;
  }

  private halt(effects: StepEffects): void {
    effects.stop = 0;
    const left = QUEUES.filter((queue) => this.queues.contents(queue).length > 0);
    if (left.length === 0) return;
    const problem = `the program halts with values left in ${left.join(", ")}`;
    effects.warnings.push({ slot: 0, problem, cure: "Look for a result that nothing uses." });
  }

  /** Does the instruction's work, and gives the values that it pushes. */
  private results(instruction: Loaded, operands: readonly number[], effects: StepEffects): number[] {
    const { operation, isByte = false, immediate, register = 0 } = instruction;
    const [first, second, condition] = operands;
    if (instruction.use.unit === "branch") return this.branch(instruction, first, effects);
    switch (operation) {
      case "LOAD":
        return [this.data.load(first + (immediate ?? 0), isByte, effects)];
      case "STORE":
        this.data.store(first + (immediate ?? 0), isByte, second, effects);
        return [];
      case "READ":
        return [cut(this.bank[register], isByte)];
      case "WRITE":
        this.bank[register] = isByte ? (this.bank[register] & ~0xff) | (first & 0xff) : first;
        effects.writes[`R${register}`] = BigInt(this.bank[register]);
        return [];
      case "DUP":
        return [cut(first, isByte), cut(first, isByte)];
      case "SEQ":
        return [cut(first, isByte), cut(second, isByte)];
      case "CMOVE":
        return [cut(condition ? first : second, isByte)];
      case "MVLINK":
        return [cut(first, isByte)];
      default:
        return [cut(ALU[operation]!(cut(first, isByte), cut(immediate ?? second, isByte)), isByte)];
    }
  }

  private branch(instruction: Loaded, operand: number, effects: StepEffects): number[] {
    const { operation, address, following } = instruction;
    if (operation === "HALT") return [];
    const isConditional = operation === "BRT" || operation === "BRF";
    const taken = !isConditional || (operand === 1) === (operation === "BRT");
    const target = operation === "BRC" ? operand : targetOf(instruction, address);
    const kind = isConditional ? "conditional" : this.kindOfJump(operation, target);
    effects.records[0] = { pc: traceAddress(address), kind, taken, target: traceAddress(target) };
    if (taken) {
      this.address = target;
      this.branchesTaken++;
      effects.steeredBy = 0;
    }
    return operation === "BRL" ? [following] : [];
  }

  private kindOfJump(operation: Operation, target: number): RecordKind {
    if (operation === "BRL") return "call";
    return operation === "BRC" && this.links.has(target) ? "return" : "jump";
  }
}
