import { join } from "node:path";
import {
  assertThat,
  cell,
  concat,
  defineModule,
  elaborate,
  input,
  instance,
  lowerMemories,
  output,
  removeDeadLogic,
  register,
  withClock,
  simulate,
} from "latchwork";
import { bimode } from "latchwork/designs";
import { expect, test } from "vitest";
import { ENGINES, ROOT, scratch } from "../support/helpers.js";
import { saved } from "../support/netlists.js";
import { icarus, peer, signatureBench } from "../support/peers.js";
import { randomCircuit } from "../support/random-circuit.js";

const CYCLES = 2000;

function ourSignature(netlist, options) {
  const sim = simulate(netlist, options);
  sim.reset(netlist.ports.some(({ name }) => name === "rst") ? 1 : 0);
  return sim.runRandom(CYCLES);
}

const icarusSignature = (netlist, file) =>
  icarus(signatureBench(netlist, { cycles: CYCLES, clocks: ["clk", "fast", "slow"] }), [file]);

const Awkward = defineModule("module", { end: input(2), "a[0]": input(1), dist: output(2), "y*/": output(3) }, (io) => {
  const Inner = defineModule("has space", { wire: input(2), y: output(2) }, (inner) =>
    inner.y.assign(inner.wire.not().named("my `net // one")),
  );
  io.dist.assign(instance("an instance", Inner, { wire: io.end }).y);
  io["y*/"].assign(concat(io.end.add(1).named("and$0"), io["a[0]"]));
  assertThat(io.dist.ne(io.end), 'a "quoted" %s\n$finish; \\');
});

const SharedBus = defineModule("SharedBus", { pick: input(1), a: input(2), b: input(2), y: output(2) }, (io) => {
  io.y.assign(cell.bus(cell.triState(io.pick, io.a), cell.triState(io.pick.not(), io.b)));
});

const Divided = defineModule("Divided", { d: input(4), y: output(8) }, (io) => {
  withClock({ resetKind: "async" }, () => {
    const fast = register("fast", 4, { reset: 0 });
    fast.assign(fast.add(io.d));
    const slow = register("slow", 4, { reset: 0, clock: fast.bit(1) });
    slow.assign(fast.add(3));
    const slower = register("slower", 4, { reset: 0, clock: slow.bit(0).not() });
    slower.assign(slow.mul(fast));
    io.y.assign(concat(slow, slower));
  });
});

const Overridden = defineModule("Overridden", { clk: input(1), a: input(3), y: output(1) }, (io) => {
  io.y.assign(cell.flipFlop(io.clk, io.a.bit(0), { clear: io.a.bit(1), preset: io.a.bit(2), initial: 0 }));
});

const CIRCUITS = [
  ["clocks that come from registers", () => elaborate(Divided)],
  ["a flip-flop with clear and preset", () => elaborate(Overridden)],
  ["bimode", () => elaborate(bimode.circuit())],
  ["bimode, lowered", () => lowerMemories(elaborate(bimode.circuit({ indexBits: 3 })))],
  ["awkward names", () => elaborate(Awkward)],
  ["a tri-state bus", () => elaborate(SharedBus)],
  ["a circuit stripped of dead ports", () => removeDeadLogic(elaborate(randomCircuit(99)), { keepNamed: false })],
  ...Array.from({ length: 12 }, (_, index) => [
    `random circuit ${index + 1}`,
    () => elaborate(randomCircuit(index + 1)),
  ]),
];

test.each(CIRCUITS)(
  "Icarus runs the Verilog of %s to both engines' signature, and Yosys and Verilator accept it",
  (_, make) => {
    const netlist = make();
    const file = saved(netlist, "circuit.v");
    const expected = icarusSignature(netlist, file);
    expect(expected).toMatch(/^[0-9a-f]{8}$/);
    for (const engine of ENGINES) expect(ourSignature(netlist, { engine })).toBe(expected);
    peer("yosys", ["-q", "-p", `read_verilog ${file}; hierarchy -check -auto-top; proc`]);
    peer("verilator", ["--lint-only", file]);
  },
);

test.each([
  ["bimode", () => elaborate(bimode.circuit({ indexBits: 7 }))],
  CIRCUITS[3],
  ...[1, 2, 3, 4].map((seed) => [
    `flip-flop circuit ${seed}`,
    () => elaborate(randomCircuit(seed, { latches: false })),
  ]),
])("the JSON of %s, turned into Verilog by Yosys, keeps its signature and so its tables' contents", (_, make) => {
  const netlist = make();
  const verilog = join(scratch(), "from-yosys.v");
  peer("yosys", [
    "-q",
    "-p",
    `read_json ${saved(netlist, "circuit.json")}; memory_map; opt_clean; setundef -zero -undriven; write_verilog -noattr ${verilog}`,
  ]);
  expect(icarusSignature(netlist, verilog)).toBe(ourSignature(netlist));
});

test("clockless cells with delays run alike in Icarus", () => {
  const module = defineModule("Clockless", { a: input(4), y: output(4) }, (io) => {
    const [a, b, c, d] = io.a.bits();
    const joined = cell.cElement(a, { rise: [b], fall: [c], reset: 0, delay: { rise: "1ns", fall: "2ns" } });
    const [first, second] = cell.mutex(d, cell.delayLine(b, "5ns"), { delay: "1ns" });
    io.y.assign(concat(joined, first, second, cell.nand(joined, first, { delay: ["1ns", "3ns"] })));
  });
  const netlist = elaborate(module);
  const file = saved(netlist, "clockless.v");
  expect(ourSignature(netlist)).toBe(icarusSignature(netlist, file));
  peer("yosys", ["-q", "-p", `read_verilog ${file}; hierarchy -check -auto-top; proc`]);
  peer("yosys", ["-q", "-p", `read_json ${saved(netlist, "clockless.json")}; synth`]);
  peer("verilator", ["--lint-only", file]);
});

test("in Icarus too, a delay line keeps its changes in order, and an assertion without a clock fails", () => {
  const module = defineModule("Lone", { a: input(1), y: output(1) }, (io) => {
    io.y.assign(cell.delayLine(io.a, { rise: "10ns", fall: "1ns" }));
    assertThat(io.a.not(), "a rose");
  });
  const bench = `\`timescale 1ns / 1ps
    module bench; reg a = 0; wire y; Lone dut(a, y); initial begin #5 a = 1; #2 a = 0; #50 $display("y is %b", y); end endmodule`;
  expect(icarus(bench, [saved(elaborate(module), "lone.v")])).toMatch(/^\S+ failed at 5001: a rose\ny is 0$/);
});

test("Yosys reads the saved netlist that holds every kind of cell", () => {
  const file = join(ROOT, "test/fixtures/saved-version-1.json");
  expect(peer("yosys", ["-p", `read_json ${file}; stat`])).toMatch(/\$mem_v2 +\d/);
});
