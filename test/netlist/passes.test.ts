import {
  cell,
  census,
  constant,
  defineModule,
  elaborate,
  foldConstants,
  input,
  instance,
  lowerMemories,
  output,
  ram,
  register,
  removeDeadLogic,
  saveNetlist,
  simulate,
} from "latchwork";
import { expect, test } from "vitest";

const ports = { a: input(4), b: input(4), y: output(4) };

test("constants fold across module boundaries, but not through cells that the user placed", () => {
  const Mask = defineModule("Mask", ports, (io) => io.y.assign(io.a.and(io.b).xor(io.b)));
  const folded = defineModule("Folded", ports, (io) => io.y.assign(instance("mask", Mask, { a: io.a, b: 0b0011 }).y));
  expect(census(elaborate(folded)).byType).toEqual({ not: 2 });
  const placed = defineModule("Placed", ports, (io) => io.y.assign(cell.and(io.a, constant(4, 0))));
  expect(census(elaborate(placed)).byType).toEqual({ and: 4 });
});

test("dead logic goes, and named logic stays unless it is asked to go", () => {
  const netlist = elaborate(
    defineModule("Dead", ports, (io) => {
      io.a.mul(io.b);
      register("spare", 4).assign(io.a.or(io.b));
      io.y.assign(io.a.xor(io.b));
    }),
  );
  expect(census(netlist).byType).toEqual({ flipFlop: 4, or: 4, xor: 4 });
  expect(census(removeDeadLogic(netlist, { keepNamed: false })).byType).toEqual({ xor: 4 });
});

test("a lowered memory keeps its bits and contents, as registers named by word", () => {
  const module = defineModule("Table", ports, (io) => {
    const table = ram("table", 4, { depth: 16, initial: (address) => 15 - address });
    table.write(io.a, io.b);
    io.y.assign(table.read(io.a));
  });
  const lowered = lowerMemories(elaborate(module));
  expect(census(lowered)).toMatchObject({ memoryBits: 0, registerBits: 64 });
  expect(simulate(lowered).probe("table_5")).toBe(10n);
});

test("a memory written on two clocks is not lowered", () => {
  const module = defineModule("TwoWriters", ports, (io) => {
    const table = ram("table", 4, { depth: 16 });
    for (const edge of ["rising", "falling"]) table.write(io.a, io.b, { edge });
    io.y.assign(table.read(io.a));
  });
  expect(() => lowerMemories(elaborate(module))).toThrow(
    /"table" cannot become flip-flops: it is written on more than one clock/,
  );
});

test("a module in place of its netlist, or a misspelt option, is refused", () => {
  const module = defineModule("Copy", ports, (io) => io.y.assign(io.a.or(io.b)));
  for (const use of [census, foldConstants, lowerMemories, removeDeadLogic, saveNetlist])
    expect(() => use(module)).toThrow(
      `${use.name}() needs a netlist, not an object\n  Make one with elaborate(module)`,
    );
  expect(() => removeDeadLogic(elaborate(module), { keepnamed: false })).toThrow(/Did you mean "keepNamed"/);
});
