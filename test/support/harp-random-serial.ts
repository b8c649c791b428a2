import { Random } from "latchwork";
import { DATA_BITS } from "./harp-serial.js";

// Random values live in R1 to R5. The other registers each have one use, which keeps a program within its data and finite.
const JUMP = "R6";
const LOCAL_POINTER = "R7";
const POINTERS = ["R8", "R9"];
const OLD_SP = "R10";
const FIRST_COUNTER = 11;
const CHECKSUM = "R25";
/** Each recursive call and each backward jump spends one. */
const FUEL = "R28";

const CELLS = 8;
const TABLE_ENTRIES = 4;
const MOST_TABLES = 4;
const DEEPEST = 3;
const USUAL_SHIFTS = [1, 2, 4, -1, -2, -3, -4];
const ALL_SHIFTS = [...USUAL_SHIFTS, 3, 8, -5, -6, -8];
const COMPARISONS = ["EQ", "NE", "GTS", "GES", "LTS", "LES", "GTU", "GEU", "LTU", "LEU"];

const line = (op, ...operands) => ({ op, operands });
const under = (guard, instruction) => ({ ...instruction, guard });
const numbered = (prefix, count) => Array.from({ length: count }, (_, index) => `${prefix}${index + 1}`);

/** Each method that makes code gives a list of lines, which is only ever entered at its top or at a `landing`. */
class Generator {
  tables = [];
  labels = 0;

  constructor(seed, { width, slots }) {
    const random = (this.random = new Random(seed));
    this.width = width;
    this.word = BigInt(width / 8);
    this.hasLongLiterals = slots > 1;
    this.registers = numbered("R", random.pick([2, 3, 3, 5]));
    this.booleans = numbered("B", random.pick([1, 2, 2, 3, 4, 6, 7, 7]));
    this.procedures = numbered("procedure", random.pick([0, 0, 1, 2, 3]));
    this.guardRate = random.pick([0, 0.15, 0.3, 0.6]);
    this.memoryWeight = random.pick([0, 2, 8]);
    this.controlRate = random.pick([0.15, 0.3, 0.5]);
    this.hasHandler = random.chance(0.15);
    this.trapWeight = this.hasHandler ? 3 : random.pick([0, 0, 0, 0.3]);
  }

  oneOf(...choices) {
    let left = (this.random.below(1000) / 1000) * choices.reduce((sum, [weight]) => sum + weight, 0);
    return choices.find(([weight]) => (left -= weight) < 0)[1]();
  }

  some = (least, most, make) => Array.from({ length: least + this.random.below(most - least + 1) }, make).flat();
  below = (limit) => BigInt(this.random.below(Number(limit)));
  register = () => (this.random.chance(0.05) ? "R0" : this.random.pick(this.registers));
  boolean = () => (this.random.chance(0.03) ? "B0" : this.random.pick(this.booleans));
  guard = () => this.random.pick(["T", "F"]) + this.boolean();
  perhapsGuarded = (instruction) =>
    this.random.chance(this.guardRate) ? under(this.guard(), instruction) : instruction;
  newLabel = () => `label${++this.labels}`;
  branch = (target) => this.perhapsGuarded(line(this.random.pick(["BT", "BF"]), this.boolean(), { target }));

  value(bits) {
    const top = 1n << BigInt(bits - 1);
    const any = BigInt.asIntN(bits, this.random.bits(bits));
    return this.random.pick([any, any, any, this.below(9) - 4n, top - 1n, -top]);
  }

  secondSource() {
    return this.oneOf(
      [5, this.register],
      [2, () => this.below(9) - 4n],
      [1, () => this.value(11)],
      [this.hasLongLiterals ? 1 : 0, () => this.value(Math.min(this.width, 32))],
    );
  }

  arithmetic(ops) {
    const second = this.secondSource();
    const shifts = typeof second === "string" ? ALL_SHIFTS : this.hasLongLiterals && USUAL_SHIFTS;
    const first =
      shifts && this.random.chance(0.25) ? { shifted: this.register(), by: this.random.pick(shifts) } : this.register();
    return line(this.random.pick(ops), this.register(), first, second);
  }

  comparison = () => line(this.random.pick(COMPARISONS), this.boolean(), this.register(), this.secondSource());

  /** An offset into the first few words, sometimes not at the start of one. */
  offset = (words) => this.word * this.below(words) + (this.random.chance(0.3) ? this.below(this.word) : 0n);

  /** Return addresses are in the second of every four words of the stack, so locals are the third and fourth. */
  address() {
    const pointer = () => this.random.pick(POINTERS);
    const beyondMemory = () => (this.hasLongLiterals ? this.random.pick([-1n, 1n, 3n]) : -1n) << BigInt(DATA_BITS);
    return this.oneOf(
      [3, () => ({ base: "R0", offset: this.offset(CELLS) })],
      [3, () => ({ base: pointer(), offset: this.offset(CELLS) })],
      [1, () => ({ base: this.random.pick([pointer(), "R0"]), offset: pointer() })],
      [1, () => ({ base: this.random.pick([pointer(), "R0"]), offset: beyondMemory() + this.offset(CELLS) })],
      [3, () => ({ base: "GP", offset: this.offset(CELLS / 2) })],
      [3, () => ({ base: "SP", offset: 2n * this.word + this.offset(2) })],
      [1, () => ({ base: LOCAL_POINTER, offset: this.offset(2) })],
    );
  }

  access(address = this.address()) {
    return this.oneOf(
      [4, () => line(this.random.pick(["LD", "LD", "LDB"]), this.register(), address)],
      [4, () => line(this.random.pick(["ST", "ST", "STB"]), address, this.register())],
      [2, () => line("LD", this.boolean(), address)],
      [1, () => line("ST", address, this.boolean())],
    );
  }

  alignGlobalPointer = () => line("AND", "GP", this.register(), 4n * this.word);

  movePointer() {
    return this.random.pick([
      line("AND", this.random.pick(POINTERS), this.register(), BigInt(CELLS) * this.word - 1n),
      line("OR", LOCAL_POINTER, "SP", 2n * this.word),
      this.alignGlobalPointer(),
    ]);
  }

  trapping() {
    const cause = 1n + this.below(254);
    return this.oneOf(
      [4, () => this.arithmetic(["ADDV", "SUBV"])],
      [4, () => line(this.random.pick(["TRAP", "TRAPF"]), cause, this.boolean())],
      [1, () => line("TRAP", cause)],
      [1, () => line("MOV", this.register(), "CAUSE")],
      [this.hasHandler ? 1 : 0, () => this.random.pick([line("EI"), line("DI"), line("MOV", "SR", this.register())])],
    );
  }

  instruction() {
    const booleanOp = () => this.random.pick(["AND", "OR", "EQ", "NE", "GT", "LT", "LE", "GE"]);
    const chosen = this.oneOf(
      [6, () => this.arithmetic(["ADD", "ADD", "SUB", "SUB", "EOR", "EOR", "AND", "OR", "BIC"])],
      [1, () => line("MOV", this.register(), this.secondSource())],
      [1.5, () => this.arithmetic(["ADDC", "SUBC"])],
      [0.3, () => line("MOV", this.register(), "SR")],
      [0.2, () => line("MOV", "SR", this.below(2) + (this.hasHandler ? 2n : 0n))],
      [4, this.comparison],
      [1.5, () => line(booleanOp(), this.boolean(), this.boolean(), this.boolean())],
      // Otherwise most wrong values would be overwritten before the end.
      [2, () => line("ADD", CHECKSUM, CHECKSUM, this.register())],
      [0.1, () => line("NOP")],
      [this.memoryWeight, () => this.access()],
      [this.memoryWeight / 4, () => this.movePointer()],
      [this.trapWeight, () => this.trapping()],
    );
    const [target] = chosen.operands;
    const overwritesGuard = this.booleans.includes(target) && this.random.chance(this.guardRate / 2);
    return overwritesGuard ? under(this.random.pick(["T", "F"]) + target, chosen) : this.perhapsGuarded(chosen);
  }

  /** Different offsets reach one word here, since GP moves between them, or is called R29 and so promises nothing. */
  unalignedGlobalPointer() {
    const reference = () =>
      this.random.pick([
        { base: "GP", offset: 0n },
        { base: "R29", offset: this.offset(4) },
      ]);
    const aligned = () => this.access({ base: "GP", offset: this.offset(4) });
    return [
      aligned(),
      line("MOV", this.random.pick(["GP", "R29"]), this.word * this.below(4)),
      ...this.some(1, 3, () => this.perhapsGuarded(this.access(reference()))),
      line("MOV", "GP", 0n),
      aligned(),
    ];
  }

  test = () => this.some(0, 1, this.comparison);

  conditional(scope) {
    const [otherwise, end] = [this.newLabel(), this.newLabel()];
    const start = [...this.test(), this.branch(otherwise), ...this.block(scope)];
    if (this.random.chance(0.4)) return [...start, { label: otherwise }];
    return [...start, line("BRA", { target: end }), { label: otherwise }, ...this.block(scope), { label: end }];
  }

  /** Counts down, and acts if the count is still above 0, or if not. Nothing else can change the Boolean in between. */
  countDown(counter, act) {
    const [flag, isInverted] = [this.random.pick(this.booleans), this.random.chance(0.5)];
    const [whileLeft, whenSpent] = isInverted ? ["F", "T"] : ["T", "F"];
    return [
      line("SUB", counter, counter, 1n),
      line(isInverted ? "LES" : "GTS", flag, counter, 0n),
      ...this.some(0, 1, () => this.perhapsGuarded(this.arithmetic(["ADD", "EOR"]))),
      act(whileLeft + flag, whenSpent + flag),
    ];
  }

  branchIf(guard, target) {
    return this.random.chance(0.7)
      ? line(`B${guard[0]}`, guard.slice(1), { target })
      : under(guard, line("BRA", { target }));
  }

  loop(scope) {
    const [top, end] = [this.newLabel(), this.newLabel()];
    const counter = `R${FIRST_COUNTER + DEEPEST * scope.procedure + scope.depth - 1}`;
    const start = [line("MOV", counter, 1n + this.below(4)), { label: top }];
    const body = this.block({ ...scope, exit: end });
    if (this.random.chance(0.7))
      return [...start, ...body, ...this.countDown(counter, (left) => this.branchIf(left, top)), { label: end }];
    const exit = this.countDown(counter, (_, spent) => this.branchIf(spent, end));
    return [...start, ...exit, ...body, line("BRA", { target: top }), { label: end }];
  }

  jumpTable(scope) {
    const [cases, end] = [this.some(2, 3, this.newLabel), this.newLabel()];
    const offset = this.word * BigInt(CELLS + this.tables.length);
    this.tables.push(...this.some(TABLE_ENTRIES, TABLE_ENTRIES, () => this.random.pick([...cases, end])));
    const leave = () => this.some(0, 1, () => line("BRA", { target: end }));
    return [
      line("AND", JUMP, this.register(), BigInt(TABLE_ENTRIES - 1) * this.word),
      line("LD", JUMP, { base: JUMP, offset }),
      this.perhapsGuarded(line("MOV", "PC", JUMP)),
      ...cases.flatMap((label) => [{ label }, ...this.block(scope), ...leave()]),
      { label: end },
    ];
  }

  /** Goes to a label that a later `landing` will place, perhaps inside another loop or branch. */
  forwardJump({ ahead }) {
    if (ahead.length === 0 || this.random.chance(0.6)) ahead.push(this.newLabel());
    const target = this.random.pick(ahead);
    return this.oneOf(
      [6, () => [...this.test(), this.branch(target)]],
      [2, () => [under(this.guard(), line("BRA", { target }))]],
      [1, () => [under(this.guard(), line("MOV", "PC", { addressOf: target }))]],
      [1, () => [line("MOV", JUMP, { addressOf: target }), under(this.guard(), line("MOV", "PC", JUMP))]],
    );
  }

  landing({ ahead, behind }) {
    behind.push(ahead.shift() ?? this.newLabel());
    return [{ label: behind.at(-1) }];
  }

  call(target) {
    if (this.random.chance(0.85)) return [this.perhapsGuarded(line("BSR", "RA", { target }))];
    const back = this.newLabel();
    return [line("MOV", "RA", { addressOf: back }), this.branch(target), { label: back }];
  }

  statement(scope) {
    const { procedure, depth, exit, behind } = scope;
    if (!this.random.chance(this.controlRate)) return [this.instruction()];
    const [inner, nests] = [{ ...scope, depth: depth + 1 }, depth < DEEPEST ? 1 / (depth + 1) : 0];
    const [own, callees] = [this.procedures[procedure - 1], this.procedures.slice(procedure)];
    return this.oneOf(
      [8 * nests, () => this.conditional(inner)],
      [4 * nests, () => this.loop(inner)],
      [this.tables.length < MOST_TABLES * TABLE_ENTRIES ? nests : 0, () => this.jumpTable(inner)],
      [3, () => this.forwardJump(scope)],
      [3, () => this.landing(scope)],
      [exit ? 3 : 0, () => [...this.test(), this.branch(exit)]],
      [behind.length > 0 ? 1 : 0, () => this.countDown(FUEL, (left) => this.branchIf(left, this.random.pick(behind)))],
      [callees.length > 0 ? 4 : 0, () => this.call(this.random.pick(callees))],
      [own ? 2 : 0, () => this.countDown(FUEL, (left) => under(left, line("BSR", "RA", { target: own })))],
      [this.memoryWeight / 8, () => this.unalignedGlobalPointer()],
      [0.3, () => [...this.test(), under(this.guard(), line("HALT"))]],
    );
  }

  block = (scope) => this.some(0, 4, () => this.statement(scope));

  body(procedure, least, most) {
    const scope = { procedure, depth: 0, ahead: [], behind: [] };
    return [...this.some(least, most, () => this.statement(scope)), ...scope.ahead.map((label) => ({ label }))];
  }

  procedure(label, index) {
    const body = this.body(index + 1, 1, 5);
    const leave = line("MOV", "PC", "RA");
    const start = [{ label }, ...this.some(0, 1, () => under(this.guard(), leave))];
    if (!body.some(({ operands }) => operands?.[0] === "RA") && this.random.chance(0.7))
      return [...start, ...body, leave];
    const size = this.word * this.random.pick([4n, 8n]);
    const [oldSp, link] = [0n, this.word].map((offset) => ({ base: "SP", offset }));
    return [
      ...start,
      line("MOV", OLD_SP, "SP"),
      line("SUB", "SP", "SP", size),
      line("BIC", "SP", "SP", size - 1n),
      line("ST", oldSp, OLD_SP),
      line("ST", link, "RA"),
      ...body,
      line("LD", "RA", link),
      line("LD", "SP", oldSp),
      leave,
    ];
  }

  /** It reads and changes the program's values, so it shows up any instruction that has crossed a trap. */
  handler() {
    return [
      line("MOV", "R26", "CAUSE"),
      line("ADD", CHECKSUM, { shifted: CHECKSUM, by: 1 }, "R26"),
      ...this.registers.map((register) => line("ADD", CHECKSUM, CHECKSUM, register)),
      ...this.some(0, 2, () => this.perhapsGuarded(this.arithmetic(["ADD", "EOR", "ADDC"]))),
      ...this.some(0, 1, this.comparison),
      ...this.some(0, 1, () => line("ST", { base: "R0", offset: this.offset(CELLS) }, CHECKSUM)),
    ];
  }

  program() {
    const cell = (index) => ({ base: "R0", offset: this.word * BigInt(index) });
    const lines = [
      line("MOV", "SP", 2n ** BigInt(DATA_BITS) - 4n * this.word),
      line("MOV", FUEL, 2n + this.below(4)),
      ...(this.hasHandler ? [line("MOV", "TV", { addressOf: "handler" }), line("EI")] : []),
      ...this.registers.map((register, index) => line("LD", register, cell(index))),
      ...this.booleans.map((boolean, index) => line("LD", boolean, cell(CELLS - 1 - index))),
      ...this.body(0, 4, 16),
      line("HALT"),
      ...this.procedures.flatMap((label, index) => this.procedure(label, index)),
    ];
    const cells = this.some(CELLS, CELLS, () => this.value(this.width));
    return {
      width: this.width,
      cells,
      tables: this.tables,
      lines,
      handler: this.hasHandler ? this.handler() : undefined,
    };
  }
}

/** A serial program that ends, dense with dependences, for a machine of this `width` and these `slots`. */
export const randomSerialProgram = (seed, machine) => new Generator(seed, machine).program();
