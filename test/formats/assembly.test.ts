import { readdirSync } from "node:fs";
import { join } from "node:path";
import { Random } from "latchwork";
import { harpPipe } from "latchwork/designs";
import { describe, expect, test } from "vitest";
import { encode } from "../../designs/harp-pipe/isa/encoding.js";
import { machineOf } from "../../designs/harp-pipe/isa/pipelines.js";
import { randomProgram } from "../../designs/harp-pipe/random/program.js";
import { errorFrom, ROOT, scratchFile } from "../support/helpers.js";

const assembled = (text, parameters = {}) => harpPipe.assemble(text, { file: "p.s", parameters });
const dataOf = (lines) => harpPipe.run(assembled(`HALT\n.data\n${lines}`)).data;

test.each([
  ["1 + 2 * 3", 7n],
  ["(1 + 2) * 3", 9n],
  ["(5)", 5n],
  ["10 - 3 - 2", 5n],
  ["-7 / 2", -3n],
  ["7 % 4 << 1 + 1", 12n],
  ["1 | 6 ^ 3 & 2", 5n],
  ["~0x0f & 0xFF", 240n],
  ["- -010", 10n],
  ["0b1_0 + 0o10", 10n],
  ["';' + '\\n'", 69n],
  ["0xffffffff", -1n],
  ["(1 << 100) >> 98", 4n],
  ["LATER * 2", 42n],
])("%s is %i", (expression, value) => {
  expect(dataOf(`x: .word ${expression} // a comment; with a semicolon\n.equ LATER, 21`).x).toEqual([value]);
});

test("data is aligned, little-endian, and named up to the next label", () => {
  const program = assembled(
    '.data\na: .byte 1, -1\nb:\nc: .word 0x01020304\n.fill 2, 4, b\ns: .asciz "é;//\\""\n.align 8\nz: .space 2\n.text\nHALT',
  );
  expect([...program.data]).toEqual([
    1, 255, 0, 0, 4, 3, 2, 1, 4, 0, 0, 0, 4, 0, 0, 0, 0xc3, 0xa9, 59, 47, 47, 34, 0, 0, 0, 0,
  ]);
  expect(program.dataItems.map(Object.values)).toEqual([
    ["a", 0, 1, 2],
    ["b", 4, 4, 3],
    ["c", 4, 4, 3],
    ["s", 16, 1, 7],
    ["z", 24, 1, 2],
  ]);
});

test("labels of code can be data, and may be any word that is not a register", () => {
  const { data } = harpPipe.run(
    assembled("NOP\n__proto__: NOP\nadd: größe: HALT\n.data\nconstructor: .word __proto__, add, größe + 1"),
  );
  expect(data.constructor).toEqual([1n, 2n, 3n]);
});

test("a file may be in any case, with a byte-order mark, tabs and CRLF, or in UTF-16", () => {
  const text = "Top:\tt b1 add r1, r2 ( asl #2 ), sp ;\r\n\tBRA Top\r\n  nop";
  const { code } = assembled("Top: TB1 ADD R1,R2(ASL #2),R30\nBRA Top\nNOP");
  for (const encoding of ["utf8", "utf16le"])
    expect(harpPipe.assembleFile(scratchFile("p.s", Buffer.from(`\ufeff${text}`, encoding))).code).toEqual(code);
});

test.each([
  ["  ADDD R1,R2,R3", "1:3", 'unknown instruction "ADDD"', "Did you mean ADD?"],
  ["ADD R1,R2,R3 ; add them up", "1:25", 'cannot read "up"', "A comment starts with //"],
  ["ADD R1,R2,R3 ; the sum", "1:16", 'unknown instruction "the"', "a comment starts with //"],
  ["again ADD R1,R2,R3", "1:1", 'unknown instruction "again"', "put a colon"],
  ["ADD R1,R2", "1:1", "ADD has 2 operands, but takes 3", "ADD Rd,src1,src2"],
  ["ADD R1,R2,", "1:11", "ends too soon", ""],
  ["ADD R1,R2,5", "1:11", "a register is needed here, not 5", "write #5"],
  ["ADD R1,#5,R2", "1:8", "a register is needed here", "Only the last operand"],
  ["ADD R32,R1,R2", "1:5", "there is no R32", "R0 to R31"],
  ["TB8 NOP", "1:1", "there is no B8", "B0 to B7"],
  ["LT B1,R1,R2", "1:7", "LT compares Booleans", "LTS"],
  ["EQ B1,R1(ASL #1),R2", "1:7", "a register is needed here", "without a shift"],
  ["ST R1,4(R2)", "1:7", "a register is needed here", "the address first"],
  ["LD R1,#4", "1:7", "an address is needed here", "Leave out the #"],
  ["x: ST x,R1", "1:7", "an address of data is needed here", "label of code"],
  ["loop MOV R1,#1", "1:1", 'unknown instruction "loop"', "put a colon"],
  ["LD R1,R2", "1:7", "an address is needed here", "(Ri)"],
  ["MOV R1,#0x100000000", "1:8", "does not fit in 32 bits", "4294967295"],
  ["MOV R1,#12ab", "1:9", '"12ab" is not a whole number', "0x2a"],
  ["MOV R1,#1/0", "1:10", "divides by zero", ""],
  ["MOV R1,#1<<999999999999", "1:10", "cannot shift by", ""],
  [`MOV R1,#${"(".repeat(900)}`, "1:1", "nested too deeply", ""],
  ["MOV CAUSE,R1", "1:5", "cannot be written", ""],
  ["ST.NW 0,R1", "1:1", ".NW is only for", ""],
  ["TRAP #255", "1:6", "from 0 to 254", ""],
  ["loop: NOP\nBRA lop\nNOP", "2:5", '"lop" is not defined', 'Did you mean "loop"?'],
  ["a: NOP\na: NOP", "2:1", "already defined, on line 1", ""],
  ["sp: NOP", "1:1", "the name of a register", ""],
  [".equ A, B\n.equ B, A\nMOV R1,#A", "2:9", "in terms of itself", ""],
  ["x: BRA x", "1:4", "no delay slot", ".serial"],
  ["x: BT B1,x\nBRA x", "2:1", "no delay slot", ".serial"],
  ["BRA x\nx: BRA x", "2:4", "no delay slot", ".serial"],
  ["BRA 5000\nNOP", "1:5", "there is no word 5000", ""],
  ["BRA x\nNOP\n.data\nx: .word 1", "1:5", "a label of data", ""],
  ["NOP;NOP;NOP;NOP;HALT", "1:17", "only slots 0 to 3", ""],
  [".word 1", "1:1", "data cannot go among the instructions", ".data"],
  [".data\nNOP", "2:1", "an instruction cannot go among the data", ".text"],
  ["NOP\n.data\n.byte 256", "3:7", "does not fit in 8 bits", ""],
  ["NOP\n.data\n.space 1 << 40", "3:1", "does not fit in the memory's 16,384 bytes", ""],
  ["x: NOP\n.data\n.space x", "3:8", "is not known yet", ""],
  ['NOP\n.data\n.ascii "abc', "3:8", "cannot read", "quote"],
  [".serial\nNOP; HALT", "2:6", "one instruction a line", ".parallel"],
  [".serial\nx: BRA x+1", "2:8", "only to a plain label", ""],
  ["NOP\n".repeat(1030), "1025:1", "the code memory holds 1024", "codeBits"],
])("mistake %#: an error at its line and column", (text, place, problem, cure) => {
  const error = errorFrom(() => assembled(text));
  expect(error.message).toMatch(new RegExp(`^p\\.s:${place}: `));
  expect(error.problem).toContain(problem);
  expect(error.cure).toContain(cure);
});

test("errors are listed together, each with its line and a mark", () => {
  expect(errorFrom(() => assembled("  MOV R1,#x\n\tBT B1,0; NOP\nFOO")).message).toBe(
    [
      'p.s:1:11: "x" is not defined',
      "  | MOV R1,#x",
      "  |         ^",
      '  Add a label "x:", or .equ x, VALUE.',
      "error: p.s:2:2: the pipeline of slot 0 cannot branch",
      "  | BT B1,0; NOP",
      "  | ^",
      "  Move it to slot 1 or 3. Slots count from 0, and NOP fills one.",
      'error: p.s:3:1: unknown instruction "FOO"',
      "  | FOO",
      "  | ^",
      "  If it is a label, put a colon after it.",
    ].join("\n"),
  );
  expect(errorFrom(() => assembled("FOO\n".repeat(500))).message.match(/unknown/g)).toHaveLength(20);
  expect(() => assembled("// nothing")).toThrow("p.s: this program has no instructions");
});

describe("a disassembly assembles to the same", () => {
  const expectRoundTrip = (program) => {
    const again = assembled(harpPipe.disassemble(program), program.parameters);
    expect(again.code.slice(0, program.code.length)).toEqual(program.code);
    expect([again.data, again.dataItems]).toEqual([program.data, program.dataItems]);
  };
  const folder = join(ROOT, "designs/harp-pipe/programs");

  test.each(readdirSync(folder))("%s", (name) => expectRoundTrip(harpPipe.assembleFile(join(folder, name))));

  test("one that ends with a return gains no HALT", () => {
    const program = assembled(".serial\nBSR RA,f\nHALT\nf: MOV PC,RA");
    expect(assembled(harpPipe.disassemble(program)).code).toEqual(program.code);
  });

  test("data without a label, and padding", () =>
    expectRoundTrip(assembled("NOP\n.data\n.byte 7\na: .word 1\n.align 32\nb: c: .byte 2\nd: .word 3\n.align 64")));

  test.each([1, 2, 4, 5])("random words of %i slots", (slots) => {
    const parameters = harpPipe.resolve({ slots, codeBits: 7 });
    const { code } = randomProgram(machineOf(parameters), new Random(slots), { steps: 150 });
    // Text names a branch's target, so an offset that wraps round comes back as the plain distance.
    const plain = (each, address) =>
      /^B(T|F|SR)$/.test(each.operation) ? { ...each, literal: ((address + each.literal) & 127) - address } : each;
    const words = Array.from({ length: 126 }, (_, address) =>
      encode((code.get(address) ?? []).map((each) => plain(each, address))),
    );
    const halting = assembled("NOP\nHALT", parameters);
    expectRoundTrip({ ...halting, code: [...words, ...halting.code], sources: [...words, 0, 0].map(() => []) });
  });
});
