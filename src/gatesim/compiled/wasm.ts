// Just enough of the WebAssembly binary format.

export const Opcode = {
  block: 0x02,
  loop: 0x03,
  if: 0x04,
  end: 0x0b,
  branchIf: 0x0d,
  call: 0x10,
  drop: 0x1a,
  localGet: 0x20,
  localSet: 0x21,
  localTee: 0x22,
  load: 0x28,
  loadByte: 0x2d,
  store: 0x36,
  storeByte: 0x3a,
  constant: 0x41,
  add: 0x6a,
  subtract: 0x6b,
  and: 0x71,
  or: 0x72,
  xor: 0x73,
  shiftLeft: 0x74,
  shiftRight: 0x76,
} as const;

export const NO_RESULT = 0x40;
const I32 = 0x7f;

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

  /** Pushes a constant that is not negative. */
  constant(value: number): this {
    this.byte(Opcode.constant);
    for (; value >= 0x40; value >>>= 7) this.byte((value & 0x7f) | 0x80);
    return this.byte(value);
  }

  /** A load or a store, at a fixed offset from the address on the stack. */
  access(opcode: number, offset: number): this {
    return this.byte(opcode).byte(0).unsigned(offset);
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

/** Builds a module that imports `env.memory`. Its helpers take two integers; its export `run` takes three and returns one. */
export class ModuleWriter {
  private readonly bodies: ByteWriter = new ByteWriter();
  helperCount: number = 0;

  addHelper(locals: number, code: ByteWriter): void {
    this.addBody(locals, code);
    this.helperCount++;
  }

  finish(run: ByteWriter): Uint8Array<ArrayBuffer> {
    this.addBody(0, run);
    const text = (name: string): Uint8Array => new TextEncoder().encode(name);
    const functionCount = this.helperCount + 1;
    const sections: [id: number, content: ByteWriter][] = [
      [1, new ByteWriter().append([2, 0x60, 2, I32, I32, 0, 0x60, 3, I32, I32, I32, 1, I32])],
      [2, new ByteWriter().byte(1).sized(text("env")).sized(text("memory")).append([2, 0, 0])],
      [3, new ByteWriter().unsigned(functionCount).append(new Uint8Array(this.helperCount)).byte(1)],
      [7, new ByteWriter().byte(1).sized(text("run")).op(0, this.helperCount)],
      [10, new ByteWriter().unsigned(functionCount).append(this.bodies.view())],
    ];
    const module = new ByteWriter().append([0, 0x61, 0x73, 0x6d, 1, 0, 0, 0]);
    for (const [id, content] of sections) module.byte(id).sized(content.view());
    return module.view();
  }

  private addBody(locals: number, code: ByteWriter): void {
    // The count of locals is padded to three bytes, so that the body's size is known before it is written.
    const header = [1, (locals & 0x7f) | 0x80, ((locals >> 7) & 0x7f) | 0x80, locals >> 14, I32];
    this.bodies
      .unsigned(header.length + code.length + 1)
      .append(header)
      .append(code.view())
      .byte(Opcode.end);
  }
}
