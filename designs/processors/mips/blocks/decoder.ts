import { type Bit, concat, constant, defineModule, input, type ModuleOf, mux, output, type UInt } from "latchwork";
import { anyHigh, prefixAdder, selectOneHot } from "latchwork/parts";
import { signExtended } from "../../../shared/circuits/words.js";
import type { Word, WordAddress } from "../../in-order/signals.js";
import { ENCODINGS, type Form, formOf, type Mnemonic, MNEMONICS, RA, TRANSFERS, V0 } from "../isa.js";
import {
  type Access,
  accessShape,
  type Condition,
  conditionShape,
  type Operation,
  operationShape,
} from "./controls.js";

export type DecoderOutputs = {
  /** Register numbers, which are 0 where the instruction has none. */
  first: UInt<5>;
  second: UInt<5>;
  destination: UInt<5>;
  operation: Operation;
  access: Access;
  condition: Condition;
  isBranch: Bit;
  isJump: Bit;
  /** Where a branch, `j` or `jal` goes. */
  target: WordAddress;
};

export function Decoder(): ModuleOf<{ word: Word; pc: WordAddress; inSlot: Bit }, DecoderOutputs> {
  const ports = {
    word: input(32),
    pc: input(30),
    inSlot: input(1),
    first: output(5),
    second: output(5),
    destination: output(5),
    operation: output(operationShape()),
    access: output(accessShape()),
    condition: output(conditionShape()),
    isBranch: output(1),
    isJump: output(1),
    target: output(30),
  };
  return defineModule("Decoder", ports, (io) => {
    const { word } = io;
    const [opcode, rs, rt, rd] = [word.slice(31, 26), word.slice(25, 21), word.slice(20, 16), word.slice(15, 11)];
    const immediate = word.slice(15, 0);
    const [isSpecial, isRegimm, mayTransfer] = [opcode.eq(0), opcode.eq(1), io.inSlot.not()];
    const lineOf = (name: Mnemonic): Bit => {
      const [form, major, minor]: readonly [Form, number, number?] = ENCODINGS[name];
      let line: Bit;
      if (minor === undefined) line = opcode.eq(major);
      else line = major === 0 ? isSpecial.and(word.slice(5, 0).eq(minor)) : isRegimm.and(rt.eq(minor));
      return TRANSFERS.includes(form) ? line.and(mayTransfer) : line;
    };
    const lines = new Map(MNEMONICS.map((name) => [name, lineOf(name)]));
    const is = (...names: Mnemonic[]): Bit => anyHigh(names.map((name) => lines.get(name)!));
    const forms = new Map(
      [...new Set(MNEMONICS.map(formOf))].map((form) => [
        form,
        is(...MNEMONICS.filter((name) => formOf(name) === form)),
      ]),
    );
    const has = (...wanted: Form[]): Bit => anyHigh(wanted.map((form) => forms.get(form)!));

    const extendsSign = has("rt,rs,signed", "load", "store");
    const usesImmediate = extendsSign.or(has("rt,rs,unsigned"));
    const [isBranch, isIndirect] = [has("rs,rt,label", "rs,label"), has("rs", "rd,rs")];
    const isJump = isIndirect.or(has("label"));
    const linksToRa = is("jal", "bltzal", "bgezal");
    const shifts = has("rd,rt,sa", "rd,rt,rs");
    io.first.assign(
      selectOneHot([
        [usesImmediate.or(isBranch, isIndirect, has("rd,rs,rt", "rd,rt,rs")), rs],
        [is("syscall"), constant(5, V0)],
      ]),
    );
    io.second.assign(mux(shifts.or(has("rd,rs,rt", "store", "rs,rt,label")), rt, 0));
    io.destination.assign(
      selectOneHot([
        [shifts.or(has("rd,rs,rt", "rd,rs")), rd],
        [has("rt,rs,signed", "rt,rs,unsigned", "rt,unsigned", "load"), rt],
        [linksToRa, constant(5, RA)],
      ]),
    );
    io.operation.assign({
      immediate,
      usesImmediate,
      extendsSign,
      subtracts: is("sub", "subu", "slt", "sltu", "slti", "sltiu"),
      givesSum: is("add", "addu", "addi", "addiu", "sub", "subu").or(has("load", "store")),
      givesLess: is("slt", "slti"),
      givesBelow: is("sltu", "sltiu"),
      givesShift: shifts,
      givesUpper: is("lui"),
      givesLink: linksToRa.or(is("jalr")),
      ifBoth: is("and", "andi", "or", "ori"),
      ifOne: is("or", "ori", "xor", "xori"),
      ifNeither: is("nor"),
      shiftsLeft: is("sll", "sllv"),
      shiftsSign: is("sra", "srav"),
      shiftsByRegister: has("rd,rt,rs"),
      trapsOnOverflow: is("add", "addi", "sub"),
      isReserved: has(...forms.keys()).not(),
      isBreak: is("break"),
      isSyscall: is("syscall"),
    });
    io.access.assign({
      loads: has("load"),
      stores: has("store"),
      size: { isByte: is("lb", "lbu", "sb"), isHalf: is("lh", "lhu", "sh"), isSigned: is("lb", "lh") },
    });
    io.condition.assign({
      ifEqual: isJump.or(is("beq", "blez", "bgez", "bgezal")),
      ifNegative: isJump.or(is("bne", "blez", "bltz", "bltzal")),
      ifPositive: isJump.or(is("bne", "bgtz", "bgez", "bgezal")),
      isIndirect,
    });
    io.isBranch.assign(isBranch);
    io.isJump.assign(isJump);
    // Both count from the delay slot.
    const region = io.pc.slice(29, 26).add(io.pc.slice(25, 0).all().extend(4));
    const offset = signExtended(immediate, 30);
    io.target.assign(
      mux(isBranch, prefixAdder(io.pc, offset, { carryIn: constant(1, 1) }).sum, concat(region, word.slice(25, 0))),
    );
  });
}
