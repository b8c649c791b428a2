import { IntList } from "../../netlist/int-list.js";
import type { Algebra } from "../../netlist/logic.js";

/** A node's index times two, plus one if its value is inverted. Node 0 is the constant 0. */
export type Literal = number;
export const FALSE = 0;
export const TRUE = 1;

/** Operations, with what their operands and immediate mean. Those up to `rowBit` give a bit; the rest are never inverted. */
export const Op = {
  zero: 0,
  /** The bit at the immediate address. */
  load: 1,
  and: 2,
  xor: 3,
  /** select, whenOne, whenZero */
  mux: 4,
  /** Keeps a value until the place that it is bound for may be overwritten. */
  copy: 5,
  /** word; the immediate is the bit. */
  extract: 6,
  /** The immediate is a bit of this cycle's input row, which all lanes share. */
  rowBit: 7,
  /** word, bit; adds the bit at the immediate position, below all the others. `tag` keeps the words apart, so each is built in one place. */
  insert: 8,
  /** word; ends a chain of `insert`. */
  seal: 9,
  /** The word at the immediate offset in this cycle's input row. */
  rowWord: 10,
  /** offset word; the immediate is the base address. `tag` tells the memory's successive states apart. */
  readByte: 11,
  readWord: 12,
  /** enable, offset word, value word; the immediate is the base address. This and those after it give no value. */
  writeByte: 13,
  writeWord: 14,
  /** word; puts it at the immediate offset in this cycle's output row. */
  output: 15,
} as const;

/** Fields of a node in `LogicGraph.nodes`. An unused operand is `FALSE`. */
export const Field = { op: 0, a: 1, b: 2, c: 3, immediate: 4, tag: 5, size: 6 } as const;

export const isLogicOp = (op: number): boolean => op >= Op.and && op <= Op.mux;
export const givesBit = (op: number): boolean => op <= Op.rowBit;

export function inWords(bits: readonly Literal[]): Literal[][] {
  return Array.from({ length: Math.ceil(bits.length / 32) }, (_, word) => bits.slice(32 * word, 32 * word + 32));
}

/** Two-valued expressions in which equal subexpressions are one node, and trivial ones none. */
export class LogicGraph implements Algebra<Literal> {
  readonly zero: Literal = FALSE;
  readonly one: Literal = TRUE;
  readonly nodes: IntList = new IntList();
  private table: Int32Array = new Int32Array(1024);
  private readonly packed: Map<string, Literal> = new Map();

  constructor() {
    this.nodes.extend(Field.size);
  }

  get size(): number {
    return this.nodes.length / Field.size;
  }

  field(node: number, field: number): number {
    return this.nodes.items[node * Field.size + field];
  }

  not(a: Literal): Literal {
    return a ^ 1;
  }

  and(a: Literal, b: Literal): Literal {
    const low = Math.min(a, b);
    const high = Math.max(a, b);
    if (low === FALSE || low === (high ^ 1)) return FALSE;
    if (low === TRUE || low === high) return high;
    if ((high & 1) === 0 && this.field(high >> 1, Field.op) === Op.and) {
      const x = this.field(high >> 1, Field.a);
      const y = this.field(high >> 1, Field.b);
      if (x === low || y === low) return high;
      if (x === (low ^ 1) || y === (low ^ 1)) return FALSE;
    }
    return this.node(Op.and, low, high);
  }

  or(a: Literal, b: Literal): Literal {
    return this.and(a ^ 1, b ^ 1) ^ 1;
  }

  xor(a: Literal, b: Literal): Literal {
    const inverted = (a ^ b) & 1;
    const low = Math.min(a, b) & ~1;
    const high = Math.max(a, b) & ~1;
    if (low === high) return inverted;
    return (low === FALSE ? high : this.node(Op.xor, low, high)) ^ inverted;
  }

  mux(select: Literal, whenOne: Literal, whenZero: Literal): Literal {
    if (select & 1) return this.mux(select ^ 1, whenZero, whenOne);
    if (select === FALSE || whenOne === whenZero) return whenZero;
    if (whenOne === TRUE || whenOne === select) return this.or(select, whenZero);
    if (whenOne === FALSE || whenOne === (select ^ 1)) return this.and(select ^ 1, whenZero);
    if (whenZero === FALSE || whenZero === select) return this.and(select, whenOne);
    if (whenZero === TRUE || whenZero === (select ^ 1)) return this.or(select ^ 1, whenOne);
    if (whenOne === (whenZero ^ 1)) return this.xor(select, whenZero);
    const inverted = whenZero & 1;
    return this.node(Op.mux, select, whenOne ^ inverted, whenZero ^ inverted) ^ inverted;
  }

  /** With two values, a wire that nothing drives is 0. */
  drive(enable: Literal, data: Literal): Literal {
    return this.and(enable, data);
  }

  resolve(a: Literal, b: Literal): Literal {
    return this.or(a, b);
  }

  load(address: number): Literal {
    return this.node(Op.load, FALSE, FALSE, FALSE, address);
  }

  extract(word: Literal, bit: number): Literal {
    return this.node(Op.extract, word, FALSE, FALSE, bit);
  }

  /** The word whose bits, from position `shift` up, are `bits`. */
  pack(bits: readonly Literal[], shift: number = 0): Literal {
    const key = `${shift} ${bits.join()}`;
    if (!this.packed.has(key)) {
      const insert = (word: Literal, bit: Literal, index: number): Literal =>
        bit === FALSE ? word : this.node(Op.insert, word, bit, FALSE, index + shift, this.packed.size);
      this.packed.set(key, this.node(Op.seal, bits.reduceRight(insert, FALSE)));
    }
    return this.packed.get(key)!;
  }

  /** What `node` of another graph would be on these operands. */
  like(other: LogicGraph, node: number, operands: readonly Literal[]): Literal {
    const op = other.field(node, Field.op);
    if (op === Op.and) return this.and(operands[0], operands[1]);
    if (op === Op.xor) return this.xor(operands[0], operands[1]);
    if (op === Op.mux) return this.mux(operands[0], operands[1], operands[2]);
    return this.node(
      op,
      operands[0],
      operands[1],
      operands[2],
      other.field(node, Field.immediate),
      other.field(node, Field.tag),
    );
  }

  /** How often each node is read by `roots` and the nodes behind them. */
  countUses(roots: readonly Literal[]): Int32Array {
    const uses = new Int32Array(this.size);
    const { items } = this.nodes;
    for (const root of roots) uses[root >> 1]++;
    for (let node = uses.length - 1, at = node * Field.size; node > 0; node--, at -= Field.size) {
      if (uses[node] === 0) continue;
      uses[items[at + Field.a] >> 1]++;
      uses[items[at + Field.b] >> 1]++;
      uses[items[at + Field.c] >> 1]++;
    }
    return uses;
  }

  node(
    op: number,
    a: Literal,
    b: Literal = FALSE,
    c: Literal = FALSE,
    immediate: number = 0,
    tag: number = 0,
  ): Literal {
    const slot = this.findSlot(op, a, b, c, immediate, tag);
    if (this.table[slot] !== 0) return this.table[slot] << 1;
    const node = this.size;
    const items = this.nodes.extend(Field.size);
    const at = node * Field.size;
    items[at] = op;
    items[at + 1] = a;
    items[at + 2] = b;
    items[at + 3] = c;
    items[at + 4] = immediate;
    items[at + 5] = tag;
    this.table[slot] = node;
    if (2 * node > this.table.length) this.growTable();
    return node << 1;
  }

  private findSlot(op: number, a: number, b: number, c: number, immediate: number, tag: number): number {
    const { table } = this;
    const { items } = this.nodes;
    const hash =
      Math.imul(a, 0x9e3779b1) +
      Math.imul(b, 0x85ebca77) +
      Math.imul(c + op, 0xc2b2ae3d) +
      Math.imul(immediate + Math.imul(tag, 0x165667b1), 0x27d4eb2f);
    for (let slot = (hash ^ (hash >>> 15)) & (table.length - 1); ; slot = (slot + 1) & (table.length - 1)) {
      const at = table[slot] * Field.size;
      if (at === 0) return slot;
      if (
        items[at + 1] === a &&
        items[at + 2] === b &&
        items[at] === op &&
        items[at + 3] === c &&
        items[at + 4] === immediate &&
        items[at + 5] === tag
      )
        return slot;
    }
  }

  private growTable(): void {
    this.table = new Int32Array(this.table.length * 4);
    const { items } = this.nodes;
    for (let node = 1, at = Field.size; node < this.size; node++, at += Field.size) {
      this.table[this.findSlot(items[at], items[at + 1], items[at + 2], items[at + 3], items[at + 4], items[at + 5])] =
        node;
    }
  }
}
