import { type Bit, constant, defineModule, input, type ModuleOf, mux, output, type UInt } from "latchwork";
import { selectOneHot } from "latchwork/parts";
import { decoderOf } from "../../../shared/circuits/decoder.js";
import { signExtended } from "../../../shared/circuits/words.js";
import { widened, type Word } from "../../in-order/signals.js";
import { type Form, FORMS, MNEMONICS, opcodeOf, SP, Special } from "../isa.js";
import {
  type Commitment,
  commitmentShape,
  type Issue,
  issueShape,
  type Operation,
  operationShape,
  type Steering,
  steeringShape,
} from "./controls.js";

export type DecoderOutputs = {
  /** Register numbers, which are 0 where the instruction has none. */
  first: UInt<5>;
  second: UInt<5>;
  destination: UInt<5>;
  loadDestination: UInt<5>;
  specialSource: UInt<5>;
  specialDestination: UInt<5>;
  immediate: Word;
  /** The words from a JMP, JMPC or BR to its target. */
  distance: UInt<30>;
  returns: Bit;
  issue: Issue;
  steering: Steering;
  operation: Operation;
  commitment: Commitment;
};

export function Decoder(): ModuleOf<{ word: Word }, DecoderOutputs> {
  const ports = {
    word: input(32),
    first: output(5),
    second: output(5),
    destination: output(5),
    loadDestination: output(5),
    specialSource: output(5),
    specialDestination: output(5),
    immediate: output(32),
    distance: output(30),
    returns: output(1),
    issue: output(issueShape()),
    steering: output(steeringShape()),
    operation: output(operationShape()),
    commitment: output(commitmentShape()),
  };
  return defineModule("Decoder", ports, ({ word, ...io }) => {
    const [opcode, ra, rb, c] = [word.slice(31, 26), word.slice(25, 21), word.slice(20, 16), word.slice(15, 11)];
    const is = decoderOf(opcode, opcodeOf);
    const has = (...forms: Form[]): Bit => is(...MNEMONICS.filter((name) => forms.includes(FORMS[name])));
    const number = (value: number): UInt<5> => constant(5, value);

    const [pushes, pops] = [is("PUSH", "PUSHSR"), is("POP", "POPSR")];
    const usesStack = pushes.or(pops);
    const [extracts, inserts] = [is("EXTB", "EXTH"), is("INSB", "INSH")];
    const [hasRc, hasUnsigned, hasSigned] = [has("ra,rb,rc"), has("ra,rb,unsigned"), has("ra,rb,signed")];
    const readsRaAndRb = inserts.or(is("JMPR", "BR", "BRR", "TRAP"));
    const [setsCarry, checksOverflow] = [is("ADDU", "ADDIU", "SUBU", "SUBIU"), is("ADDS", "ADDIS", "SUBS", "SUBIS")];
    const [setsBytePointer, namesSpecial] = [is("LD", "LDD", "STD", "TS"), is("WR", "POPSR")];
    const [ifBoth, ifOne] = [is("AND", "ANDI", "OR", "ORI"), is("OR", "ORI", "XOR", "XORI")];
    const [givesShift, givesSum] = [is("SHD", "SRA"), setsCarry.or(checksOverflow, is("RD"))];
    const computesRa = givesSum.or(givesShift, ifBoth, ifOne, extracts, inserts, is("NOT", "LDH"));
    const [readsNamedSpecial, readsBytePointer] = [is("RD", "PUSHSR", "RTU"), extracts.or(inserts).and(c.msb().not())];

    io.first.assign(
      selectOneHot([
        [hasRc.or(hasUnsigned, hasSigned, extracts, is("NOT")), rb],
        [readsRaAndRb.or(is("LDH", "WR")), ra],
        [usesStack, number(SP)],
      ]),
    );
    io.second.assign(
      selectOneHot([
        [hasRc, c],
        [readsRaAndRb, rb],
        [is("STD", "PUSH"), ra],
      ]),
    );
    io.destination.assign(
      selectOneHot([
        [computesRa, ra],
        [usesStack, number(SP)],
      ]),
    );
    io.loadDestination.assign(mux(is("LD", "LDD", "TS", "POP"), ra, 0));
    // The carry is register 0, so it needs no row in either.
    io.specialSource.assign(
      selectOneHot([
        [readsNamedSpecial, rb],
        [readsBytePointer, number(Special.bytePointer)],
        [is("SHD"), number(Special.shiftCount)],
        [is("BRR"), number(Special.branch)],
      ]),
    );
    io.specialDestination.assign(
      selectOneHot([
        [namesSpecial, rb],
        [setsBytePointer, number(Special.bytePointer)],
      ]),
    );

    const extendsSign = hasSigned.or(has("ra,sr,signed"));
    const extended = widened(word.slice(15, 0), extendsSign);
    io.immediate.assign(mux(usesStack, constant(32, 4), extended));
    const [short, long] = [word.slice(10, 2), word.slice(24, 2)].map((words: UInt) => signExtended(words, 30));
    const isLong = has("label");
    io.distance.assign(mux(isLong, long, short));
    io.returns.assign(is("RTU"));

    io.issue.assign({
      readsSpecial: readsNamedSpecial.or(readsBytePointer, is("SHD", "BRR", "JMPC")),
      addsToSpecial: is("RD"),
      usesImmediate: extendsSign.or(hasUnsigned, usesStack, is("LDH")),
      storesSpecial: is("PUSHSR"),
      shiftsBySecond: is("SRA"),
      namesPart: extracts.or(inserts).and(c.msb()),
      isTestAndSet: is("TS"),
      hasDelaySlot: mux(isLong, word.bit(25), c.msb()),
    });
    io.steering.assign({
      jumps: is("JMP", "JMPR"),
      jumpsOnCarry: is("JMPC"),
      branches: is("BR", "BRR"),
      isIndirect: is("JMPR"),
      addsBranchRegister: is("BRR"),
      isTrap: is("TRAP"),
    });
    io.operation.assign({
      subtracts: pushes.or(is("SUBU", "SUBIU", "SUBS", "SUBIS")),
      givesSum: givesSum.or(usesStack),
      givesShift,
      givesUpper: is("LDH"),
      extracts,
      inserts,
      ifBoth,
      ifOne,
      ifNeither: is("NOT"),
      shiftsSign: is("SRA"),
      isHalf: is("EXTH", "INSH"),
      setsCarry,
      setsBytePointer,
      pops,
      checksOverflow,
      checksAddress: is("LDD", "STD").and(word.bit(15).not()),
    });
    const isSegment = rb.ge(Special.codeSegments).and(rb.lt(Special.dataSegments + 4));
    io.commitment.assign({
      loads: pops.or(is("LD", "LDD", "TS")),
      stores: pushes.or(is("STD", "TS")),
      writesSpecial: namesSpecial.or(setsCarry, setsBytePointer),
      loadsSpecial: is("POPSR"),
      leavesException: is("RTU").and(rb.eq(Special.lastReturn)),
      isPrivileged: is("RTU").or(namesSpecial.and(rb.msb().or(isSegment))),
      isIllegal: opcode.eq(0).or(opcode.gt(MNEMONICS.length)),
    });
  });
}
