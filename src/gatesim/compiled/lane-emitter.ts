import { Opcode, Simd, ValueType } from "../wasm/binary.js";
import { Emitter, INPUT_ROW, type LoopSettings, OUTPUT_ROW } from "./emitter.js";
import { LaneRoutines } from "./lane-routines.js";
import { FALSE, Field, type Literal, Op } from "./logic-graph.js";
import { BLOCK_BYTES, LANES, PLANE_BYTES } from "./planes.js";
import type { Schedule } from "./schedule.js";

/**
 * 128 lanes: a bit is a plane, and a word is a block of memory. A word that is taken apart holds 32 planes there; one
 * that has been put together holds a word for each lane.
 */
export class LaneEmitter extends Emitter {
  private readonly routines: LaneRoutines = new LaneRoutines(this.module);
  private readonly blocks: Map<number, number> = new Map();

  constructor(program: Schedule, settings: LoopSettings) {
    super(program, settings, PLANE_BYTES, ValueType.vector);
  }

  protected pushZero(): void {
    this.code.constant(0).simd(Simd.splat);
  }

  protected invert(): void {
    this.code.simd(Simd.not);
  }

  protected loadBit(address: number): void {
    this.code.simdAccess(Simd.load, address);
  }

  protected storeBit(address: number): void {
    this.code.simdAccess(Simd.store, address);
  }

  protected combine(operation: "and" | "or" | "xor"): void {
    this.code.simd(Simd[operation]);
  }

  protected andNot(a: number, b: number): void {
    this.pushAsHeld(a);
    this.pushAsHeld(b);
    this.code.simd(Simd.andNot);
  }

  protected choose(select: number, whenOne: Literal, whenZero: Literal): void {
    this.push(whenOne);
    this.push(whenZero);
    this.pushAsHeld(select);
    this.code.simd(Simd.select);
  }

  protected wordOperation(node: number): boolean {
    const { code, nodes } = this;
    const at = node * Field.size;
    const immediate = nodes[at + Field.immediate];
    if (nodes[at] === Op.extract) {
      code.constant(0);
      this.loadBit(this.blockOf(nodes[at + Field.a]) + PLANE_BYTES * immediate);
    } else if (nodes[at] === Op.rowBit) {
      code.local(INPUT_ROW).simdAccess(Simd.loadSplat, 4 * (immediate >> 5));
      code.constant(31 - (immediate & 31)).simd(Simd.shiftLeft);
      code.constant(31).simd(Simd.shiftRightSigned);
    } else {
      this.blockOperation(node, nodes.subarray(at, at + Field.size));
      return false;
    }
    return true;
  }

  protected pushStopCondition(): void {
    this.code.constant(0).simdAccess(Simd.load, this.settings.stopFlags).simd(Simd.anyTrue);
  }

  private blockOperation(node: number, [op, a, b, c, immediate]: Int32Array): void {
    const { code, routines, settings } = this;
    const size = op === Op.readByte || op === Op.writeByte ? 1 : 4;
    if (op === Op.insert || op === Op.seal) {
      if (a === FALSE) code.constant(this.newBlock(node)).op(Opcode.call, routines.clear());
      else this.blocks.set(node, this.blockOf(a));
      if (op === Op.seal) code.constant(this.blockOf(node << 1)).op(Opcode.call, routines.transpose());
      else this.pushAndStore(b, this.blockOf(node << 1) + PLANE_BYTES * immediate);
    } else if (op === Op.rowWord) {
      code.local(INPUT_ROW).constant(immediate).byte(Opcode.add).constant(this.newBlock(node));
      code.op(Opcode.call, routines.readRows(settings.inputRowBytes / LANES));
    } else if (op === Op.output) {
      code.local(OUTPUT_ROW).constant(immediate).byte(Opcode.add).constant(this.blockOf(a));
      code.op(Opcode.call, routines.writeRows(settings.outputRowBytes / LANES));
    } else if (op === Op.readByte || op === Op.readWord) {
      code.constant(immediate).constant(this.blockOf(a)).constant(this.newBlock(node));
      code.op(Opcode.call, routines.gather(size));
    } else {
      const enable = this.takeScratch(PLANE_BYTES);
      this.pushAndStore(a, enable);
      code.constant(immediate).constant(this.blockOf(b)).constant(this.blockOf(c)).constant(enable);
      code.op(Opcode.call, routines.scatter(size));
    }
  }

  private pushAndStore(bit: Literal, address: number): void {
    this.code.constant(0);
    this.push(bit);
    this.storeBit(address);
  }

  private newBlock(node: number): number {
    this.blocks.set(node, this.takeScratch(BLOCK_BYTES));
    return this.blocks.get(node)!;
  }

  private blockOf(word: Literal): number {
    return this.blocks.get(word >> 1)!;
  }
}
