import { FALSE, Field, isWordOp, type Literal, Op } from "./logic-graph.js";
import { type Effect, operandsOf, type Schedule } from "./schedule.js";
import { ByteWriter, ModuleWriter, NO_RESULT, Opcode } from "./wasm.js";

/** The optimiser's time grows faster than a function's size, and registers run out long before this anyway. */
const STEPS_PER_FUNCTION = 200;

/** Parameters of each helper. */
const [INPUT_ROW, OUTPUT_ROW, HELPER_PARAMETERS] = [0, 1, 2];

export interface LoopSettings {
  /** The first address that the program may use for values that pass between its functions. */
  readonly scratch: number;
  /** The loop stops early when this byte is set. */
  readonly stopFlag: number;
  readonly inputRowBytes: number;
  readonly outputRowBytes: number;
}

class Emitter {
  readonly module: ModuleWriter = new ModuleWriter();
  scratchEnd: number;
  private readonly code: ByteWriter = new ByteWriter();
  /** The last function that uses each node, the function in which it sits in a local, that local, and its address. */
  private readonly lastUsedIn: Int32Array;
  private readonly residentIn: Int32Array;
  private readonly local: Int32Array;
  private readonly spilledAt: Int32Array;
  private localCount: number = 0;

  constructor(
    private readonly program: Schedule,
    scratch: number,
  ) {
    const { graph, steps, effects } = program;
    this.scratchEnd = scratch;
    this.lastUsedIn = new Int32Array(graph.size);
    this.residentIn = new Int32Array(graph.size).fill(-1);
    this.local = new Int32Array(graph.size);
    this.spilledAt = new Int32Array(graph.size);
    steps.forEach((step, index) => {
      const helper = Math.floor(index / STEPS_PER_FUNCTION);
      if (step < 0) for (const literal of operandsOf(effects[~step])) this.lastUsedIn[literal >> 1] = helper;
      else
        for (let field: number = Field.a; field <= Field.c; field++)
          this.lastUsedIn[graph.field(step, field) >> 1] = helper;
    });
  }

  emitHelpers(): void {
    const { steps, effects } = this.program;
    for (let first = 0; first < steps.length; first += STEPS_PER_FUNCTION) {
      this.code.length = this.localCount = 0;
      for (const step of steps.subarray(first, first + STEPS_PER_FUNCTION)) {
        if (step < 0) this.emitEffect(effects[~step]);
        else this.emitNode(step);
      }
      this.module.addHelper(this.localCount, this.code);
    }
  }

  private keep(node: number, opcode: number): void {
    this.residentIn[node] = this.module.helperCount;
    this.local[node] = HELPER_PARAMETERS + this.localCount++;
    this.code.op(opcode, this.local[node]);
  }

  private push(literal: Literal): void {
    const { code } = this;
    const { graph } = this.program;
    const node = literal >> 1;
    if (node === 0) return void code.constant(literal);
    if (this.residentIn[node] === this.module.helperCount) code.op(Opcode.localGet, this.local[node]);
    else {
      const op = graph.field(node, Field.op);
      const address = op === Op.load ? graph.field(node, Field.immediate) : this.spilledAt[node];
      code.constant(0).access(isWordOp(op) ? Opcode.load : Opcode.loadByte, address);
      this.keep(node, Opcode.localTee);
    }
    if (literal & 1) code.constant(1).byte(Opcode.xor);
  }

  private emitNode(node: number): void {
    const { graph } = this.program;
    const op = graph.field(node, Field.op);
    this.compute(
      op,
      graph.field(node, Field.a),
      graph.field(node, Field.b),
      graph.field(node, Field.c),
      graph.field(node, Field.immediate),
    );
    this.keep(node, Opcode.localSet);
    if (this.lastUsedIn[node] === this.module.helperCount) return;
    this.spilledAt[node] = this.scratchEnd;
    this.scratchEnd += isWordOp(op) ? 4 : 1;
    this.code
      .constant(0)
      .op(Opcode.localGet, this.local[node])
      .access(isWordOp(op) ? Opcode.store : Opcode.storeByte, this.spilledAt[node]);
  }

  private compute(op: number, a: Literal, b: Literal, c: Literal, immediate: number): void {
    const { code } = this;
    if (op === Op.rowWord) return void code.op(Opcode.localGet, INPUT_ROW).access(Opcode.load, immediate);
    if (op === Op.and && a & b & 1) {
      this.push(a ^ 1);
      this.push(b ^ 1);
      return void code.byte(Opcode.or).constant(1).byte(Opcode.xor);
    }
    this.push(a);
    switch (op) {
      case Op.and:
      case Op.xor:
        this.push(b);
        code.byte(op === Op.and ? Opcode.and : Opcode.xor);
        break;
      case Op.mux:
        // c ^ (a & (b ^ c)) has no branch to mispredict.
        this.push(b);
        this.push(c);
        code.byte(Opcode.xor).byte(Opcode.and);
        this.push(c);
        code.byte(Opcode.xor);
        break;
      case Op.extract:
        code.constant(immediate).byte(Opcode.shiftRight).constant(1).byte(Opcode.and);
        break;
      case Op.insert:
        this.push(b);
        code.constant(immediate).byte(Opcode.shiftLeft).byte(Opcode.or);
        break;
      case Op.readByte:
      case Op.readWord:
        code.access(op === Op.readByte ? Opcode.loadByte : Opcode.load, immediate);
    }
  }

  private emitEffect(effect: Effect): void {
    const { code } = this;
    if (effect.kind === "write") {
      // A value first loaded inside the `if` would be missing from its local afterwards.
      for (const literal of [effect.offset, effect.value]) {
        this.push(literal);
        code.byte(Opcode.drop);
      }
      this.push(effect.enable);
      code.op(Opcode.if, NO_RESULT);
      this.push(effect.offset);
      this.push(effect.value);
      code.access(effect.isByte ? Opcode.storeByte : Opcode.store, effect.address).byte(Opcode.end);
    } else if (effect.kind !== "finishReads") {
      if (effect.kind === "output") code.op(Opcode.localGet, OUTPUT_ROW);
      else this.push(FALSE);
      this.push(effect.value);
      code.access(effect.kind === "output" ? Opcode.store : Opcode.storeByte, effect.address);
    }
  }
}

/** `run(inputRow, outputRow, count)` repeats the helpers, and returns how many of `count` it left undone. */
function emitLoop(helpers: number, { stopFlag, inputRowBytes, outputRowBytes }: LoopSettings): ByteWriter {
  const REMAINING = 2;
  const code = new ByteWriter().op(Opcode.block, NO_RESULT).op(Opcode.loop, NO_RESULT);
  for (let helper = 0; helper < helpers; helper++)
    code.op(Opcode.localGet, INPUT_ROW).op(Opcode.localGet, OUTPUT_ROW).op(Opcode.call, helper);
  code.op(Opcode.localGet, INPUT_ROW).constant(inputRowBytes).byte(Opcode.add).op(Opcode.localSet, INPUT_ROW);
  code.op(Opcode.localGet, OUTPUT_ROW).constant(outputRowBytes).byte(Opcode.add).op(Opcode.localSet, OUTPUT_ROW);
  code.op(Opcode.localGet, REMAINING).constant(1).byte(Opcode.subtract).op(Opcode.localSet, REMAINING);
  code.constant(0).access(Opcode.loadByte, stopFlag).op(Opcode.branchIf, 1);
  code.op(Opcode.localGet, REMAINING).op(Opcode.branchIf, 0);
  return code.byte(Opcode.end).byte(Opcode.end).op(Opcode.localGet, REMAINING);
}

/** The module's bytes, and how much memory it needs. */
export function emit(
  program: Schedule,
  settings: LoopSettings,
): { bytes: Uint8Array<ArrayBuffer>; memoryBytes: number } {
  const emitter = new Emitter(program, settings.scratch);
  emitter.emitHelpers();
  return {
    bytes: emitter.module.finish(emitLoop(emitter.module.helperCount, settings)),
    memoryBytes: emitter.scratchEnd,
  };
}
