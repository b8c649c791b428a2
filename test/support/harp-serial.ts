/**
 * Serial HARP code as plain data, its text, and an interpreter that shares nothing with the assembler or the model.
 *
 * A line is `{ label }` or `{ guard, op, operands }`, with a guard such as "TB2". An operand is a register's name, a
 * bigint literal, `{ shifted, by }`, `{ base, offset }`, `{ target }` or `{ addressOf }`. A program has its `lines`,
 * perhaps the lines of a trap `handler`, the `width` of a word, and its first words of data: `cells`, then `tables`.
 */

export const DATA_BITS = 10;
const STACK_START = 256;
const MOST_STEPS = 20_000;
const OVERFLOW = 255;
const OTHER_NAMES = { GP: "R29", SP: "R30", RA: "R31" };

function operandText(operand) {
  if (typeof operand === "string") return operand;
  if (typeof operand === "bigint") return `#${operand}`;
  const { shifted, by, base, offset, target, addressOf } = operand;
  if (shifted) return `${shifted}(${by > 0 ? "ASL" : "ASR"} #${Math.abs(by)})`;
  if (base) return typeof offset === "string" ? `(${base},${offset})` : `${offset}(${base})`;
  return target ?? `#${addressOf}`;
}

function lineText({ label, guard, op, operands }) {
  return label ? `${label}:` : `  ${guard ? `${guard} ` : ""}${op} ${operands.map(operandText).join(",")}`.trimEnd();
}

const HANDLER_RETURN = ["MOV R26,TPC", "MOV R27,TNPC", "EI", "MOV PC,R26", "MOV PC,R27", "NOP"];

export function textOf({ width, cells, tables, lines, handler }) {
  const wordBytes = width / 8;
  return [
    ".data",
    `cells: .word ${cells.join(", ")}`,
    ...(tables.length > 0 ? [`tables: .word ${tables.join(", ")}`] : []),
    `.align ${STACK_START}`,
    `stack: .fill ${(2 ** DATA_BITS - STACK_START) / wordBytes}, ${wordBytes}, 0`,
    ".text",
    ".serial",
    ...lines.map(lineText),
    ...(handler ? [".parallel", "handler:", ...handler.map(lineText), ...HANDLER_RETURN] : []),
  ].join("\n");
}

const ARITHMETIC = {
  ADD: (a, b, carry) => a + b + carry,
  SUB: (a, b, borrow) => a - b - borrow,
};
const LOGIC = { AND: (a, b) => a & b, OR: (a, b) => a | b, EOR: (a, b) => a ^ b, BIC: (a, b) => a & ~b };
const RELATIONS = {
  EQ: (a, b) => a === b,
  NE: (a, b) => a !== b,
  GT: (a, b) => a > b,
  GE: (a, b) => a >= b,
  LT: (a, b) => a < b,
  LE: (a, b) => a <= b,
};

/** Values are signed bigints. An address of code depends on the schedule, so it is held as `{ line }`. */
class Interpreter {
  state = { SR: 0n, CAUSE: 0n };
  next = 0;
  stop = undefined;

  constructor(program) {
    this.program = program;
    this.wordBytes = program.width / 8;
    this.memory = new Array(2 ** DATA_BITS / this.wordBytes).fill(0n);
    const first = [...program.cells, ...program.tables.map((addressOf) => this.read({ addressOf }))];
    this.memory.splice(0, first.length, ...first);
  }

  signed = (value) => BigInt.asIntN(this.program.width, value);
  unsigned = (value) => BigInt.asUintN(this.program.width, value);

  read(operand) {
    if (typeof operand === "bigint") return this.signed(operand);
    if (typeof operand === "string") return this.state[OTHER_NAMES[operand] ?? operand] ?? 0n;
    if (operand.shifted) return this.signed(this.number(operand.shifted) << BigInt(operand.by));
    return { line: this.program.lines.findIndex(({ label }) => label === (operand.target ?? operand.addressOf)) };
  }

  number(operand) {
    const value = this.read(operand);
    if (typeof value !== "bigint") throw new Error("the program computes with an address of code");
    return value;
  }

  write(name, value) {
    if (name === "PC") this.jump(value);
    else if (name === "SR") this.state.SR = value & 3n;
    else if (name === "R0" || name === "B0") return;
    else if (name[0] === "B") this.state[name] = BigInt(value) & 1n;
    else this.state[OTHER_NAMES[name] ?? name] = typeof value === "bigint" ? this.signed(value) : value;
  }

  jump({ line }) {
    if (!(line >= 0)) throw new Error("the program jumps to something that is not a label or a return address");
    this.next = line;
  }

  /** The index of the word, and the place of the byte in it. */
  locate({ base, offset }) {
    const [a, b] = [this.number(base), this.number(offset)];
    if (base in OTHER_NAMES && (a & b) !== 0n) throw new Error(`an offset has a bit in common with ${base}`);
    const address = Number(BigInt.asUintN(DATA_BITS, a | b));
    return [Math.floor(address / this.wordBytes), BigInt(8 * (address % this.wordBytes))];
  }

  load(op, target, address) {
    const [index, place] = this.locate(address);
    this.write(target, op === "LD" ? this.memory[index] : (this.memory[index] >> place) & 255n);
  }

  store(op, address, source) {
    const [index, place] = this.locate(address);
    if (op === "ST") this.memory[index] = this.read(source);
    else
      this.memory[index] = this.signed(
        (this.memory[index] & ~(255n << place)) | ((this.number(source) & 255n) << place),
      );
  }

  addOrSubtract(op, target, a, b) {
    const [operation, kind] = [ARITHMETIC[op.slice(0, 3)], op[3]];
    const exact =
      kind === "C" ? operation(this.unsigned(a), this.unsigned(b), this.state.SR & 1n) : operation(a, b, 0n);
    this.write(target, exact);
    if (kind === "C") this.state.SR = (this.state.SR & 2n) | BigInt(exact !== this.unsigned(exact));
    if (kind === "V" && exact !== this.signed(exact)) this.trap(OVERFLOW);
  }

  trap(cause) {
    const isHandled = cause !== 0 && this.state.SR >= 2n;
    this.state.CAUSE = BigInt(cause);
    this.state.SR &= 1n;
    if (!isHandled) return void (this.stop = cause);
    if (!this.state.TV) throw new Error("the program takes a trap before it has set TV");
    for (const line of this.program.handler) this.execute(line);
    this.state.R26 = this.state.R27 = { line: this.next };
    this.state.SR |= 2n;
  }

  execute({ label, guard, op, operands }) {
    if (label || (guard && this.read(guard.slice(1)) !== BigInt(guard[0] === "T"))) return;
    const [first, second, third] = operands;
    switch (op) {
      case "NOP":
        return;
      case "MOV":
        return this.write(first, this.read(second));
      case "LD":
      case "LDB":
        return this.load(op, first, second);
      case "ST":
      case "STB":
        return this.store(op, first, second);
      case "BT":
      case "BF":
        return this.read(first) === BigInt(op === "BT") && this.jump(this.read(second));
      case "BRA":
        return this.jump(this.read(first));
      case "BSR":
        this.write(first, { line: this.next });
        return this.jump(this.read(second));
      case "EI":
      case "DI":
        return this.write("SR", (this.state.SR & 1n) | (op === "EI" ? 2n : 0n));
      case "HALT":
        return this.trap(0);
      case "TRAP":
      case "TRAPF":
        return (!second || this.read(second) === BigInt(op === "TRAP")) && this.trap(Number(first));
      default:
        return this.compute(op, first, this.number(second), this.number(third));
    }
  }

  compute(op, target, a, b) {
    if (op in LOGIC) return this.write(target, LOGIC[op](a, b));
    if (op.slice(0, 3) in ARITHMETIC) return this.addOrSubtract(op, target, a, b);
    const relation = RELATIONS[op.slice(0, 2)];
    this.write(target, op[2] === "U" ? relation(this.unsigned(a), this.unsigned(b)) : relation(a, b));
  }
}

/**
 * What a program leaves: its `registers`, with only the Booleans that it names, its `data` and its trap's `cause`.
 * Anything that holds an address of code is undefined.
 */
export function interpret(program) {
  const machine = new Interpreter(program);
  for (let steps = 0; machine.stop === undefined; steps++) {
    if (steps === MOST_STEPS) throw new Error("the program does not end");
    machine.execute(program.lines[machine.next++]);
  }
  const plain = (value) => (typeof value === "bigint" ? value : undefined);
  const general = Array.from({ length: 31 }, (_, index) => `R${index + 1}`);
  const names = new Set([...general, "SR", ...(textOf(program).match(/B[1-7]/g) ?? [])]);
  const words = machine.memory.map(plain);
  return {
    registers: Object.fromEntries([...names].map((name) => [name, plain(machine.read(name))])),
    data: { cells: words.slice(0, program.cells.length), stack: words.slice(STACK_START / machine.wordBytes) },
    cause: machine.stop,
  };
}

/** Each way in which a run's result differs from what `interpret` gave. */
export function differences(result, { registers, data, cause }) {
  const compared = [
    ["the trap", result.trap?.cause ?? 0, cause],
    ...Object.entries(registers).map(([name, value]) => [name, result.registers[name], value]),
    ...Object.entries(data).flatMap(([name, values]) =>
      values.map((value, index) => [`${name}[${index}]`, result.data[name][index], value]),
    ),
  ];
  return compared
    .filter(([, actual, expected]) => expected !== undefined && actual !== expected)
    .map(([name, actual, expected]) => `${name} is ${actual}, not ${expected}`);
}
