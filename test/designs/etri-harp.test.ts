import { describe, expect, test } from "vitest";
import { etriHarp } from "../../designs/processors/etri-harp/index.js";
import { MNEMONICS } from "../../designs/processors/etri-harp/isa.js";
import { errorFrom } from "../support/helpers.js";
import { examplesIn, watchGates, withoutPlaces } from "../support/in-order.js";

const EXAMPLES = examplesIn("etri-harp");
const parameters = { codeBits: 9, dataBits: 13 };
const assembled = (text) => etriHarp.assemble(text.replaceAll(" / ", "\n"), { file: "p.s", parameters });
const ran = (text) => etriHarp.run(assembled(text), { gates: true });
const example = (name) => etriHarp.run(etriHarp.assembleFile(EXAMPLES[name], { parameters }), { gates: true });
const signed = (values) => Object.fromEntries(Object.entries(values).map(([name, value]) => [name, BigInt(value | 0)]));

const WORD_AT_0X1000 = "LI R9,0x11223344 / STD R9,R0,0x1000";
/** Each of the vectors 1 to 5 leads to `handler`. */
const VECTORS = `JMP start / ${"JMP handler / ".repeat(5)}`;

describe("on the gates", () => {
  test.each([
    ["the paper's long constant", "ADDIU R1,R0,0x5678 / LDH R1,0x1234", { R1: 0x12345678 }],
    ["a carry, and JMPC", "LI R1,-1 / LI R2,1 / ADDU R3,R1,R2 / JMPC L / LI R4,1 / L:", { R3: 0, SR0: 1, R4: 0 }],
    ["a borrow", "SUBIU R1,R0,1 / RD R2,CARRY / SUBIU R3,R1,1 / JMPC L / LI R4,1 / L:", { R1: -1, R2: 1, R4: 1 }],
    ["a rotation", "LI R1,0x12345678 / WR R0,SR2,8 / SHD R2,R1,R1", { R2: 0x78123456 }],
    ["two shifts", "LI R1,-16 / LI R2,34 / WR R0,SR2,36 / SHD R3,R2,R1 / SRA R4,R1,R2", { R3: 0x2fffffff, R4: -4 }],
    ["the byte pointer", `${WORD_AT_0X1000} / LDD R1,R0,0x1001 / EXTB R2,R1,BP`, { R1: 0x11223344, SR1: 1, R2: 0x22 }],
    [
      "parts of a word",
      `${WORD_AT_0X1000} / LDD R1,R0,0x1002 / EXTH R2,R1 / EXTH R3,R1,0 / INSB R9,R1,0 / INSH R1,R3`,
      { R2: 0x3344, R3: 0x1122, R9: 0x44223344, R1: 0x11221122 },
    ],
    ["test and set", "LI R1,8 / TS R2,R1,R0 / TS R3,R0,R1", { R2: 0, R3: 1 }],
    ["the stack", "LI SP,64 / LI R1,5 / PUSH R1 / PUSHSR PC / POPSR SR3 / POP R2", { R31: 64, SR3: 12, R2: 5 }],
    ["a call", "RD R1,PC,8 / JMP f / HALT / f: LI R2,3 / JMPR R1,R0", { R1: 8, R2: 3 }],
    ["a far branch", "WR R0,SR3,8 / BRR R0,R0,GEU / LI R1,1 / LI R2,1", { R1: 0, R2: 1 }],
    ["the delay bit", "JMP.D A / LI R1,1 / A: JMP B / LI R2,1 / B: BR R0,R0,NE,A / LI R3,1", { R1: 1, R2: 0, R3: 1 }],
    ["an overflow with OT clear", "WR R0,SSW / LI R1,0x7fffffff / ADDIS R1,R1,1", { R1: 0x80000000 }],
    ["a negative displacement", "LI R1,8 / STD R1,R1,-4 / LDD R2,R0,4", { R2: 8 }],
    [
      "the timer",
      "RD R1,TIMER1 / NOP / RD R2,TIMER1 / WR R0,TIMER1,-1 / NOP / RD R3,PSW / RD R4,TIMER2",
      { R1: 1, R2: 3, R4: 1 },
    ],
  ])("%s", (_, text, registers) => {
    expect(ran(text)).toMatchObject({ registers: signed(registers), trap: undefined });
  });

  test.each([
    ["LI R1,0x7fffffff / LI R2,1 / ADDS R3,R1,R2", 1, "signed overflow"],
    ["LI R1,-4 / LDD R3,R1,8", 2, "carry out of an address"],
    ["WR R0,SSW,2 / RD R1,SSW / WR R0,SSW", 3, "privileged"],
    ["WR R0,SSW,2 / WR R0,DSEG0", 3, "privileged"],
    ["WR R0,SSW,2 / RTU SR13", 3, "privileged"],
  ])("%s traps with cause %i, and stops unless TE is set", (text, cause, explanation) => {
    const { trap, registers } = ran(`${text} / LI R3,1`);
    expect([trap, registers.R3]).toEqual([{ cause, message: expect.stringContaining(explanation) }, 0n]);
    const enabled = `JMP start / NOP / NOP / NOP / HALT / start: WR R0,SSW,5 / ${text.replace("SSW,2", "SSW,6")}`;
    const addresses = [];
    etriHarp.run(assembled(enabled), { gates: true, onStep: ({ address }) => addresses.push(address) });
    expect(addresses.find((address) => address > 0 && address < 20)).toBe(4 * cause);
  });

  test("TRAP 5 goes to 20, after three squashed cycles", () => {
    const program = assembled("TRAP R0,R0,NE,4 / TRAP R0,R0,EQ,5 / NOP / NOP / NOP / HALT");
    const cycles = watchGates(etriHarp, program, ["retiring", "squashed", "address"]).slice(4);
    expect(cycles.map(({ squashed, address }) => (squashed ? "squashed" : address))).toEqual([
      0,
      4,
      ...Array(3).fill("squashed"),
      20,
    ]);
  });

  test("with 5 in segment 2, 0x80001000 is 0x000140001000, and code has segments of its own", () => {
    const text = "WR R0,DSEG2,5 / WR R0,ISEG2,6 / LI R1,0x80001000 / LDD R2,R1,0 / LI R3,28 / JMPR R1,R3 / HALT";
    const program = assembled(text);
    const cycles = watchGates(etriHarp, program, ["access_read", "virtualAddress", "virtualPc", "exception"]);
    expect(cycles.filter((cycle) => cycle.access_read).map((cycle) => cycle.virtualAddress)).toEqual([0x000140001000]);
    expect(cycles.find((cycle) => cycle.exception).virtualPc).toBe(0x00018000101c);
  });

  test("an exception in a delay slot keeps the chain, and three RTUs run the slot again in user mode", () => {
    const { registers, counts } = ran(`${VECTORS}
      start: LI R1,0x7fffffff / WR R0,SSW,7
      jump:  JMP.D far
             ADDIS R2,R1,1
             HALT
      far:   ADDIU R3,R3,1 / ADDIU R3,R3,2 / RD R4,SSW / RD R5,PSW / HALT
      handler: LI R1,41 / RD R10,PC5 / RD R11,PC4 / RD R12,PC3 / RD R13,PC2 / RD R14,PC1 / RD R15,SSW / RD R16,PSW
             PUSHSR PC2 / PUSHSR PC3 / PUSHSR PC4 / POPSR SR13 / POPSR SR14 / POPSR SR15
             RTU SR13 / RTU SR14 / RTU SR15`);
    const [jump, far] = [36, 48];
    const chain = { R10: jump, R11: jump + 4, R12: far, R13: far + 4, R14: far + 8, SR29: jump + 4 };
    expect(registers).toMatchObject(signed({ ...chain, R15: 1, R16: 1, R2: 42, R3: 3, R4: 7, R5: 0 }));
    expect(counts.exceptions).toBe(1);
  });

  test.each([
    ["LDD R1,R0,0 / ADDU R2,R1,R1", 1, 0],
    ["LDD R1,R0,0 / NOP / L: BR R1,R0,NE,L", 0, 0],
    ["ADDIU R1,R0,0 / L: BR R1,R0,NE,L", 0, 0],
    ["POP R1 / POP R2", 0, 0],
    ["POPSR SR2 / SHD R1,R1,R1", 1, 0],
    ["TS R1,R0,R0", 1, 0],
    ["WR R0,PSW / RD R1,PSW", 2, 0],
    ["JMP L / L:", 0, 1],
    ["JMP.D L / NOP / L:", 0, 0],
  ])("%s has %i stalls and %i squashes", (text, stalls, squashes) => {
    const { cycles, instructions, counts } = ran(text);
    expect(counts).toMatchObject({ stalls, squashes });
    expect(cycles).toBe(instructions + stalls + squashes + 4);
  });

  test("the examples sort, sum a list and handle three exceptions", () => {
    const numbers = [31, -4, 15, 92, 65, -35, 89, 79, 32, 38, -46, 26, 43, 0, 27, 9];
    expect(example("sort").data.array.map(Number)).toEqual(numbers.toSorted((a, b) => a - b));
    expect(example("sum-list").data.total).toEqual([3n + 1n + 4n - 1n + 5n + 9n + 2n + 6n]);
    expect(example("exceptions")).toMatchObject({ data: { log: [44n, 52n, 56n] }, registers: { R2: 42n } });
  });

  test("data is big-endian", () => {
    expect(ran("LDD R1,R0,x / .data / x: .byte 1, 2, 3, 4").registers.R1).toBe(0x01020304n);
  });
});

test("a listing with all 39 instructions assembles to the same words", () => {
  const program = assembled(`L: LD R1,R2,R3 / LDD R1,R2,-4 / LDH R1,0xffff / STD R1,FP,#8 / RD R1,PC3,-1 / WR R1,DSEG3
    ADDU R1,R2,R3 / ADDIU R1,R2,65535 / ADDS R1,R2,R3 / ADDIS R1,R2,-32768 / SUBU R1,R2,R3 / SUBIU R1,R2,1
    SUBS R1,R2,R3 / SUBIS R1,R2,1 / AND R1,R2,R3 / ANDI R1,R2,1 / NOT R1,R2 / OR R1,R2,R3 / ORI R1,R2,1 / XOR R1,R2,R3
    XORI R1,R2,1 / SHD R1,R2,R3 / SRA R1,R2,R3 / EXTB R1,R2,3 / EXTH R1,R2,1 / INSB R1,R2 / INSH R1,R2,0 / JMP.D L
    JMPR.D R1,R2 / JMPC L / BR.D R1,R2,LTU,L / BRR R1,R2,GES / TRAP R1,R2,NE,2047 / TS R1,R2,R3 / PUSH R1 / POP R1
    PUSHSR SSW / POPSR SR13 / RTU SR15 / .data / a: .half 1, -2 / b: .word L + 4`);
  expect(MNEMONICS).toHaveLength(39);
  expect(program.code.slice(0, 39).map((word) => Number(word >> 26n))).toEqual(MNEMONICS.map((_, index) => index + 1));
  expect(withoutPlaces(assembled(etriHarp.disassemble(program)))).toEqual(withoutPlaces(program));
});

test.each([
  ["ADDIU R1,R0,-1", "an unsigned immediate must be from 0 to 65535, not -1"],
  ["ADDU R1,R2,R32", "a register is needed here, not R32"],
  ["RD R1,PC6", "a special register is needed here, not PC6"],
  ["L: BR R1,R2,ABOVE,L", "a condition is needed here"],
  ["BR R1,R2,EQ,1024", "BR reaches only 1024"],
  ["EXTH R1,R2,2", "a part must be from 0 to 1, not 2"],
  ["L: JMP.D L", "one word must follow this"],
  ["PUSH R1,R2", "PUSH has 2 operands, but takes 1"],
])("%s is refused", (text, problem) => {
  expect(errorFrom(() => assembled(text))).toMatchObject({
    problem: expect.stringContaining(problem),
    location: { file: "p.s", line: 1 },
  });
});

test.each([
  ["JMP.D x / HALT / x: LI R1,1", /^p\.s:2:1: this is in the delay slot/],
  ["LI R1,13 / JMPR R1,R0 / LI R2,1 / LI R3,1", /^p\.s:2:1: the address 0xd of code is not aligned/],
])("%s gets a warning", (text, warning) => {
  expect(etriHarp.run(assembled(text)).warnings).toEqual([expect.stringMatching(warning)]);
});

test("a constant of two words in a delay slot is blamed itself", () => {
  expect(() => assembled("JMP.D x / LI R2,0x12345678 / x: HALT")).toThrow(/^p\.s:2:1: this takes 2 words/);
});
