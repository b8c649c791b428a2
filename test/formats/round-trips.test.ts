import { readFileSync } from "node:fs";
import {
  assertThat,
  cell,
  census,
  concat,
  currentReset,
  defineModule,
  elaborate,
  enumeration,
  feedback,
  input,
  loadNetlist,
  lowerMemories,
  output,
  register,
  signed,
  simulate,
} from "latchwork";
import { bimode } from "latchwork/designs";
import { expect, test } from "vitest";
import { Counter } from "../../examples/counter.js";
import { fixture, saved, signatureOf } from "../support/netlists.js";
import { randomCircuit } from "../support/random-circuit.js";

const Everything = defineModule(
  "Everything",
  { a: input(4), op: input(enumeration(["Add", "Sub"])), y: output(6), s: output(signed(4)) },
  (io) => {
    const [a, b, c, d] = io.a.bits();
    const held = feedback("held", 1);
    held.assign(cell.nor(currentReset(), a, cell.nor(b.and(a.not()), held)));
    const [first, second] = cell.mutex(d, cell.delayLine(b, ["4ns", "5ns"]), {
      name: "my grants",
      delay: { rise: 300, fall: 200 },
    });
    const bus = cell.bus(cell.triState(c, a), cell.triState(c.not(), b));
    io.y.assign(
      concat(cell.cElement(a, { rise: [b], fall: [c], reset: 1 }), first, second, held, bus, cell.nand(a, b, c)),
    );
    const total = register("total", signed(4), { reset: -2, resetKind: "async" });
    total.assign(total.add(io.a.asSigned()));
    io.s.assign(total);
    assertThat(io.op.is("Add", "Sub"), 'say "no"\n\\ é');
  },
);

const CIRCUITS = [
  ["bimode", () => elaborate(bimode.circuit())],
  ["every kind of cell", () => elaborate(Everything)],
  ["imported Verilog", () => loadNetlist(fixture("tour.v"))],
  ...[1, 2, 3, 4, 5, 6].map((seed) => [`random circuit ${seed}`, () => elaborate(randomCircuit(seed))]),
];

test.each(CIRCUITS)(
  "%s is saved as JSON whole: the file read back writes the same bytes, and the same Verilog",
  (_, make) => {
    const netlist = make();
    const file = saved(netlist, "a.json");
    const again = loadNetlist(file);
    expect(census(again)).toEqual(census(netlist));
    expect(signatureOf(again, 300)).toBe(signatureOf(netlist, 300));
    expect(readFileSync(saved(again, "b.json"), "utf8")).toBe(readFileSync(file, "utf8"));
    expect(readFileSync(saved(again, "b.v"), "utf8")).toBe(readFileSync(saved(netlist, "a.v"), "utf8"));
  },
);

test.each(CIRCUITS)("%s keeps its ports, storage and signature through Verilog", (_, make) => {
  const netlist = make();
  const again = loadNetlist(saved(netlist, "a.v"));
  expect(again.ports).toEqual(netlist.ports);
  expect(census(again)).toMatchObject({
    memoryBits: census(netlist).memoryBits,
    registerBits: census(netlist).registerBits,
  });
  expect(signatureOf(netlist, 300)).not.toBeNull();
  expect(signatureOf(again, 300)).toBe(signatureOf(netlist, 300));
});

test("circuits with derived clocks, clears and presets keep their behaviour through Verilog", () => {
  const outcome = (netlist) => {
    try {
      return signatureOf(netlist, 100);
    } catch (error) {
      return /oscillating/.exec(error.message)[0];
    }
  };
  for (let seed = 1; seed <= 25; seed++) {
    const netlist = elaborate(randomCircuit(seed, { wild: true }));
    expect(outcome(loadNetlist(saved(netlist, "a.v"))), `seed ${seed}`).toBe(outcome(netlist));
  }
});

test("an assertion's message and a memory's name come back from Verilog", () => {
  expect(
    loadNetlist(saved(elaborate(Everything), "a.v")).cells.details.some(
      (details) => details?.message === 'say "no"\n\\ é',
    ),
  ).toBe(true);
  expect(
    simulate(loadNetlist(saved(elaborate(bimode.circuit()), "a.v"))).readMemory("notTakenBank.counters", 4095),
  ).toBe(1n);
});

const Wide = defineModule("Wide", { a: input(7), y: output(signed(4)), one: output(1), copy: output(7) }, (io) => {
  io.y.assign(concat(...["xor", "xnor", "nand", "or"].map((kind) => cell[kind](...io.a.bits()))).asSigned());
  io.one.assign(1);
  io.copy.assign(io.a);
});

test.each([
  ["a counter", () => elaborate(Counter(5))],
  ["wide gates", () => elaborate(Wide)],
  ["bimode, lowered", () => lowerMemories(elaborate(bimode.circuit({ indexBits: 3 })))],
])("%s keeps its ports and signature through BLIF", (_, make) => {
  const netlist = make();
  const again = loadNetlist(saved(netlist, "a.blif"));
  expect(again.ports).toEqual(netlist.ports);
  expect(signatureOf(again, 500)).toBe(signatureOf(netlist, 500));
});

test("a cell that BLIF cannot hold is named", () => {
  expect(() => saved(elaborate(bimode.circuit()), "a.blif")).toThrow(
    /circuit\.ts:\d+: BLIF cannot hold "choice.counters", which is a memory\n.*--lower-memories/,
  );
  const Async = defineModule("Async", { d: input(1) }, (io) =>
    register("r", 1, { reset: 0, resetKind: "async" }).assign(io.d),
  );
  expect(() => saved(elaborate(Async), "a.blif")).toThrow(/"r", which is a flipFlop with an asynchronous clear/);
});
