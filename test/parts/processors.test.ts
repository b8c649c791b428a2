import { concat, defineModule, elaborate, input, output } from "latchwork";
import { addOrSubtract, barrelShift, bitwise, bypass, extractLane, insertLane, registerFile } from "latchwork/parts";
import "latchwork/vitest";
import { expect, test } from "vitest";

const signed = (value) => BigInt.asIntN(4, value);

test("addOrSubtract gives the sum or difference with its flags", () => {
  const ports = { a: input(4), b: input(4), minus: input(1), sum: output(5), overflow: output(1), isLess: output(1) };
  const circuit = defineModule("Sum", ports, (io) => {
    const { sum, carry, overflow, isLess } = addOrSubtract(io.a, io.b, io.minus);
    io.sum.assign(concat(carry, sum));
    io.overflow.assign(overflow);
    io.isLess.assign(isLess);
  });
  const step = ({ a, b, minus }) => {
    const exact = minus ? signed(a) - signed(b) : signed(a) + signed(b);
    return {
      sum: minus ? 16n + a - b : a + b,
      overflow: BigInt(exact !== signed(exact)),
      isLess: minus ? BigInt(exact < 0n) : null,
    };
  };
  expect(circuit).toMatchModel(() => step, { stimulus: "exhaustive" });
});

test("bitwise follows its truth table", () => {
  const circuit = defineModule("Logic", { a: input(2), b: input(2), table: input(4), y: output(2) }, (io) => {
    const [neither, onlySecond, onlyFirst, both] = io.table.bits();
    io.y.assign(bitwise(io.a, io.b, { neither, onlySecond, onlyFirst, both }));
  });
  const step = ({ a, b, table }) => {
    const bit = (at) => (table >> (2n * ((a >> at) & 1n) + ((b >> at) & 1n))) & 1n;
    return { y: 2n * bit(1n) + bit(0n) };
  };
  expect(circuit).toMatchModel(() => step, { stimulus: "exhaustive" });
});

test("barrelShift shifts either way", () => {
  const ports = { value: input(4), amount: input(3), left: input(1), arithmetic: input(1), y: output(4) };
  const circuit = defineModule("Shift", ports, ({ value, amount, left, arithmetic, y }) =>
    y.assign(barrelShift(value, amount, { left, arithmetic })),
  );
  const step = ({ value, amount, left, arithmetic }) => ({
    y: (left ? value << amount : (arithmetic ? signed(value) : value) >> amount) & 15n,
  });
  expect(circuit).toMatchModel(() => step, { stimulus: "exhaustive" });
});

test("lanes are taken out of a word and put into it", () => {
  const ports = { word: input(32), lane: input(2), value: input(32), taken: output(8), put: output(32) };
  const circuit = defineModule("Lanes", ports, (io) => {
    io.taken.assign(extractLane(io.word, io.lane));
    io.put.assign(insertLane(io.word, io.lane, io.value));
  });
  const step = ({ word, lane, value }) => ({
    taken: (word >> (8n * lane)) & 255n,
    put: (word & ~(255n << (8n * lane))) | ((value & 255n) << (8n * lane)),
  });
  expect(circuit).toMatchModel(() => step, { cycles: 200 });
});

test("a register file keeps register 0 at 0, and the youngest write wins a bypass", () => {
  const writer = (name) => ({ [`${name}Enable`]: input(1), [`${name}Index`]: input(2), [`${name}Value`]: input(4) });
  const ports = { ...writer("young"), ...writer("old"), index: input(2), stored: output(4), newest: output(4) };
  const circuit = defineModule("Registers", ports, (io) => {
    const [young, old] = ["young", "old"].map((name) => ({
      enable: io[`${name}Enable`],
      index: io[`${name}Index`],
      value: io[`${name}Value`],
    }));
    const file = registerFile("file", 4, { count: 4, hasZero: true });
    file.write(old);
    file.write(young);
    io.stored.assign(file.read(io.index));
    io.newest.assign(bypass(io.index, io.stored, [young, old]));
  });
  const model = () => {
    const registers = [0n, 0n, 0n, 0n];
    return (given) => {
      const stored = registers[given.index];
      if (given.oldEnable) registers[given.oldIndex] = given.oldValue;
      if (given.youngEnable) registers[given.youngIndex] = given.youngValue;
      const newest = registers[given.index];
      registers[0] = 0n;
      return { stored, newest };
    };
  };
  expect(circuit).toMatchModel(model, { cycles: 500 });
});

test.each([
  ["addOrSubtract", (a) => addOrSubtract(a, a, true).sum],
  ["barrelShift", (a) => barrelShift(a, a, { left: a.bit(0) })],
])("%s refuses a control that is not a signal", (name, part) => {
  const circuit = defineModule("Wrong", { a: input(4), y: output(4) }, (io) => io.y.assign(part(io.a)));
  expect(() => elaborate(circuit)).toThrow(new RegExp(`processors.test.ts:\\d+: .* of ${name}`));
});
