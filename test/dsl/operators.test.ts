import fc from "fast-check";
import { concat, constant, defineModule, input, mux, output, signed, simulate, unsigned } from "latchwork";
import { describe, expect, test } from "vitest";
import { effort } from "../support/effort.js";
import { ENGINES } from "../support/helpers.js";

const flag = (condition) => (condition ? 1n : 0n);
const onesIn = (pattern) => BigInt([...pattern.toString(2)].filter((digit) => digit === "1").length);

/** For each operator: its hardware, and its exact result on bigints. `wrap` and `raw` cut a result to the width. */
const OPERATORS = {
  not: [({ a }) => a.not(), ({ a, wrap }) => wrap(~a)],
  and: [({ a, b }) => a.and(b), ({ a, b }) => a & b],
  or: [({ a, b }) => a.or(b), ({ a, b }) => a | b],
  xor: [({ a, b }) => a.xor(b), ({ a, b }) => a ^ b],
  add: [({ a, b }) => a.add(b), ({ a, b, wrap }) => wrap(a + b)],
  sub: [({ a, b }) => a.sub(b), ({ a, b, wrap }) => wrap(a - b)],
  neg: [({ a }) => a.neg(), ({ a, wrap }) => wrap(-a)],
  addWide: [({ a, b }) => a.addWide(b), ({ a, b }) => a + b],
  subWide: [({ a, b }) => a.subWide(b), ({ a, b }) => a - b],
  mul: [({ a, b }) => a.mul(b), ({ a, b, wrap }) => wrap(a * b)],
  mulWide: [({ a, c }) => a.mulWide(c), ({ a, c }) => a * c],
  mulWideSwapped: [({ a, c }) => c.mulWide(a), ({ a, c }) => a * c],
  eq: [({ a, b }) => a.eq(b), ({ a, b }) => flag(a === b)],
  ne: [({ a, b }) => a.ne(b), ({ a, b }) => flag(a !== b)],
  lt: [({ a, b }) => a.lt(b), ({ a, b }) => flag(a < b)],
  le: [({ a, b }) => a.le(b), ({ a, b }) => flag(a <= b)],
  gt: [({ a, b }) => a.gt(b), ({ a, b }) => flag(a > b)],
  ge: [({ a, b }) => a.ge(b), ({ a, b }) => flag(a >= b)],
  addLiteral: [({ a, k }) => a.add(k), ({ a, k, wrap }) => wrap(a + k)],
  subLiteral: [({ a, k }) => a.sub(k), ({ a, k, wrap }) => wrap(a - k)],
  ltLiteral: [({ a, k }) => a.lt(k), ({ a, k }) => flag(a < k)],
  eqLiteral: [({ a, k }) => a.eq(k), ({ a, k }) => flag(a === k)],
  shl: [({ a, n }) => a.shl(n), ({ a, n, wrap }) => wrap(a << n)],
  shr: [({ a, n }) => a.shr(n), ({ a, n }) => a >> n],
  shlFixed: [({ a, half }) => a.shl(half), ({ a, half, wrap }) => wrap(a << BigInt(half))],
  shrFixed: [({ a, half }) => a.shr(half), ({ a, half }) => a >> BigInt(half)],
  rotate: [
    ({ a, half }) => a.rotate(half),
    ({ a, half, width, wrap, raw }) => wrap((a << BigInt(half)) | (raw(a) >> BigInt(width - half))),
  ],
  any: [({ a }) => a.any(), ({ a }) => flag(a !== 0n)],
  all: [({ a }) => a.all(), ({ a, raw }) => flag(raw(a) === raw(-1n))],
  parity: [({ a }) => a.parity(), ({ a, raw }) => onesIn(raw(a)) % 2n],
  slice: [({ a, half, width }) => a.slice(width - 1, half), ({ a, half, raw }) => raw(a) >> BigInt(half)],
  truncate: [({ a, half }) => a.truncate(half + 1).asUnsigned(), ({ a, half }) => BigInt.asUintN(half + 1, a)],
  extend: [({ a, width }) => a.extend(width + 3), ({ a }) => a],
  asSigned: [({ a }) => a.asSigned(), ({ a, width }) => BigInt.asIntN(width, a)],
  concat: [({ a, b }) => concat(a, b), ({ a, b, raw, width }) => (raw(a) << BigInt(width)) | raw(b)],
  repeat: [({ a }) => a.repeat(2), ({ a, raw, width }) => (raw(a) << BigInt(width)) | raw(a)],
  reverse: [
    ({ a }) => a.reverse(),
    ({ a, raw, width }) => BigInt(`0b${[...raw(a).toString(2).padStart(width, "0")].reverse().join("")}`),
  ],
  mux: [({ a, b, n }) => mux(n.bit(0), a, b), ({ a, b, n }) => (n & 1n ? a : b)],
  bit: [
    ({ a, n, indexBits }) => a.bit(n.truncate(indexBits)),
    ({ a, n, indexBits, raw }) => (raw(a) >> BigInt.asUintN(indexBits, n)) & 1n,
  ],
};

function values(width, isSigned) {
  const wrap = (value) => (isSigned ? BigInt.asIntN(width, value) : BigInt.asUintN(width, value));
  const top = 1n << BigInt(width - 1);
  return fc.oneof(fc.bigInt(0n, 2n * top - 1n), fc.constantFrom(0n, 1n, -1n, top, top - 1n)).map(wrap);
}

// The quick run has the widths round those at which a host's integers change.
const EDGES = [1, 2, 3, 4, 5, 7, 8, 9, 16, 17, 30, 31, 32, 33, 52, 53, 54, 63, 64, 65, 128, 129];
const WIDTHS = [...new Set([...EDGES, ...Array.from({ length: effort(0, 130) }, (_, index) => index + 1)])];

describe.each([false, true])("signed: %s", (isSigned) => {
  test.each(WIDTHS)("every operator agrees with bigint at width %i", (width) => {
    const shape = isSigned ? signed : unsigned;
    const otherWidth = 1 + ((width * 7) % 11);
    const [k] = fc.sample(values(width, isSigned), { seed: width, numRuns: 1 });
    const fixed = { width, k, half: width >> 1, indexBits: Math.max(1, Math.ceil(Math.log2(width))) };
    // The full multiplier is most of the gates and ignores signs, so each width has it once.
    const operators = Object.entries(OPERATORS).filter(([name]) => name !== "mul" || width % 2 === Number(isSigned));
    const ports = { a: input(shape(width)), b: input(shape(width)), c: input(shape(otherWidth)), n: input(8) };
    const module = defineModule("Operators", ports, (io) => {
      for (const [name, [build]] of operators) build({ ...io, ...fixed }).named(name);
    });
    const sims = ENGINES.map((engine) => simulate(module, { engine }));
    const raw = (value) => BigInt.asUintN(width, value);
    const wrap = (value) => (isSigned ? BigInt.asIntN(width, value) : raw(value));
    const shift = fc.oneof(fc.bigInt(0n, BigInt(width)), fc.bigInt(0n, 255n));
    const inputs = fc.record({
      a: values(width, isSigned),
      b: values(width, isSigned),
      c: values(otherWidth, isSigned),
      n: shift,
    });
    const examples = [[{ a: k, b: k, c: 0n, n: 0n }]];
    const property = fc.property(inputs, (given) => {
      const expected = operators.map(([name, [, model]]) => [name, model({ ...given, ...fixed, raw, wrap })]);
      for (const sim of sims) {
        sim.set(given);
        expect(expected.map(([name]) => [name, sim.probe(name)])).toEqual(expected);
      }
    });
    fc.assert(property, { seed: width, numRuns: 12, examples });
  });
});

test("constants can be made and combined outside any module", () => {
  const opcode = concat(constant(4, 0xa), constant(4, 0x5));
  const module = defineModule("Constant", { y: output(8) }, (io) => io.y.assign(opcode));
  expect(simulate(module).get("y")).toBe(0xa5n);
});
