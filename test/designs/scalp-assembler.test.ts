import { expect, test } from "vitest";
import { codeImage } from "../../designs/processors/scalp/assembler/index.js";
import { scalp } from "../../designs/processors/scalp/index.js";

const HALT = 0b011_00_0000_110;

/** Each FIG as its five chunks and its control field. */
function figsOf(text) {
  const words = codeImage(scalp.assemble(text));
  return Array.from({ length: words.length / 2 }, (_, index) => {
    const fig = words[2 * index] | (words[2 * index + 1] << 32n);
    return [0n, 12n, 24n, 36n, 48n, 60n].map((low) => Number((fig >> low) & 0xfffn));
  });
}

test.each([
  ["ADD -> alua", 0b000_000_0_00000],
  ["XOR.B -> moveb", 0b000_110_1_00110],
  ["RSB -2 -> regd", 0b000_010_0_00010, 0xffe],
  ["CMPLT 2047 -> CBRAN", 0b000_000_0_01000, 0x7ff],
  ["cmplteq.b -> cmove", 0b000_001_1_01001],
  ["MOV 0 -> brc", 0b000_111_0_01010, 0],
  ["MKIMM 0xfff -> alub", 0b000_001_0_01011, 0xfff],
  ["LOAD.B 4 -> memd", 0b001_100_1_00000, 4],
  ["STORE", 0b001_000_0_10000],
  ["DUP -> mema, movea", 0b010_011_0_101_00],
  ["SEQ.B -> alub", 0b010_001_1_000_01],
  ["CMOVE -> regd", 0b010_010_0_000_10],
  ["MVLINK -> brc", 0b010_111_0_000_11],
  ["BR 0", 0b011_00_0000_000],
  ["BRT 60", 0b011_01_0111_100],
  ["BRF 65", 0b011_10_1000_001, 0],
  ["BRL 8 * 0x123 + 2", 0b011_11_0011_010, 0x12],
  ["BR.L 0", 0b011_00_0000_000, 0],
  ["BRC", 0b011_00_0000_101],
  ["READ 31 -> mema", 0b100_011_0_11111],
  ["WRITE.B r5", 0b101_000_1_00101],
])("encodes %s, and lists it", (text, chunk, immediate?) => {
  expect(figsOf(text)).toEqual([[chunk, immediate ?? HALT, HALT, HALT, HALT, immediate === undefined ? 0 : 1]]);
  const program = scalp.assemble(text);
  expect(scalp.assemble(scalp.disassemble(program)).code).toEqual(program.code);
});

test("an immediate can straddle two FIGs", () => {
  const [mov, write] = [0b000_010_0_01010, 0b101_000_0_00001];
  const text = "MOV 1 -> regd; MOV 2 -> regd; MOV 3 -> regd; MOV 4 -> regd; MOV 5 -> regd; WRITE 1";
  expect(figsOf(text)).toEqual([
    [mov, 1, mov, 2, mov, 1 + 3 + 8],
    [3, mov, 4, mov, 5, 2 + 5],
    [write, HALT, HALT, HALT, HALT, 0],
  ]);
  expect(scalp.assemble(text).addresses).toEqual([0, 2, 4, 9, 11, 16, 17]);
});

test("a branch back is short for eight FIGs, counted from its first chunk", () => {
  expect(figsOf("top: HALT\n.org 8 * 8 + 4\nBR top")[8].slice(4)).toEqual([0b011_00_1000_000, 0]);
  const long = figsOf("top: HALT\n.org 8 * 9 + 4\nBR top");
  expect([...long[9].slice(4), long[10][0]]).toEqual([0b011_00_0111_000, 8, 0xfff]);
});

test("a constant that grows can push a branch's target out of reach", () => {
  const text = (value) => `BR end; LI ${value} -> regd\n${"BRC;".repeat(35)}\nend: HALT`;
  expect([5, 5000].map((value) => scalp.assemble(text(value)).labels.get("end"))).toEqual([8 * 7 + 3, 8 * 8 + 1]);
});

test.each([
  ["ADD 2048 -> alua", "1:5: a signed immediate must be from -2048 to 2047, not 2048"],
  ["AND 0xfff -> alua", "LI sends any constant to a queue"],
  ["MKIMM -1 -> alua", "the immediate of MKIMM must be from 0 to 4095, not -1"],
  ["LI 1 << 32 -> alua", "4294967296 does not fit in 32 bits"],
  ["ADD", "ADD needs one destination"],
  ["DUP -> alua", "DUP needs two destinations"],
  ["STORE -> memd", "STORE has no result to send"],
  ["ADD -> CBRAN", "ADD cannot send its result to CBRAN"],
  ["CMPEQ -> alua", "Choose from CBRAN, CMOVE."],
  ["RSB -> alua", "Write it as RSB VALUE -> QUEUE."],
  ["NEG 1 -> alua", "NEG has 1 operand, but takes 0 operands"],
  ["READ R32 -> alua", "a register's number must be from 0 to 31, not 32"],
  ["ADD r1 -> alua", "a number is needed here, not the register r1"],
  ["BR.B 0", 'unknown instruction "BR.B"'],
  ["BR 5", "no chunk has the address 5"],
  ["BR 4096", "an address of code must be from 0 to 4095, not 4096"],
  ["BR nowhere", '"nowhere" is not defined'],
  ["mema: HALT", '"mema" is the name of a register'],
  ["MOV 1 -> alua\n.org 1", ".org cannot go back, and the code before it reaches address 2"],
  [".org 4092\nMOV 1 -> alua", "the program has 4104 bytes, but the code memory holds 4096"],
])("refuses %j", (text, message) => expect(() => scalp.assemble(text)).toThrow(message));
