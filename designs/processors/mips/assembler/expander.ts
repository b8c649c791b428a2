import { type Assembly, LatchworkError, type Operand, type Statement } from "latchwork";
import { alignedCodeAddress } from "../../../shared/assemblers/code-addresses.js";
import { earlyValue, fitsSigned, numberWithin, signedWord } from "../../../shared/assemblers/operands.js";
import type { PendingWord } from "../../in-order/assembler.js";
import { AT, encode, type Fields, type Form, formOf, type Mnemonic, RA } from "../isa.js";
import { addressParts, register, registerNumber } from "./operands.js";

/** Each operation on two registers, and the same on a register and a number. */
const WITH_IMMEDIATE: Partial<Record<Mnemonic, Mnemonic>> = {
  add: "addi",
  addu: "addiu",
  sub: "addi",
  subu: "addiu",
  slt: "slti",
  sltu: "sltiu",
  and: "andi",
  or: "ori",
  xor: "xori",
};

const EXAMPLES: Readonly<Record<Form, string>> = {
  "rd,rs,rt": "$t0, $t1, $t2",
  "rd,rt,sa": "$t0, $t1, 2",
  "rd,rt,rs": "$t0, $t1, $t2",
  "rt,rs,signed": "$t0, $t1, 4",
  "rt,rs,unsigned": "$t0, $t1, 4",
  "rt,unsigned": "$t0, 0x1234",
  load: "$t0, 4($t1)",
  store: "$t0, 4($t1)",
  "rs,rt,label": "$t0, $t1, label",
  "rs,label": "$t0, label",
  label: "label",
  rs: "$ra",
  "rd,rs": "$t0",
  code: "",
};

const isSignedHalf = (value: number | undefined): value is number => value !== undefined && fitsSigned(value, 16);
const isUnsignedHalf = (value: number | undefined): value is number => value !== undefined && value >>> 16 === 0;

/** Turns one statement into words. A number that does not fit its field goes through `$at`. */
export class Expander {
  readonly words: PendingWord[] = [];
  usesAt: boolean = false;

  constructor(
    private readonly assembly: Assembly,
    private readonly statement: Statement,
  ) {}

  emit(name: Mnemonic, fields: Partial<Fields> | ((address: number) => Partial<Fields>)): void {
    this.words.push((address) => encode(name, typeof fields === "function" ? fields(address) : fields));
  }

  /** The operands, which must be as many as in the example. */
  operands(example: string): readonly Operand[] {
    const mnemonic = this.statement.mnemonic.toLowerCase();
    const count = example === "" ? 0 : example.split(",").length;
    this.assembly.expect({ ...this.statement, mnemonic }, count, `${mnemonic} ${example}`.trim());
    return this.statement.operands;
  }

  /** Three operands, of which the first may stand for the second too. */
  threeOperands(example: string): readonly Operand[] {
    const { operands } = this.statement;
    return operands.length === 2 ? [operands[0], ...operands] : this.operands(example);
  }

  instruction(name: Mnemonic): void {
    const { assembly, statement } = this;
    const form = formOf(name);
    const example = EXAMPLES[form];
    if (form === "rd,rt,sa" || form === "rd,rt,rs") return this.shift(name, this.threeOperands(example));
    if (form === "rd,rs,rt" || form.startsWith("rt,rs")) {
      const [target, first, second] = this.threeOperands(example);
      if (form !== "rd,rs,rt" && registerNumber(second) !== undefined)
        throw new LatchworkError(`a number is needed here, not the register ${second.name}`, undefined, second.at);
      const onRegisters = Object.entries(WITH_IMMEDIATE).find(([, immediate]) => immediate === name)?.[0];
      return this.operate((onRegisters as Mnemonic | undefined) ?? name, register(target), register(first), second);
    }
    if (form === "code" && statement.operands.length === 1) {
      const [most, place] = name === "break" ? [1023, 16] : [2 ** 20 - 1, 6];
      return this.emit(name, () => ({
        target: numberWithin(assembly, statement.operands[0], [0, most], "a code") << place,
      }));
    }
    if (name === "jalr" && statement.operands.length === 2)
      return this.emit(name, { rd: register(statement.operands[0]), rs: register(statement.operands[1]) });

    const [first, second, third] = this.operands(example);
    if (form === "code") this.emit(name, {});
    else if (form === "load" || form === "store") this.access(name, register(first), second);
    else if (form === "rs,rt,label") this.branch(name, register(first), this.inRegister(second), third);
    else if (form === "rs,label") this.branch(name, register(first), 0, second);
    else if (form === "rt,unsigned")
      this.emit(name, () => ({
        rt: register(first),
        immediate: numberWithin(assembly, second, [0, 0xffff], "an unsigned immediate"),
      }));
    else if (form === "label" && !(first.name?.startsWith("$") && registerNumber(first) !== undefined))
      this.emit(name, () => ({ target: this.jumpTarget(first) }));
    else if (name === "j" || name === "jr") this.emit("jr", { rs: register(first) });
    else this.emit("jalr", { rd: RA, rs: register(first) });
  }

  /** An operation on two registers, whose second operand may be a number. */
  operate(name: Mnemonic, rd: number, rs: number, second: Operand): void {
    const other = WITH_IMMEDIATE[name];
    if (other && registerNumber(second) === undefined) {
      const value = earlyValue(this.assembly, second);
      const immediate = value !== undefined && name.startsWith("sub") ? -value : value;
      const fits = formOf(other) === "rt,rs,signed" ? isSignedHalf : isUnsignedHalf;
      if (fits(immediate)) return this.emit(other, { rt: rd, rs, immediate });
    }
    this.emit(name, { rd, rs, rt: this.inRegister(second, rs) });
  }

  /** A register that holds the operand. `needed` is one that must not be overwritten on the way. */
  inRegister(operand: Operand, needed: number | undefined = registerNumber(this.statement.operands[0])): number {
    const index = registerNumber(operand);
    if (index !== undefined) return index;
    if (earlyValue(this.assembly, operand) === 0) return 0;
    this.claimAt(operand, needed);
    this.loadNumber(AT, operand);
    return AT;
  }

  loadNumber(rt: number, operand: Operand): void {
    const early = earlyValue(this.assembly, operand);
    if (isSignedHalf(early)) return this.emit("addiu", { rt, immediate: early });
    if (isUnsignedHalf(early)) return this.emit("ori", { rt, immediate: early });
    this.emit("lui", () => ({ rt, immediate: signedWord(this.assembly, operand) >>> 16 }));
    if (early === undefined || (early & 0xffff) !== 0)
      this.emit("ori", () => ({ rt, rs: rt, immediate: signedWord(this.assembly, operand) }));
  }

  branch(name: Mnemonic, rs: number, rt: number, label: Operand): void {
    this.emit(name, (address) => {
      const immediate = (alignedCodeAddress(this.assembly, label) - address - 4) / 4;
      if (isSignedHalf(immediate)) return { rs, rt, immediate };
      throw new LatchworkError("this is too far for a branch", "Branch round a j instead.", label.at);
    });
  }

  private jumpTarget(label: Operand): number {
    const address = alignedCodeAddress(this.assembly, label);
    if (address >>> 28 === 0) return address / 4;
    throw new LatchworkError("this is too far for a jump", "Use jr.", label.at);
  }

  private shift(name: Mnemonic, [target, source, amount]: readonly Operand[]): void {
    const [rd, rt] = [register(target), register(source)];
    if (name.endsWith("v") || registerNumber(amount) !== undefined)
      this.emit(`${name.slice(0, 3)}v` as Mnemonic, { rd, rt, rs: register(amount) });
    else this.emit(name, () => ({ rd, rt, sa: numberWithin(this.assembly, amount, [0, 31], "a shift") }));
  }

  private access(name: Mnemonic, rt: number, address: Operand): void {
    const { base, offset } = addressParts(address);
    const early = offset ? earlyValue(this.assembly, offset) : 0;
    if (isSignedHalf(early)) return this.emit(name, { rt, rs: base, immediate: early });
    const scratch = formOf(name) === "load" && rt !== 0 && rt !== base ? rt : AT;
    if (scratch === AT) this.claimAt(address, base, formOf(name) === "store" ? rt : undefined);
    // The low half is signed, so the high half is rounded.
    this.emit("lui", () => ({ rt: scratch, immediate: (signedWord(this.assembly, offset!) + 0x8000) >>> 16 }));
    if (base !== 0) this.emit("addu", { rd: scratch, rs: scratch, rt: base });
    this.emit(name, () => ({ rt, rs: scratch, immediate: signedWord(this.assembly, offset!) }));
  }

  private claimAt({ at }: Operand, ...needed: (number | undefined)[]): void {
    this.usesAt = true;
    if (needed.includes(AT))
      throw new LatchworkError(
        "this number has to go through $at, which is register 1 and is an operand too",
        "Put the number in another register with li.",
        at,
      );
  }
}
