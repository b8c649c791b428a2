import { expect, test } from "vitest";
import { Assembly } from "../../src/formats/assembly/assembly.js";

const dialect = { mnemonics: ["NOP"], registers: /^r\d$/, wordBytes: 4, dataBytes: 64 };
const dataOf = (text, options = {}) => new Assembly(`NOP\n.data\n${text}`, "p.s", { ...dialect, ...options }).finish();

test(".asciiz is .asciz", () => {
  expect([...dataOf('.asciiz "ab"').data]).toEqual([97, 98, 0]);
});

test(".align counts bytes, or is an exponent where the dialect says so", () => {
  const text = ".byte 1\n.align 4\nx: .byte 2";
  expect(dataOf(text).dataItems[0].address).toBe(4);
  expect(dataOf(text, { alignsByExponent: true }).dataItems[0].address).toBe(16);
  expect(() => dataOf(".align 7", { alignsByExponent: true })).toThrow("this must be from 0 to 6, not 7");
});
