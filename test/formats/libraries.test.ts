import { readFileSync } from "node:fs";
import { join } from "node:path";
import {
  analyzeTiming,
  census,
  defineModule,
  fromNetlist,
  input,
  instance,
  loadNetlist,
  output,
  saveNetlist,
  simulate,
} from "latchwork";
import { describe, expect, test } from "vitest";
import { ENGINES, errorFrom, scratch, scratchFile } from "../support/helpers.js";
import { endpoint, mapped, SMALL_LIBRARY, TWO_STAGES, TWO_STAGES_SDF, withSdc } from "../support/timing.js";

const library = (cells, header = "") => scratchFile("test.lib", `library (test) {\n${header}\n${cells}\n}`);
const inputs = (...names) => `pin (${names.join(", ")}) { direction : input; }`;

describe("Liberty", () => {
  test.each([
    ["A B + C", (a, b, c) => (a & b) | c],
    ["A ^ B * C", (a, b, c) => (a ^ b) & c],
    ["(A+B)' | !C'", (a, b, c) => !(a | b) | c],
    ["!A&!B | (!(C))A", (a, b, c) => (!a & !b) | (!c & a)],
    ["(!A) | (!B) | (C 0) | !1", (a, b) => !a | !b],
  ])("the function %s", (text, expected) => {
    const liberty = library(
      `cell (F) { ${inputs("A", "B", "C")} pin (Y) { direction : output; function : "${text}"; } }`,
    );
    const sim = simulate(
      mapped("module top(input [2:0] x, output y); F f(x[0], x[1], x[2], y); endmodule", { liberty }),
    );
    const rows = [0, 1, 2, 3, 4, 5, 6, 7];
    expect([...sim.run(8, { x: rows }).y]).toEqual(rows.map((x) => expected(x & 1, (x >> 1) & 1, x >> 2)));
  });

  test.each(ENGINES)("flip-flops, latches and clock gates run on the %s engine", (engine) => {
    const netlist = mapped(`module top(input clk, input e, input d, output q, output l);
      TIE t(.Y(one)); GATE g(.CK(clk), .E(e), .GCK(gated)); DFF f(.CK(gated), .RN(one), .D(d), .Q(q)); LATCH h(.G(clk), .D(q), .Q(l));
      endmodule`);
    const { q, l } = simulate(netlist, { engine, init: 0 }).run(5, { e: [0, 1, 0, 1, 0], d: [1, 1, 0, 0, 1] });
    expect([[...q], [...l]]).toEqual([
      [0, 0, 1, 1, 0],
      [0, 0, 1, 1, 0],
    ]);
  });

  test("clear and preset together give what the cell says, for the state and for its inverse", () => {
    const both = (state, inverse) => {
      const liberty = library(`cell (F) { ${inputs("C", "R", "S")}
        ff (A, B) { clocked_on : "!C"; next_state : "B"; clear : "R"; preset : "S"; clear_preset_var1 : ${state}; clear_preset_var2 : ${inverse}; }
        pin (Q) { direction : output; function : "A"; } pin (N) { direction : output; function : "B"; } }`);
      const sim = simulate(
        mapped("module top(input c, r, s, output [1:0] y); F f(c, r, s, y[1], y[0]); endmodule", { liberty }),
      );
      sim.set({ r: 1, s: 1 });
      return sim.bits("y");
    };
    expect([both("L", "L"), both("L", "H"), both("H", "L"), both("H", "H")]).toEqual(["00", "01", "10", "11"]);
  });

  test("a table is read by load and slew, and its sum is rounded once", () => {
    const inverters = mapped("module top(input a, output y); INV i(a, n); INV j(n, y); INV k(n, ); endmodule");
    // The first rises in 30 + 4 for its load, and its slew of 40 adds 20 to the second's fall of 20 + 10.
    const report = withSdc(
      inverters,
      "set_load 0.01 y\nset_max_delay 1 -rise_from a -to y\nset_max_delay 2 -fall_from a -to y",
    );
    expect(report.paths[0].arrival).toBe(20 + 4 + 30 + 10 + 10);
    expect(withSdc(inverters, "set_load 0.01 y\nset_max_delay 1 -fall_to y").paths[0].arrival).toBe(34 + 50);
    const chain = Array.from({ length: 10 }, (_, at) => `XOR x${at}(n[${at}], b, n[${at + 1}]);`).join("");
    const xors = mapped(
      `module top(input a, b, output y); wire [10:0] n; assign n[0] = a, y = n[10]; ${chain} endmodule`,
    );
    expect(analyzeTiming(xors).minPeriod).toBe(1004);
  });

  test("a macro with buses and no function is timed, and is X in simulation", () => {
    const liberty = library(
      `cell (RAM) { ${inputs("CK")}
        bus (A) { bus_type : two; direction : input; pin (A[1:0]) { timing () { related_pin : CK; timing_type : setup_rising; rise_constraint (scalar) { values (30); } } } }
        bus (Q) { bus_type : two; direction : output; timing () { related_pin : CK; timing_type : rising_edge; cell_rise (scalar) { values (70); } } } }`,
      'time_unit : "10ps"; type (two) { bit_from : 1; bit_to : 0; }',
    );
    const netlist = mapped("module top(input clk, output [1:0] q); RAM m(.CK(clk), .A(q), .Q(q)); endmodule", {
      liberty,
      clocks: ["clk"],
    });
    expect(netlist.warnings).toEqual([
      expect.stringContaining('cell "RAM" has no function that can be simulated for Q[0], Q[1]'),
    ]);
    expect(endpoint(analyzeTiming(netlist, { period: "2ns" }), "m/A[1]").setupSlack).toBe(1000);
    expect(simulate(netlist).bits("q")).toBe("xx");
  });

  test("a scan input is not checked while its enable is tied off", () => {
    const setup =
      "timing () { related_pin : C; timing_type : setup_rising; rise_constraint (scalar) { values (0.1); } }";
    const liberty = library(
      `cell (S) { ff (A, B) { clocked_on : C; next_state : "D !E + I E"; } ${inputs("C", "E")} pin (D, I) { direction : input; ${setup} } }`,
    );
    const checked = (enable) =>
      analyzeTiming(
        mapped(`module top(input clk, d); S s(clk, ${enable}, d, d); endmodule`, { liberty }),
      ).endpoints.map(({ name }) => name);
    expect(["1'b0", "1'b1", "d"].map(checked)).toEqual([["s/D"], ["s/I"], ["s/D", "s/I"]]);
  });

  test("power pins and fillers are passed over, and the census counts the library's cells", () => {
    const netlist = mapped(`module INV(A, Y); input A; output Y; endmodule
      module top(input a, output y, input VDD); INV i(.A(a), .Y(y), .POWER(VDD), .VSS()); TAP t(.VDD(VDD)); FILL f(); endmodule`);
    expect(netlist.warnings).toEqual([expect.stringContaining("left out: 1 of TAP, 1 of FILL")]);
    expect(census(netlist)).toMatchObject({ cells: 1, byType: { INV: 1 } });
    expect(simulate(netlist).probe("i.Y")).toBe(1n);
  });

  test.each([".v", ".json"])("a netlist saved as %s runs without its library, and is timed with it", (extension) => {
    const [netlist, file] = [mapped(TWO_STAGES), join(scratch(), `saved${extension}`)];
    saveNetlist(netlist, file);
    const signature = (circuit) => simulate(circuit, { init: 0 }).runRandom(50);
    expect(signature(loadNetlist(file))).toBe(signature(netlist));
    const slacks = (circuit) =>
      analyzeTiming(circuit).endpoints.map(({ name, setupSlack, holdSlack }) => [name, setupSlack, holdSlack]);
    expect(slacks(loadNetlist(file, { liberty: SMALL_LIBRARY }))).toEqual(slacks(netlist));
  });

  test("BLIF may use its cells, and so may a module, through fromNetlist", () => {
    const blif = scratchFile(
      "top.blif",
      ".model top\n.inputs a\n.outputs y\n.gate INV A=a Y=n\n.subckt INV A=n Y=y\n.end\n",
    );
    const inner = fromNetlist(loadNetlist(blif, { liberty: SMALL_LIBRARY }));
    const outer = defineModule("Outer", { a: input(1), y: output(1) }, (io) =>
      io.y.assign(instance("inner", inner, { a: io.a }).y),
    );
    expect(analyzeTiming(outer).criticalPath).toMatchObject({
      arrival: 32 + 40,
      steps: [{}, { name: "inner/INV$0/Y" }, {}, {}],
    });
  });

  test.each([
    ["NAMD g(a, a, y);", 'top.v:1: module "NAMD" is not defined\n.*not in small either. Did you mean "NAND"'],
    ["INV g(.A(a), .Z(y));", 'top.v:1: the INV cell has no pin "Z"'],
    ["INV g(.A({a, a}), .Y(y));", 'needs 1 bit on its pin "A", not 2'],
    ["INV g(.Y(y));", "nothing drives"],
  ])("the instance %s is refused", (text, message) => {
    expect(errorFrom(() => mapped(`module top(input a, output y); ${text} endmodule`)).message).toMatch(
      new RegExp(message),
    );
  });

  test.each([
    ['function : "A\'"', 'function : "A &"', /cells.lib:\d+: cannot read "A &": expected .*a pin/],
    ['function : "A\'"', 'function : "!Z"', /cell "INV" has no pin or state "Z"/],
    ['function : "A\'"', 'function : "!Y"', /no function that can be simulated|depends on itself/],
    ['"0.030, 0.130"', '"0.030"', /values has 3 numbers, but needs 4/],
    ['"0.030, 0.130"', '"0.030, O.130"', /values needs a number, not "O.130"/],
    ['index_2 ("0, 0.1")', 'index_2 ("0.1, 0.1")', /cells.lib:10: the points of an index must increase/],
    ["cell_rise (delay)", "cell_rise (other)", /no table template "other"/],
    ['"1ns"', '"1 fortnight"', /cells.lib:4: cannot read the unit/],
    ["table_lookup", "generic_cmos", /cells.lib:3: the delay model "generic_cmos" is not supported/],
    ["cell (TIE) {", "cell (TIE) { {", /never closed|found the end of the file/],
    ["library (small)", "module small", /cells.lib:2: expected "library"/],
  ])("a library in which %s becomes %s is refused", (good, bad, message) => {
    const liberty = scratchFile("cells.lib", readFileSync(SMALL_LIBRARY, "utf8").replace(good, bad));
    expect(errorFrom(() => mapped(TWO_STAGES, { liberty })).message).toMatch(message);
  });
});

describe("SDF", () => {
  const annotated = (text = TWO_STAGES_SDF) => mapped(TWO_STAGES, { sdf: scratchFile("top.sdf", text) });
  const CLOCK = "create_clock -period 2 clk\nset_output_delay 0 -clock clk y";

  test("its delays, wires and checks replace the library's, in both corners", () => {
    const report = withSdc(annotated(), CLOCK);
    // Late: Q rises in 400, the NAND falls in the library's 40, the wire takes 60 and the inverter 50.
    expect(endpoint(report, "second/D")).toMatchObject({
      setupSlack: 2000 - 550 - 90,
      holdSlack: 200 + 110 + 10 + 50 + 10,
    });
    expect(endpoint(report, "y")).toMatchObject({ setupSlack: 2000 - 470, holdSlack: 270 });
    expect(report.worstWidthSlack).toBe(1000 - 330);
    expect(annotated().warnings).toEqual([]);
  });

  test("what it leaves out, and what the library lacks, are warned of", () => {
    const text = TWO_STAGES_SDF.replace("(IOPATH A Y (5))", "(IOPATH Y A (5))").replace("(WIDTH", "(PERIOD");
    expect(annotated(text).warnings).toEqual([
      expect.stringContaining("top.sdf:6: PERIOD is not applied"),
      expect.stringContaining("top.sdf:9: the library's INV has no IOPATH from Y to A"),
      expect.stringContaining("no delays here for 1 cell, which keep their library's: g2"),
    ]);
  });

  test.each([
    ["(INSTANCE g2)", "(INSTANCE g3)", 'top.sdf:9: top has no instance "g3"'],
    ['"INV"', '"BUF"', '"g2" is a INV in the netlist, not a BUF'],
    ["g2/A", "g2/B", 'top.sdf:3: "g2/B" is neither a pin'],
    ["(1:2:3)", "(1:2)", 'cannot read the value "1:2"'],
    ["(7)", "(7,5)", 'cannot read the value "7,5"'],
    ["(ABSOLUTE (IOPATH A Y (5", "(INCREMENT (IOPATH A Y (5", "top.sdf:9: INCREMENT is not supported"],
    ["10 ps", "10 ticks", "top.sdf:1: cannot read the timescale"],
    ["\n)", "", "found the end of the file"],
  ])("a file in which %s becomes %s is refused", (good, bad, message) => {
    expect(errorFrom(() => annotated(TWO_STAGES_SDF.replace(good, bad))).message).toContain(message);
  });

  test("it needs a library", () => {
    expect(errorFrom(() => mapped(TWO_STAGES, { liberty: undefined, sdf: "top.sdf" })).message).toContain(
      "Add --liberty",
    );
  });
});
