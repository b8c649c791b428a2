import { describe, expect, test } from "vitest";
import { codeImage } from "../../designs/processors/hades/assembler/index.js";
import { hades } from "../../designs/processors/hades/index.js";
import { HadesModel } from "../../designs/processors/hades/model.js";
import { EXAMPLES } from "./hades-examples.js";

function run(text) {
  const steps = [];
  const result = hades.run(hades.assemble(text), { onStep: (step) => steps.push(step) });
  return { ...result, steps, path: steps.map(({ address }) => address) };
}

test.each(Object.entries(EXAMPLES))("%s", (_, { text, ...expected }) => expect(run(text)).toMatchObject(expected));

describe("instructions", () => {
  test.each([
    ["add", 0x7fffffff, 1, -0x80000000],
    ["sub", 3, 5, -2],
    ["and", 0x12345678, -256, 0x12345600],
    ["or", 0x12345678, 0xff, 0x123456ff],
    ["xor", 0x0f0f0f0f, -1, -0x0f0f0f10],
    ["sll", 3, 63, -0x80000000],
    ["srl", -8, 33, 0x7ffffffc],
    ["sra", -8, 1, -4],
    ["mul", 0x40000001, -7, 0x3ffffff9],
  ])("%s of %i and %i", (name, a, x, value) => {
    const { registers } = run(`li r1, ${a}; li r2, ${x}; ${name} r3, r1, r2; ${name} r4, r1, ${x}`);
    expect(registers).toMatchObject({ R3: BigInt(value), R4: BigInt(value) });
  });

  test.each([
    ["eq", 0n, 1n, 0n],
    ["ne", 1n, 0n, 1n],
    ["lt", 1n, 0n, 0n],
    ["le", 1n, 1n, 0n],
  ])("%s is signed", (name, B1, B2, B3) => {
    const { registers } = run(`mov r1, -1; ${name} b1, r1, 1; ${name} b2, r1, r1; ${name} b3, r0, r1`);
    expect(registers).toMatchObject({ B1, B2, B3 });
  });

  test.each([0, 32767, 32768, -32768, -32769, 0x7fff8000, 0x7fffffff, -0x80000000])("li makes %i", (value) => {
    expect(run(`li r1, ${value}`).registers.R1).toBe(BigInt(value));
  });

  test("name what they write, and warn of odd addresses", () => {
    const { steps, warnings } = run(`mov r5, -3; mov r0, 1; eq b0, r0, 0
      st 0x1046(r5), r5; ld r6, 0x40; ldb b3, 0x40(r0); ldb b3, (r0)`);
    expect(steps.flatMap(({ writes }) => Object.entries(writes))).toEqual([
      ["R5", 0xfffffffdn],
      ["word 0x40", 0xfffffffdn],
      ["R6", 0xfffffffdn],
      ["B3", 1n],
      ["B3", 0n],
    ]);
    expect(warnings.join()).toMatch(/0x1043 is beyond the 4096 bytes[^]*0x1043 of a word is not aligned/);
  });

  test("can start from an earlier run", () => {
    const program = hades.assemble(".data\n.word 1\n.text\nld r1, 0; bf b2, end, 1; nop; add r7, r7, r1\nend:");
    const before = { registers: { R7: -50n, B2: 1n }, memory: Uint8Array.of(8) };
    const model = new HadesModel(program, program.parameters, before);
    while (model.step().stop === undefined);
    expect(model.registers().R7).toBe(-42n);
  });
});

describe("branches", () => {
  test("read their condition before the region", () => {
    const { steps, path } = run("bf b1, end, 1; eq b1, r0, 0; jmp end, 1; nop\nend: trap");
    expect([path, steps[0].records]).toMatchObject([
      [0, 4, 16],
      [{ pc: 0, kind: "conditional", taken: true, target: 16 }],
    ]);
  });

  test("link at the call, and read the link at the return", () => {
    const { path, registers, counts } = run("bsr r31, sub, 2; mov r1, r31; nop; trap\nsub: jr r31, 1; mov r31, 0");
    expect([path, registers.R1]).toEqual([[0, 4, 8, 16, 20, 12], 12n]);
    expect(counts).toMatchObject({
      branchInstructions: 3,
      arithmeticInstructions: 3,
      branchesTaken: 2,
      regionInstructions: 3,
    });
  });

  test("ignore the low bits of a register, with a warning", () => {
    const { path, warnings } = run("la r1, end + 3; jr r1, 1; nop; nop\nend: trap");
    expect([path, warnings]).toEqual([[0, 4, 8, 16], [expect.stringContaining("0x13 of code is not aligned")]]);
  });

  test("cannot leave the program", () => {
    expect(() => run("mov r1, 400\njr r1, 1\nnop")).toThrow(/program:2.*went from here to address 400/);
  });

  test("in words that no assembler made are still checked", () => {
    const program = hades.assemble("jmp 0, 1; nop; trap");
    const withCount = (count) => ({ ...program, code: program.code.with(0, 0xc8000000n | (count << 17n)) });
    expect(() => hades.run(withCount(2n))).toThrow("this trap is in the delay region of a branch");
    expect(() => hades.run(withCount(0n))).toThrow("this branch has no delay region");
  });
});

describe("the assembler", () => {
  test.each([
    ["add r1, r2, r3", "00000_00001_00010_0_0000000000000011"],
    ["sra r31, r16, -2", "01010_11111_10000_1_1111111111111110"],
    ["mul r1, r1, 5", "01100_00001_00001_1_0000000000000101"],
    ["le b7, r1, r31", "10011_00111_00001_0_0000000000011111"],
    ["ld r4, -4(r5)", "10100_00100_00101_1_1111111111111100"],
    ["st 8(r5), r4", "10101_00100_00101_1_0000000000001000"],
    ["ldb b2, (r5)", "10110_00010_00101_1_0000000000000000"],
    ["bt b3, 0, 2", "11000_00011_00010_0_1111111111111111"],
    ["jmp 16, 1", "11001_00000_00001_0_0000000000000011"],
    ["bsr r31, 12, 2", "11010_11111_00010_0_0000000000000010"],
    ["jr r31, 2", "11011_00000_11111_0_0000000000000010"],
    ["trap", "11100_00000_00000_0_0000000000000000"],
  ])("encodes %s, and lists it", (text, bits) => {
    const program = hades.assemble(`nop; ${text}; nop; nop; trap`);
    expect(codeImage(program)[1]).toBe(BigInt(`0b${bits.replaceAll("_", "")}`));
    expect(hades.assemble(hades.disassemble(program)).code).toEqual(program.code);
  });

  test.each([
    ["a: bt b1, a, 0", "1:14: a delay count must be from 1 to 15, not 0"],
    ["a: jr r1, 16", "a delay count must be from 1 to 15, not 16"],
    ["a: jmp a, 2\nnop\njmp a, 1\nnop", "3:1: a branch cannot be in the delay region of the branch on line 1"],
    ["a: jmp a, 1\ntrap", "2:1: a trap cannot be in the delay region of the branch on line 1"],
    ["a: jmp a, 2\nnop", "this branch's delay region runs past the end of the program"],
    ["a: jmp a, 1\nli r1, 100000", "ends inside this constant, which takes 3 words"],
    ["a: bt b1, a", "BT has 2 operands, but takes 3"],
    ["add r1, r2, 32768", "a signed immediate must be from -32768 to 32767, not 32768"],
    ["add r32, r2, 1", "a register from r0 to r31 is needed here, not r32"],
    ["add r1, r2, b1", "a register from r0 to r31 is needed here, not b1"],
    ["lt r1, r2, 1", "a Boolean from b0 to b7 is needed here, not r1"],
    ["ld r1, (r2, r3)", "an address has one register, but (r2, r3) has more"],
    ["ld r1, r2", "a number is needed here, not the register r2"],
    ["jmp 6, 1; nop", "no instruction starts at 6"],
    [".data\nx: .word 1\n.text\njmp x, 1; nop", '"x" is a label of data, not of code'],
    ["nop; nop\n.org 4\nnop", ".org cannot go back, and the code before it reaches address 8"],
    [".org 4092\nnop; nop", "the program has 4104 bytes, but the code memory holds 4096"],
  ])("refuses %j", (text, message) => expect(() => hades.assemble(text)).toThrow(message));
});
