import { IntList } from "../../netlist/int-list.js";
import { ByteWriter, ModuleWriter, NO_RESULT, Opcode } from "../wasm/binary.js";
import { Field, givesBit, type Literal, Op } from "./logic-graph.js";
import { Role, type Schedule } from "./schedule.js";

/** The optimiser's time grows faster than a function's size, and larger ones were found to run no faster. */
const NODES_PER_FUNCTION = 1000;
/** A value last used this many nodes ago has lost its register, so it is better loaded again than spilled. */
const NODES_IN_REGISTERS = 60;

/** V8 reorders all that lies between two stores, breadth first, which takes many registers. So stores are kept close. */
const MOST_NODES_UNSTORED = 64;

/** The parameters of each function. */
export const [INPUT_ROW, OUTPUT_ROW] = [0, 1];
const PARAMETERS = 2;

export interface LoopSettings {
  /** The first address that the program may use for values that pass between its steps. */
  readonly scratch: number;
  /** The loop stops early when any bit here is set. */
  readonly stopFlags: number;
  /** How far the rows move on in each pass. */
  readonly inputRowBytes: number;
  readonly outputRowBytes: number;
}

/**
 * Turns a schedule into a module. It decides where each value lives, and whether it is held inverted; a subclass knows
 * the instructions for one lane or for many.
 */
export abstract class Emitter {
  protected readonly module: ModuleWriter = new ModuleWriter();
  protected readonly code: ByteWriter = new ByteWriter();
  protected readonly nodes: Int32Array;
  /** By node: 1 if what is worked out is its inverse. An AND of two inverses is then an OR, with no NOT at all. */
  private readonly isInverted: Uint8Array;
  /** By node: its local, the position at which that was last used, and its address if it has been stored. */
  private readonly localOf: Int32Array;
  private readonly touchedAt: Int32Array;
  private readonly storedAt: Int32Array;
  private readonly freeSlots: IntList = new IntList();
  private readonly freeLocals: IntList = new IntList();
  private scratchEnd: number;
  private localCount: number = 0;
  private position: number = 0;
  private functionStart: number = 0;
  private lastStoreAt: number = 0;

  constructor(
    private readonly program: Schedule,
    protected readonly settings: LoopSettings,
    private readonly bitBytes: number,
    private readonly localType: number,
  ) {
    const { size } = program.graph;
    this.nodes = program.graph.nodes.items;
    this.scratchEnd = settings.scratch;
    this.isInverted = new Uint8Array(size);
    this.localOf = new Int32Array(size);
    this.touchedAt = new Int32Array(size).fill(-1);
    this.storedAt = new Int32Array(size);
  }

  protected abstract pushZero(): void;
  protected abstract invert(): void;
  /** Each takes its address, 0, from the stack. */
  protected abstract loadBit(address: number): void;
  protected abstract storeBit(address: number): void;
  protected abstract combine(operation: "and" | "or" | "xor"): void;
  /** Takes the two nodes as they are held. */
  protected abstract andNot(a: number, b: number): void;
  /** Chooses between two literals by the node `select`, as it is held. */
  protected abstract choose(select: number, whenOne: Literal, whenZero: Literal): void;
  /** Any operation that makes or takes a word. Says whether it left a value on the stack. */
  protected abstract wordOperation(node: number): boolean;
  protected abstract pushStopCondition(): void;

  /** The module's bytes, and how much memory it needs. */
  emit(isShared: boolean): { bytes: Uint8Array<ArrayBuffer>; memoryBytes: number } {
    const { steps, positions, effects } = this.program;
    const { code } = this;
    const functions: number[] = [];
    this.choosePolarities();
    for (let index = 0; index < steps.length;) {
      code.length = this.localCount = this.freeLocals.length = 0;
      this.functionStart = positions[index];
      for (; index < steps.length && positions[index] < this.functionStart + NODES_PER_FUNCTION; index++) {
        this.position = positions[index];
        const effect = steps[index] < 0 ? effects[~steps[index]] : undefined;
        if (effect?.kind !== "store") this.emitStep(steps[index]);
        else {
          code.constant(0);
          this.push(effect.value);
          this.storeBit(effect.address);
          this.lastStoreAt = this.position;
        }
      }
      functions.push(
        this.module.addFunction({ parameters: PARAMETERS, locals: this.localCount, localType: this.localType }, code),
      );
    }
    this.module.addFunction({ name: "run", parameters: 3, results: 1 }, this.loop(functions));
    return { bytes: this.module.finish(isShared), memoryBytes: this.scratchEnd };
  }

  protected takeScratch(bytes: number): number {
    const start = Math.ceil(this.scratchEnd / Math.min(bytes, 16)) * Math.min(bytes, 16);
    this.scratchEnd = start + bytes;
    return start;
  }

  protected takeLocal(): number {
    return this.freeLocals.length > 0 ? this.freeLocals.pop() : PARAMETERS + this.localCount++;
  }

  /** V8's first compiler is slow with many locals, so they are used again. */
  protected releaseLocal(local: number): void {
    this.freeLocals.push(local);
  }

  protected push(literal: Literal): void {
    this.pushAsHeld(literal >> 1);
    if (this.polarity(literal)) this.invert();
  }

  /** Pushes a node, or its inverse if that is how it is held. */
  protected pushAsHeld(node: number): void {
    const role = this.program.roles[node];
    if (role === Role.inline) return void (node === 0 ? this.pushZero() : this.compute(node));
    const { code, nodes, localOf, touchedAt } = this;
    const address = role === Role.load ? nodes[node * Field.size + Field.immediate] : this.storedAt[node];
    const isBit = givesBit(nodes[node * Field.size]);
    const isLastUse = --this.program.uses[node] === 0;
    const hasLocal = touchedAt[node] >= this.functionStart;
    if (hasLocal && (address === 0 || touchedAt[node] >= this.position - NODES_IN_REGISTERS)) code.local(localOf[node]);
    else {
      code.constant(0);
      if (isBit) this.loadBit(address);
      else code.access(Opcode.load, address);
      if (!isLastUse) code.op(Opcode.localTee, hasLocal ? localOf[node] : (localOf[node] = this.takeLocal()));
    }
    touchedAt[node] = this.position;
    if (!isLastUse) return;
    if (hasLocal) this.releaseLocal(localOf[node]);
    if (isBit && role !== Role.load && address !== 0) this.freeSlots.push(address);
  }

  /** 1 if a literal is the inverse of its node as that is held. */
  protected polarity(literal: Literal): number {
    return (literal & 1) ^ this.isInverted[literal >> 1];
  }

  private choosePolarities(): void {
    const { nodes, isInverted } = this;
    for (let node = 1, at: number = Field.size; node < isInverted.length; node++, at += Field.size) {
      const a = this.polarity(nodes[at + Field.a]);
      const b = this.polarity(nodes[at + Field.b]);
      if (nodes[at] === Op.and) isInverted[node] = a & b;
      else if (nodes[at] === Op.xor) isInverted[node] = a ^ b;
      else if (nodes[at] === Op.mux) isInverted[node] = b & this.polarity(nodes[at + Field.c]);
    }
  }

  private emitStep(node: number): void {
    const { code } = this;
    if (!this.compute(node)) return;
    const local = (this.localOf[node] = this.takeLocal());
    code.op(Opcode.localSet, local);
    this.touchedAt[node] = this.position;
    const outlivesFunction = this.program.lastUse[node] >= this.functionStart + NODES_PER_FUNCTION;
    const isOverdue = this.position - this.lastStoreAt > MOST_NODES_UNSTORED;
    if (!outlivesFunction && !isOverdue && this.program.roles[node] !== Role.storedStep) return;
    this.lastStoreAt = this.position;
    code.constant(0).local(local);
    if (!givesBit(this.nodes[node * Field.size]))
      code.access(Opcode.store, (this.storedAt[node] = this.takeScratch(4)));
    else
      this.storeBit(
        (this.storedAt[node] = this.freeSlots.length > 0 ? this.freeSlots.pop() : this.takeScratch(this.bitBytes)),
      );
  }

  private compute(node: number): boolean {
    const at = node * Field.size;
    const op = this.nodes[at];
    const a = this.nodes[at + Field.a];
    const b = this.nodes[at + Field.b];
    if (op === Op.and && this.polarity(a) !== this.polarity(b)) {
      if (this.polarity(b)) this.andNot(a >> 1, b >> 1);
      else this.andNot(b >> 1, a >> 1);
    } else if (op === Op.and || op === Op.xor) {
      this.pushAsHeld(a >> 1);
      this.pushAsHeld(b >> 1);
      this.combine(op === Op.xor ? "xor" : this.isInverted[node] ? "or" : "and");
    } else if (op === Op.mux) {
      const whenOne = b ^ this.isInverted[node];
      const whenZero = this.nodes[at + Field.c] ^ this.isInverted[node];
      if (this.polarity(a)) this.choose(a >> 1, whenZero, whenOne);
      else this.choose(a >> 1, whenOne, whenZero);
    } else if (op === Op.copy) this.push(a);
    else return this.wordOperation(node);
    return true;
  }

  /** `run(inputRow, outputRow, count)` repeats the functions, and returns how many of `count` it left undone. */
  private loop(functions: readonly number[]): ByteWriter {
    const REMAINING = 2;
    const { code, settings } = this;
    code.length = 0;
    code.op(Opcode.block, NO_RESULT).op(Opcode.loop, NO_RESULT);
    for (const index of functions) code.local(INPUT_ROW).local(OUTPUT_ROW).op(Opcode.call, index);
    code.local(INPUT_ROW).constant(settings.inputRowBytes).byte(Opcode.add).op(Opcode.localSet, INPUT_ROW);
    code.local(OUTPUT_ROW).constant(settings.outputRowBytes).byte(Opcode.add).op(Opcode.localSet, OUTPUT_ROW);
    code.local(REMAINING).constant(1).byte(Opcode.subtract).op(Opcode.localSet, REMAINING);
    this.pushStopCondition();
    code.op(Opcode.branchIf, 1).local(REMAINING).op(Opcode.branchIf, 0);
    return code.byte(Opcode.end).byte(Opcode.end).local(REMAINING);
  }
}
