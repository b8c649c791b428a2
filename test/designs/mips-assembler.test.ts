import { expect, test } from "vitest";
import { luiPipe } from "../../designs/processors/lui-pipe/index.js";
import { errorFrom } from "../support/helpers.js";
import { examplesIn, withoutPlaces } from "../support/in-order.js";

const assembled = (text, parameters = {}) =>
  luiPipe.assemble(text.replaceAll(" / ", "\n"), { file: "p.s", parameters });
const registersAfter = (text) => luiPipe.run(assembled(text)).registers;

test("a register has four spellings, and a program ends with a break", () => {
  const { code } = assembled("addu $t0,$a3,$ra # a comment / addu $8,$7,$31 / ADDU t0,a3,ra / addu r8,R7,r31");
  expect(code).toEqual([0x00ff4021n, 0x00ff4021n, 0x00ff4021n, 0x00ff4021n, 0xdn]);
});

test.each([
  ["li $t0,0x12345678", 0x12345678],
  ["li $t0,0xffff8000", -32768],
  ["li $t0,40000", 40000],
  ["la $t0,L / L: nop", 8],
  ["li $t1,3 / la $t0,4($t1)", 7],
  ["li $t0,5 / sub $t0,$t0,-32768", 32773],
  ["li $t0,5 / addiu $t0,100000", 100005],
  ["li $t0,-1 / andi $t0,$t0,-2", -2],
  ["li $t1,2 / sll $t0,$t1,$t1", 8],
  ["li $t1,2 / not $t0,$t1", -3],
  ["li $t1,2 / neg $t0,$t1", -2],
  [".data / .byte 1 / .align 2 / s1: .space 4 / .text / li $t1,9 / sw $t1,s1 / lw $t0,4($0)", 9],
  ["f: jr $ra / li $t0,7 / main: jal f / nop / addiu $t0,1", 8],
  ["jal main / li $t0,1 / break / main: jr $ra / addiu $t0,1", 2],
])("%s leaves %i in $t0", (text, value) => {
  expect(registersAfter(text).$t0).toBe(BigInt(value));
});

test("the comparisons that are made of slt agree with JavaScript's", () => {
  const relations = { lt: (a, b) => a < b, le: (a, b) => a <= b, gt: (a, b) => a > b, ge: (a, b) => a >= b };
  for (const [name, holds] of Object.entries(relations))
    for (const [suffix, read] of [
      ["", (value) => value],
      ["u", (value) => value >>> 0],
    ])
      for (const [a, b] of [
        [-1, 70000],
        [3, 3],
        [3, -2],
      ]) {
        const [branch, set] = [`b${name}${suffix}`, `s${name}${suffix}`];
        const { $s0, $s1 } = registersAfter(
          `li $t0,${a} / li $t1,${b} / ${set} $s0,$t0,$t1 / ${branch} $t0,${b},L / li $s1,1 / li $s1,0 / L:`,
        );
        const wanted = BigInt(holds(read(a), read(b)));
        expect([$s0, $s1], `${a} ${name}${suffix} ${b}`).toEqual([wanted, wanted]);
      }
});

test.each([
  ["nop / mult $t0,$t1", 2, "mult is not in the MIPS I subset", "shifts and additions"],
  ["adu $t0,$t1,$t2", 1, 'unknown instruction "adu"', "Did you mean"],
  ["addu $t0,$32,$t1", 1, "a register is needed here, not $32", "$0 to $31"],
  ["addi $t0,$t1,$t2", 1, "a number is needed here, not the register $t2", ""],
  ["lw $t0", 1, "lw has 1 operand, but takes 2", "lw $t0, 4($t1)"],
  ["lw $t0,$t1", 1, "a base register needs brackets", "0($t1)"],
  ["sll $t0,$t0,32", 1, "a shift must be from 0 to 31, not 32", "0 to 31"],
  ["addiu r2,r1,100000", 1, "has to go through $at", "another register"],
  ["L: b L", 1, "nothing follows this to fill its delay slot", "nop"],
  ["L: beqz $t0,L / j L / nop", 2, "cannot be in the delay slot of line 1", "nop"],
  ["L: b L / li $t0,0x12345", 2, "this takes 2 words", "nop"],
  ["b 6 / nop", 1, "no instruction starts at 6", "multiples of 4"],
  ["b 0x40000 / nop", 1, "too far for a branch", ""],
  ["j x / nop / .data / x: .word 0", 1, '"x" is a label of data', ""],
  [".set reorder / nop", 1, ".set reorder is not supported", "never moves"],
  ["nop / ".repeat(20), 17, "the code memory holds 16", "codeBits"],
])("%s is refused", (text, line, problem, cure) => {
  const error = errorFrom(() => assembled(text, { codeBits: 6 }));
  expect(error.location).toMatchObject({ file: "p.s", line });
  expect(error.problem).toContain(problem);
  expect(error.message).toContain(cure);
});

test("a listing assembles to the same words and data", () => {
  const awkward =
    "f: jr $ra / nop / main: bal f / break 7 / la $t0,f / syscall 9 / .data / a: .byte 1 / .align 3 / b: .half 2";
  for (const program of [luiPipe.assembleFile(examplesIn("mips").fibonacci), assembled(awkward)])
    expect(withoutPlaces(luiPipe.assemble(luiPipe.disassemble(program)))).toEqual(withoutPlaces(program));
});

test("a main that loops to itself is still where the program starts", () => {
  const registers = registersAfter("f: li $t0,1 / break / main: addiu $t1,$t1,1 / blt $t1,3,main / nop / break");
  expect(registers).toMatchObject({ $t0: 0n, $t1: 3n });
});

test.each(["blt r0,r2,x / nop", "addu r2,r2,0x12345", "sw r2,0x12345"])("r1 is not silently lost to %s", (line) => {
  const text = `li r1,5 / ${line} / x: move r3,r1`;
  expect(() => assembled(text)).toThrow(/^p\.s:2:1: .* overwrite register 1, and line 1 uses/);
  expect(assembled(text.replaceAll("r1", "$at")).code.length).toBeGreaterThan(4);
});

test("a break in the slot of a jump to the very next word gets its warning", () => {
  expect(luiPipe.run(assembled("j x / break / x: li $t0,1")).warnings).toEqual([expect.stringContaining("delay slot")]);
});
