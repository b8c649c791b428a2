import { readFileSync } from "node:fs";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { census, defineModule, fromNetlist, input, instance, loadNetlist, output, simulate } from "latchwork";
import "latchwork/vitest";
import { expect, test } from "vitest";
import { ENGINES, scratch } from "../support/helpers.js";
import { fixture, loadText, signatureOf } from "../support/netlists.js";

const read = (text, options) => loadText("top.v", text, options);
/** A module whose body is on line 2. */
const around = (body, more = "") =>
  `module top(input clk, input [3:0] a, output [3:0] y);\n${body}\nendmodule\n${more}`;
const TOUR = readFileSync(fixture("tour.v"), "utf8");
/** From Icarus; test/peers/import.test.ts takes it again. */
const TOUR_SIGNATURE = "f9a62eb8";

test.each(ENGINES)("the tour of structural Verilog gives Icarus's signature on the %s engine", (engine) => {
  expect(signatureOf(loadNetlist(fixture("tour.v")), 1000, { engine })).toBe(TOUR_SIGNATURE);
});

test.each([
  ["top.v.gz", gzipSync(TOUR)],
  ["TOP.V", `\ufeff${TOUR.replaceAll("\n", "\r\n")}`],
  ["top.v", Buffer.from(`\ufeff${TOUR}`, "utf16le")],
  ["top.v", Buffer.from(`// Größe\n${TOUR}`, "latin1")],
])("%s is read however it was saved (%#)", (name, content) => {
  expect(signatureOf(loadText(name, content), 1000)).toBe(TOUR_SIGNATURE);
});

test("names, hierarchy and the file's own numbering of bits can be probed", () => {
  const sim = simulate(loadNetlist(fixture("tour.v"), { parameters: { MASK: 3 } }));
  sim.set({ a: 15, up: 0b1000, high: 0b1110 });
  expect(["up[0]", "up[3]", "high[4]", "first.a", "row[2].a", "odd[name]"].map((name) => sim.probe(name))).toEqual([
    1n,
    0n,
    0n,
    3n,
    1n,
    0n,
  ]);
});

test("delays follow the timescale, with rise, fall, least and greatest", () => {
  const netlist = read("`timescale 10ns/1ns\nmodule m(input a, output y); buf #(0.1:0.2:0.34, 2) (y, a); endmodule");
  const times = (corner) => {
    const sim = simulate(netlist, { corner });
    return [1, 0].map((a) => (sim.set({ a }), sim.waitFor("y", a)));
  };
  expect([times("min"), times("max")]).toEqual([
    [1000, 20_000],
    [3000, 20_000],
  ]);
});

test.each([
  "buf #1.5ns (y, a);",
  "assign #(1500ps) y = a;",
  "specparam D = 0.75e3; buf #(2 * D) (y, a);",
  "reg y; always @* y <= #1500 ~(~a);",
])("%s takes 1.5 ns", (body) => {
  const sim = simulate(read(`\`timescale 1ps/1ps\nmodule m(a, y); input a; output y; ${body} endmodule : m`));
  sim.settle();
  sim.set({ a: 1 });
  expect(sim.waitFor("y")).toBe(1500);
});

test.each([
  ["0, 1", [1, 2, 0, 0]],
  ["3, 0", [4, 3, 2, 1]],
])("$readmemh keeps to the addresses %s", (bounds, words) => {
  const body = `reg [3:0] m [0:3]; initial begin m[2] = 0; m[3] = 0; $readmemh("m.hex", m, ${bounds}); end assign y = m[a[1:0]];`;
  const sim = simulate(loadNetlist(join(scratch({ "top.v": around(body), "m.hex": "1 2 3 4" }), "top.v")));
  expect(words.map((_, address) => Number(sim.readMemory("m", address)))).toEqual(words);
});

test("an expression on a wider port keeps its own width, with a warning", () => {
  const netlist = read(
    around("pass u(~a[1:0], y);", "module pass(input [3:0] i, output [3:0] o); assign o = i; endmodule"),
  );
  expect([simulate(netlist).get("y"), netlist.warnings]).toEqual([
    3n,
    [expect.stringContaining("has 4 bits, but is given 2")],
  ]);
});

test("includes and $readmemh are found beside the file", () => {
  const folder = scratch({
    "rtl/top.v": '`include "rom.vh"\n' + around("rom r(a[1:0], y);"),
    "rtl/rom.vh":
      'module rom(input [1:0] at, output [3:0] d); reg [3:0] m [0:3]; initial $readmemh("m.hex", m); assign d = m[at]; endmodule',
    "rtl/m.hex": "a 5 @3 c @2 0",
  });
  expect(loadNetlist(join(folder, "rtl/top.v"))).toMatchModel(
    () =>
      ({ a }) => ({ y: [10, 5, 0, 12][a % 4n] }),
    { stimulus: "exhaustive" },
  );
});

test("Yosys's gate cells work as their names say", () => {
  const netlist = read(`module m(input c, r, e, d, output [3:0] q);
    (* init = 4'b1000 *) wire [3:0] q;
    \\$_SDFFE_PN1P_ f0 (.C(c), .R(r), .E(e), .D(d), .Q(q[0]));
    \\$_SDFFCE_PP0N_ f1 (.C(c), .R(r), .E(e), .D(d), .Q(q[1]));
    \\$_AOI3_ g (.A(r), .B(e), .C(d), .Y(q[2]));
    \\$_DFFE_PN_ f3 (.C(c), .E(e), .D(d), .Q(q[3]));
  endmodule`);
  expect(netlist).toMatchModel(() => {
    let [first, second, last] = [0n, 0n, 1n];
    return ({ r, e, d }) => {
      const q = first | (second << 1n) | ((1n ^ ((r & e) | d)) << 2n) | (last << 3n);
      [first, second, last] = [r ? (e ? d : first) : 1n, e ? second : r ? 0n : d, e ? last : d];
      return { q };
    };
  });
});

test("an imported netlist is instantiated in a module, on its parent's clock, and tested against a model", () => {
  const Delay = fromNetlist(
    read(
      "module delay(ck, d, q); input ck; input [3:0] d; output reg [3:0] q = 0; always @(posedge ck) q <= ~d; endmodule",
    ),
    { d: input(4), q: output(4) },
  );
  const Twice = defineModule("Twice", { d: input(4), q: output(4) }, (io) => {
    io.q.assign(instance("second", Delay, { d: instance("first", Delay, { d: io.d }).q.add(1) }).q);
  });
  expect(Twice).toMatchModel(() => {
    // The one cycle of reset has already clocked both.
    let [first, second] = [15n, 14n];
    return ({ d }) => {
      const q = second;
      [first, second] = [15n - d, 15n - ((first + 1n) % 16n)];
      return { q };
    };
  });
  expect(() => fromNetlist(read(around("assign y = a;")), { a: input(5) })).toThrow(/"a" of top is an input of 4 bits/);
});

test("the clock is found through buffers and gates, and asked for where it is unclear", () => {
  const clocksOf = (netlist) => netlist.portSignals.filter(({ control }) => control).map(({ name }) => name);
  const flops = (first, second) =>
    `module m(input p, q, clock, output reg x, y); wire u = ${first}, v = ${second}; always @(posedge u) x <= y; always @(posedge v) y <= ~x; endmodule`;
  expect(clocksOf(read(flops("~p", "p & q")))).toEqual(["p"]);
  expect(clocksOf(read(flops("clock & p", "x")))).toEqual(["clock"]);
  expect(census(read(flops("p", "q"))).registerBits).toBe(2);
  expect(() => simulate(read(flops("p", "q")))).toThrow(/which input is the clock: "p", "q".*\n.*--clock/);
  expect(clocksOf(read(flops("p", "q"), { clocks: ["q"] }))).toEqual(["q"]);
});

test("undriven nets and loops are errors until an option says what is meant", () => {
  const undriven = around("assign y = a | {4{loose}};");
  expect(() => read(undriven)).toThrow(/top.v:2: nothing drives "loose".*\n.*--undriven/);
  expect(read(undriven, { undriven: 0 })).toMatchModel(() => ({ a }) => ({ y: a }));
  expect(read(around("assign y = a; and (idle, a[0], loose);")).warnings).toEqual([
    expect.stringMatching(/top.v:2: nothing drives "loose"/),
  ]);

  const loop = "module m(input s, r, output q); nor (q, r, n), (n, s, q); endmodule";
  expect(() => read(loop)).toThrow(/combinational loop[^]*--allow-loops/);
  const sim = simulate(read(loop, { allowLoops: true }));
  expect([{ s: 1 }, { s: 0 }, { r: 1 }].map((inputs) => (sim.set(inputs), sim.settle(), sim.get("q")))).toEqual([
    1n,
    1n,
    0n,
  ]);
});

test("a module that is not used may be anything, and --top chooses among several", () => {
  const text = around("assign y = ~a;", "module other; function f; endfunction endmodule");
  expect(() => read(text)).toThrow(/several top modules: top, other\n.*--top/);
  expect(read(text, { top: "top" }).cellCount).toBe(4);
});

test.each([
  ["assign y = a + 1;", "the operator \\+"],
  ["assign y = a < 1;", "the operator <"],
  ["assign y = a[a[1:0]];", "an index that is not a constant"],
  ["reg r; always @* case (a) 0: r = 1; endcase", '"case" in a procedure'],
  ["reg r; always #5 r = ~r;", "an always block without @"],
  ["genvar i;", '"genvar"'],
  ["assign y = f(a);", "a function call"],
  ['initial $display("hi");', "a system task"],
])("%s is refused with its line and the Yosys command", (body, what) => {
  expect(() => read(around(body))).toThrow(
    new RegExp(
      `top.v:2: ${what}.* is behavioural Verilog.*\n.*yosys -p "synth -top top; write_json gates.json" .*top.v`,
    ),
  );
});

test.each([
  ["assign y = a", /top.v:2: expected ";"/],
  ["assign y = a[4:1];", /top.v:2: this select does not fit "a", whose bits are \[3:0\]/],
  ["assign y = a[0:3];", /top.v:2: this select does not fit/],
  ["assign y = 4'hg;", /top.v:2: "4'hg" is not a number/],
  ["assign y = a; assign y[0] = 0;", /top.v:2: "y\[0\]" has more than one driver/],
  ["assign a = y;", /top.v:2: "a" is an input/],
  ["wire w; wire w;", /top.v:2: "w" is declared twice/],
  ["and (y, a, a);", /top.v:2: connection 1 of this and has 4 bits/],
  ["nmos (y[0], a[0], clk);", /top.v:2: "nmos" describes transistors/],
  ["missing u(y);", /top.v:2: module "missing" is not defined/],
  ["leaf u(a[0]);", /top.v:2: module "leaf" has 2 ports \(i, o\), but this instance gives 1/],
  ["leaf u(.in(a[0]));", /top.v:2: module "leaf" has no port "in"/],
  ["\\$_AND_ g(.A(clk), .Y(y[0]));", /top.v:2: the \$_AND_ cell has nothing on its pin "B"/],
  ["top again(clk, a, y);", /top.v:2: module "top" instantiates itself: top > top/],
  ["reg r; always @(clk) if (clk) r = a[0];", /top.v:2: this always block reads "a" but does not wait for it/],
  ["always @(posedge clk) y <= a;", /top.v:2: "y" is assigned in an always block, but is not a reg/],
  ["/* never closed", /top.v:2: this comment is never closed/],
  ["assign y = `NOPE;", /top.v:2: `NOPE is not a macro/],
])("%s is refused with its line and cause", (body, message) => {
  expect(() => read(around(body, "module leaf(input i, output o); assign o = i; endmodule"), { top: "top" })).toThrow(
    message,
  );
});
