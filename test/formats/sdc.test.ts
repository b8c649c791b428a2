// What each command means is compared with OpenSTA in test/peers. These are the language, the names and the errors.
import { join } from "node:path";
import { analyzeTiming, defineModule, input, instance, output, register } from "latchwork";
import { expect, test } from "vitest";
import { errorFrom, scratch } from "../support/helpers.js";
import { endpoint, mapped, TWO_STAGES, TWO_STAGES_SDC, withSdc } from "../support/timing.js";

const timed = (sdc, options) => withSdc(mapped(TWO_STAGES), sdc, options);
const CLOCK = "create_clock -name main -period 2 [get_ports clk]\n";

test("a file with variables, lists, loops, conditions and continued lines", () => {
  const report = timed(TWO_STAGES_SDC);
  expect(endpoint(report, "first/D")).toMatchObject({ setupSlack: 2000 - 250 - 70 - 10, holdSlack: 250 - 10 });
  expect(endpoint(report, "first/RN")).toMatchObject({ setupSlack: 2000 - 500 + 30 - 10, holdSlack: 500 - 120 });
  expect(endpoint(report, "y")).toMatchObject({ setupSlack: 2000 - 300 - 200 - 10, holdSlack: null });
  expect(report.warnings).toEqual([]);
});

test.each([
  ["[expr 7 / 2]", 3],
  ["[expr 7 / 2.0]", 3.5],
  ["[expr {double(7) / 2}]", 3.5],
  ["[expr [expr 4 / 2.0] * 3 / 4]", 1.5],
  ["[expr -7 / 2 + 8]", 4],
  ["[expr 2 ** 3 ** 0 * (1 + 1) - 7 % 4]", 1],
  ["[expr 1 < 2 && !(3 == 4) ? max(1, 2.5) : 9]", 2.5],
  ["[expr 1e3 / round(249.6)]", 4],
  ['[set p(x) 3; set k x; expr "$p(${k}) + 0"]', 3],
  ["[lindex {1 {2 3} 4} end]", 4],
  ["[llength [lreplace [all_inputs] 0 0]]", 3],
  ["[llength [remove_from_collection [all_inputs] {clk r*}]]", 2],
  ["[llength [get_pins g?/*]]", 5],
  ["[llength [all_registers -data_pins]]", 2],
  ["[llength [get_cells -of_objects [get_nets n]]]", 2],
  ["[llength [get_nets -of_objects [get_cells g1]]]", 3],
])("the period %s is %d", (text, period) => {
  expect(timed(`create_clock -per ${text} clk`).period).toBe(1000 * period);
});

test("units, other files and the environment", () => {
  const folder = scratch({
    "top.sdc": "set_units -time ps\nsource more/clock.sdc",
    "more/clock.sdc": "if {[info exists ::env(PATH)]} {\n create_clock -period 1500 clk\n}",
  });
  expect(analyzeTiming(mapped(TWO_STAGES), { sdc: join(folder, "top.sdc") }).period).toBe(1500);
});

test("the options' period and duty replace the file's, and a period declares a clock that it lacks", () => {
  expect(timed(CLOCK, { period: "3ns", duty: 20 }).clocks).toMatchObject([{ period: 3000, rise: 0, fall: 600 }]);
  expect(timed("", { period: "3ns" }).clocks).toMatchObject([{ name: "clk", period: 3000 }]);
});

test("it finds the registers of a design in TypeScript, by dots or by slashes", () => {
  const Inner = defineModule("Inner", { d: input(2), q: output(2) }, (io) => {
    const value = register("value", 2, { setup: 100 });
    value.assign(io.d);
    io.q.assign(value);
  });
  const top = defineModule("Top", { d: input(2), q: output(2) }, (io) =>
    io.q.assign(instance("core", Inner, { d: io.d }).q),
  );
  const report = withSdc(
    top,
    `${CLOCK}set_input_delay 0 -clock main d\nset_multicycle_path 2 -to core/value[0]/D\nset_false_path -to [get_cells {core.value[1]}]`,
  );
  expect(endpoint(report, "core.value[0]/D").setupSlack).toBe(3900);
  expect(report.unconstrained.find(({ name }) => name === "core.value[1]/D")).toMatchObject({ isDeclared: true });
});

test("a generated clock is found through its master, even where its own pin is its source", () => {
  const netlist = mapped("module top(input clk, d, output q); INV i(clk, n); DFF f(n, d, 1'b1, q); endmodule");
  const sdc = `${CLOCK}create_generated_clock -name half -source i/Y -divide_by 2 i/Y
    set_input_delay 0 -clock main d
    set_clock_uncertainty 0.1 [get_clocks -include_generated_clocks main]`;
  expect(endpoint(withSdc(netlist, sdc), "f/D").setupSlack).toBe(2000 - 70 - 100);
});

test("an input delay without a clock counts from time 0, and an exception from an inner pin is warned of", () => {
  const report = timed(`${CLOCK}set_input_delay 0.5 a\nset_false_path -from g1/Y`);
  expect(endpoint(report, "first/D").setupSlack).toBe(2000 - 500 - 70);
  expect(report.warnings[0]).toContain("top.sdc:3: no path starts at g1/Y");
});

test("whatever it leaves untimed is listed", () => {
  const { unconstrained, warnings, passed } = timed(
    `${CLOCK}set_max_fanout 4 [current_design]\nset_false_path -from frist`,
  );
  expect(unconstrained.map(({ name }) => name)).toEqual(["first/D", "first/RN", "second/RN", "y"]);
  expect(warnings).toEqual([
    expect.stringContaining("top.sdc:2: set_max_fanout is not checked"),
    expect.stringContaining('top.sdc:3: no clock or port or pin or cell matches "frist"'),
    expect.stringContaining("3 inputs without an input delay are not timed: rn, a, b"),
  ]);
  expect(passed).toBe(true);
});

test.each([
  ["set_all_input_output_delays", 'top.sdc:2: the command "set_all_input_output_delays" is not supported'],
  [
    "foreach p {a} {\n\n  set_inptu_delay 1 $p\n}",
    'top.sdc:4: the command "set_inptu_delay" is not supported\n  Did you mean "set_input_delay"?',
  ],
  ["set_input_delay 1 -level_sensitive a", "set_input_delay -level_sensitive is not supported"],
  ["set_input_delay 1 -clock mian a", 'no clock matches "mian"\n  Did you mean "main"?'],
  ["set_input_delay 1ns -clock main a", '"1ns" is not a number'],
  ["set_input_delay 1 -clock main a b", "takes a time and ports"],
  ["create_clock -period 1 [get_ports clock]", 'top.sdc:2: this clock is on no port or pin: no port matches "clock"'],
  ["create_clock -period 0 clk", "at least 2 ps"],
  ["create_clock -period 2 -waveform {1 0.5} clk", "one rise and then one fall"],
  [
    "create_generated_clock -source a -divide_by 2 first/Q",
    'top.sdc:2: the generated clock "first/Q" has no master at a',
  ],
  ["set_load $big y", 'the variable "big" is not set'],
  ["set x [expr 1 / 0]", "has no value"],
  ["set x [expr 1 +]", "cannot work out the expression"],
  ["set x [list {a\n\n", "top.sdc:2: the { in this command is never closed"],
  ["set x {a}b", "top.sdc:2: cannot read this command"],
  ["set_max_delay 0.1 -from g1/Y -to second/D", "top.sdc:2: no path starts at g1/Y"],
  ["set_max_delay 0.1 -to g2/A", "top.sdc:2: no path ends at g2/A"],
  ["set_load -5 y", "cannot be -5"],
  ["create_clock -period 1e30 clk", "1e30 is too large"],
  ["set_false_path", "needs -from, -through or -to"],
  ["set_driving_cell -lib_cell BUF a", 'no library has the driving cell "BUF"'],
  ["source top.sdc", "nested too deeply"],
])("%j is refused", (text, message) => {
  expect(errorFrom(() => timed(`${CLOCK}${text}`)).message).toContain(message);
});
