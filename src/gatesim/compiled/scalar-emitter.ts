import { Opcode, ValueType } from "../wasm/binary.js";
import { Emitter, INPUT_ROW, type LoopSettings, OUTPUT_ROW } from "./emitter.js";
import { FALSE, Field, type Literal, Op } from "./logic-graph.js";
import type { Schedule } from "./schedule.js";

/** One lane: a bit is a word that holds 0 or 1, and a byte in memory. */
export class ScalarEmitter extends Emitter {
  constructor(program: Schedule, settings: LoopSettings) {
    super(program, settings, 1, ValueType.word);
  }

  protected pushZero(): void {
    this.code.constant(0);
  }

  protected invert(): void {
    this.code.constant(1).byte(Opcode.xor);
  }

  protected loadBit(address: number): void {
    this.code.access(Opcode.loadByte, address);
  }

  protected storeBit(address: number): void {
    this.code.access(Opcode.storeByte, address);
  }

  protected combine(operation: "and" | "or" | "xor"): void {
    this.code.byte(Opcode[operation]);
  }

  protected andNot(a: number, b: number): void {
    this.pushAsHeld(a);
    this.pushAsHeld(b);
    this.invert();
    this.code.byte(Opcode.and);
  }

  /** `whenZero ^ (select & (whenOne ^ whenZero))` has no branch to mispredict. */
  protected choose(select: number, whenOne: Literal, whenZero: Literal): void {
    const kept = this.takeLocal();
    this.push(whenZero);
    this.code.op(Opcode.localTee, kept);
    this.push(whenOne);
    this.code.byte(Opcode.xor);
    this.pushAsHeld(select);
    this.code.byte(Opcode.and).local(kept).byte(Opcode.xor);
    this.releaseLocal(kept);
  }

  protected wordOperation(node: number): boolean {
    const { code, nodes } = this;
    const at = node * Field.size;
    const op = nodes[at];
    const immediate = nodes[at + Field.immediate];
    if (op === Op.rowWord) code.local(INPUT_ROW).access(Opcode.load, immediate);
    else if (op === Op.writeByte || op === Op.writeWord) this.write(at);
    else if (op === Op.insert) this.insert(at);
    else if (op === Op.seal) this.seal(nodes[at + Field.a]);
    else {
      if (op === Op.output) code.local(OUTPUT_ROW);
      this.push(nodes[at + Field.a]);
      if (op === Op.extract) code.constant(immediate).byte(Opcode.shiftRight).constant(1).byte(Opcode.and);
      else if (op === Op.output) code.access(Opcode.store, immediate);
      else code.access(op === Op.readByte ? Opcode.loadByte : Opcode.load, immediate);
    }
    return op < Op.writeByte;
  }

  protected pushStopCondition(): void {
    this.code.constant(0).access(Opcode.loadHalf, this.settings.stopFlags);
  }

  /** Until it is sealed, a word has its latest bit lowest and each bit as it is held. One x86 `lea` then adds a bit. */
  private insert(at: number): void {
    const { code, nodes } = this;
    const word = nodes[at + Field.a];
    if (word !== FALSE) {
      this.push(word);
      code.constant(this.lowestPosition(word) - nodes[at + Field.immediate]).byte(Opcode.shiftLeft);
    }
    this.pushAsHeld(nodes[at + Field.b] >> 1);
    if (word !== FALSE) code.byte(Opcode.add);
  }

  private seal(word: Literal): void {
    const { code, nodes } = this;
    let inverted = 0;
    for (let part = word; part !== FALSE; part = nodes[(part >> 1) * Field.size + Field.a])
      inverted |= this.polarity(nodes[(part >> 1) * Field.size + Field.b]) << this.lowestPosition(part);
    this.push(word);
    code.constant(this.lowestPosition(word)).byte(Opcode.shiftLeft).constant(inverted).byte(Opcode.xor);
  }

  private lowestPosition(word: Literal): number {
    return this.nodes[(word >> 1) * Field.size + Field.immediate];
  }

  /** A write that is not enabled goes to a spare word, since a branch on the enable would often be mispredicted. */
  private write(at: number): void {
    const { code, nodes } = this;
    const spare = this.takeScratch(4);
    this.push(nodes[at + Field.b]);
    code.constant(nodes[at + Field.immediate] - spare).byte(Opcode.add);
    this.push(nodes[at + Field.a]);
    code.byte(Opcode.multiply).constant(spare).byte(Opcode.add);
    this.push(nodes[at + Field.c]);
    code.access(nodes[at] === Op.writeByte ? Opcode.storeByte : Opcode.store, 0);
  }
}
