// Just enough of the WebAssembly binary format.

export const Opcode = {
  block: 0x02,
  loop: 0x03,
  if: 0x04,
  else: 0x05,
  end: 0x0b,
  branchIf: 0x0d,
  return: 0x0f,
  call: 0x10,
  select: 0x1b,
  localGet: 0x20,
  localSet: 0x21,
  localTee: 0x22,
  load: 0x28,
  loadByte: 0x2d,
  loadHalf: 0x2f,
  store: 0x36,
  storeByte: 0x3a,
  constant: 0x41,
  equal: 0x46,
  notEqual: 0x47,
  below: 0x49,
  trailingZeros: 0x68,
  add: 0x6a,
  subtract: 0x6b,
  multiply: 0x6c,
  and: 0x71,
  or: 0x72,
  xor: 0x73,
  shiftLeft: 0x74,
  shiftRight: 0x76,
} as const;

/** Instructions on 128 bits. The shifts and splats treat them as four words. */
export const Simd = {
  load: 0x00,
  loadSplat: 0x09,
  store: 0x0b,
  splat: 0x11,
  not: 0x4d,
  and: 0x4e,
  andNot: 0x4f,
  or: 0x50,
  xor: 0x51,
  select: 0x52,
  anyTrue: 0x53,
  shiftLeft: 0xab,
  shiftRightSigned: 0xac,
  shiftRight: 0xad,
} as const;
const SIMD_PREFIX = 0xfd;

export const NO_RESULT = 0x40;
export const ValueType = { word: 0x7f, vector: 0x7b } as const;

export const PAGE_BYTES = 65536;
export const MOST_PAGES = 32768;

export class ByteWriter {
  private bytes: Uint8Array<ArrayBuffer> = new Uint8Array(4096);
  length: number = 0;

  byte(value: number): this {
    if (this.length === this.bytes.length) this.reserve(1);
    this.bytes[this.length++] = value;
    return this;
  }

  /** An unsigned LEB128 number. */
  unsigned(value: number): this {
    for (; value >= 0x80; value >>>= 7) this.byte((value & 0x7f) | 0x80);
    return this.byte(value);
  }

  /** An instruction with one unsigned operand. */
  op(opcode: number, operand: number): this {
    return this.byte(opcode).unsigned(operand);
  }

  constant(value: number): this {
    this.byte(Opcode.constant);
    for (; value >= 0x40 || value < -0x40; value >>= 7) this.byte((value & 0x7f) | 0x80);
    return this.byte(value & 0x7f);
  }

  local(index: number): this {
    return this.op(Opcode.localGet, index);
  }

  /** A load or a store, at a fixed offset from the address on the stack. */
  access(opcode: number, offset: number): this {
    return this.byte(opcode).byte(0).unsigned(offset);
  }

  simd(opcode: number): this {
    return this.op(SIMD_PREFIX, opcode);
  }

  simdAccess(opcode: number, offset: number): this {
    return this.byte(SIMD_PREFIX).access(opcode, offset);
  }

  append(bytes: ArrayLike<number>): this {
    this.reserve(bytes.length);
    this.bytes.set(bytes, this.length);
    this.length += bytes.length;
    return this;
  }

  /** The bytes, after their count. */
  sized(bytes: ArrayLike<number>): this {
    return this.unsigned(bytes.length).append(bytes);
  }

  text(name: string): this {
    return this.sized(Buffer.from(name));
  }

  view(): Uint8Array<ArrayBuffer> {
    return this.bytes.subarray(0, this.length);
  }

  private reserve(more: number): void {
    if (this.length + more <= this.bytes.length) return;
    const larger = new Uint8Array(2 * (this.length + more));
    larger.set(this.bytes);
    this.bytes = larger;
  }
}

/** Its parameters and its result are words. With a name, it is exported. */
interface FunctionShape {
  readonly name?: string;
  readonly parameters: number;
  readonly results?: 0 | 1;
  readonly locals?: number;
  readonly localType?: number;
}

const MOST_PARAMETERS = 4;
const typeOf = (parameters: number, results: number): number => 2 * parameters + results;

/** Builds a module that imports its memory, and any functions, from `env`. */
export class ModuleWriter {
  private readonly imports: ByteWriter = new ByteWriter();
  private readonly exports: ByteWriter = new ByteWriter();
  private readonly bodies: ByteWriter = new ByteWriter();
  private readonly types: number[] = [];
  private importCount: number = 0;
  private exportCount: number = 0;

  /** Imports must come before any function. Each of these gives the function's index. */
  importFunction(name: string, parameters: number): number {
    this.imports.text("env").text(name).op(0, typeOf(parameters, 0));
    return this.importCount++;
  }

  addFunction(
    { name, parameters, results = 0, locals = 0, localType = ValueType.word }: FunctionShape,
    code: ByteWriter,
  ): number {
    // The count of locals is padded to three bytes, so that the body's size is known before it is written.
    const header = [1, (locals & 0x7f) | 0x80, ((locals >> 7) & 0x7f) | 0x80, locals >> 14, localType];
    this.bodies
      .unsigned(header.length + code.length + 1)
      .append(header)
      .append(code.view())
      .byte(Opcode.end);
    const index = this.importCount + this.types.push(typeOf(parameters, results)) - 1;
    if (name !== undefined) {
      this.exports.text(name).op(0, index);
      this.exportCount++;
    }
    return index;
  }

  finish(isShared: boolean): Uint8Array<ArrayBuffer> {
    const words = (count: number): number[] => [count, ...new Array<number>(count).fill(ValueType.word)];
    const signatures = Array.from({ length: typeOf(MOST_PARAMETERS + 1, 0) }, (_, type) => [
      0x60,
      ...words(type >> 1),
      ...words(type & 1),
    ]);
    this.imports.text("env").text("memory").byte(2);
    if (isShared) this.imports.append([3, 0]).unsigned(MOST_PAGES);
    else this.imports.append([0, 0]);
    const sections: [id: number, count: number, content: ArrayLike<number>][] = [
      [1, signatures.length, signatures.flat()],
      [2, this.importCount + 1, this.imports.view()],
      [3, this.types.length, this.types],
      [7, this.exportCount, this.exports.view()],
      [10, this.types.length, this.bodies.view()],
    ];
    const module = new ByteWriter().append([0, 0x61, 0x73, 0x6d, 1, 0, 0, 0]);
    for (const [id, count, content] of sections)
      module.byte(id).sized(new ByteWriter().unsigned(count).append(content).view());
    return module.view();
  }
}
