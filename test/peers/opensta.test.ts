import { readFileSync } from "node:fs";
import { join } from "node:path";
import { analyzeTiming, loadNetlist } from "latchwork";
import { describe, expect, test } from "vitest";
import { cli, ROOT, scratch, scratchFile } from "../support/helpers.js";
import { differences, openSta, openStaEndpoints, OSU018 } from "../support/opensta.js";
import { peer, shared } from "../support/peers.js";

const data = (path) => shared(`data/timing/${path}`);
const sky130 = () => data("sky130hd_tt.lib.gz");

function compare(files, fewest, explain = (theirs) => theirs, theirFiles = files) {
  const { verilog, top, liberty, sdc, sdf } = files;
  const report = analyzeTiming(loadNetlist(verilog, { liberty, sdf, top }), { sdc });
  const { found, compared, greatest } = differences(report, explain(openStaEndpoints(theirFiles), report));
  console.log(`${top}: ${compared} figures, at most ${greatest.toFixed(2)} ps from OpenSTA's`);
  expect(found).toEqual([]);
  expect(compared).toBeGreaterThanOrEqual(fewest);
  return report;
}

/** What OpenROAD's set_all_input_output_delays does: a fifth of the period on every port but the clock. */
const openRoadSdc = (port, period) =>
  scratchFile(
    "plain.sdc",
    `create_clock -name core_clock -period ${period} [get_ports ${port}]
set inputs [lsearch -inline -all -not -exact [all_inputs] [get_ports ${port}]]
set_input_delay [expr ${period} * 0.2] -clock core_clock $inputs
set_output_delay [expr ${period} * 0.2] -clock core_clock [all_outputs]\n`,
  );

/** OpenSTA 2.0.17 cannot find the instances whose names hold an escaped dot, so it gets copies with an underscore there. */
function caravel() {
  const [verilog, sdc, sdf] = ["v", "sdc", "tt.sdf"].map((extension) => data(`caravel/caravel_clocking.${extension}`));
  const renamed = (file, name) =>
    scratchFile(name, readFileSync(file, "utf8").replace(/(?<=(clkbuf|ANTENNA)\S*)\\?\.(?=[a-z])/g, "_"));
  const ours = { verilog, top: "caravel_clocking", liberty: sky130(), sdc, sdf };
  return { ours, theirs: { ...ours, verilog: renamed(verilog, "caravel.v"), sdf: renamed(sdf, "caravel.sdf") } };
}

/** These gate the clocks of the flip-flops that feed them. OpenSTA cuts that loop at the gate, and so loses the check. */
const GATES_ON_LOOPS = ["_304_/A_N", "_308_/A_N", "_307_/A2", "_311_/A2"];
/** Where a clock's rise ends the gated pulse, OpenSTA checks hold against the pulse before, a whole period too early. */
const GATES_ON_A_RISE = ["_307_/A1", "_307_/A3", "_311_/A1", "_311_/A3"];

describe("every endpoint is within 2 ps of OpenSTA", () => {
  test("on gcd", () => {
    compare(
      { verilog: data("openroad/gcd_sky130hd.v"), top: "gcd", liberty: sky130(), sdc: openRoadSdc("clk", 4.36) },
      106,
    );
  });

  test("on gcd with loads and driving cells", () => {
    const surroundings = "set_load 0.05 [all_outputs]\nset_driving_cell -lib_cell sky130_fd_sc_hd__inv_2 $inputs\n";
    const sdc = scratchFile("loaded.sdc", readFileSync(openRoadSdc("clk", 4.36), "utf8") + surroundings);
    compare({ verilog: data("openroad/gcd_sky130hd.v"), top: "gcd", liberty: sky130(), sdc }, 106);
  });

  test("on ibex", () => {
    compare(
      {
        verilog: data("openroad/ibex_sky130hd.v"),
        top: "ibex_core",
        liberty: sky130(),
        sdc: openRoadSdc("clk_i", 15.155),
      },
      7000,
    );
  });

  const map9v3 = () => ({
    verilog: data("opentimer/map9v3.v"),
    top: "map9v3",
    liberty: data("opentimer/osu018_stdcells.lib"),
  });

  test("on map9v3, with its picoseconds and femtofarads put into the library's units", () => {
    const text = readFileSync(data("opentimer/map9v3.sdc"), "utf8").replace(
      /(?<= )\d+(?= )/g,
      (value) => `${value / 1000}`,
    );
    compare({ ...map9v3(), sdc: scratchFile("map9v3.sdc", text) }, 150);
  });

  test("on map9v3 as given, far outside the library's tables", () => {
    compare({ ...map9v3(), sdc: data("opentimer/map9v3.sdc") }, 150);
  });

  test("on caravel_clocking with its SDF and its own SDC", () => {
    const { ours, theirs } = caravel();
    const explain = (endpoints, report) => {
      for (const name of GATES_ON_A_RISE) endpoints.get(name).holdSlack -= 20_000 / 3;
      expect(GATES_ON_LOOPS.filter((name) => endpoints.has(name))).toEqual([]);
      report.endpoints = report.endpoints.filter(({ name }) => !GATES_ON_LOOPS.includes(name));
      return endpoints;
    };
    compare(ours, 100, explain, theirs);
  });
});

describe("a two-phase latch design that Yosys has mapped to osu018", () => {
  function mapped() {
    const cwd = scratch({
      "latch.v":
        "module \\$_DLATCH_P_ (input E, D, output Q); LATCH _TECHMAP_REPLACE_ (.CLK(E), .D(D), .Q(Q)); endmodule",
    });
    const steps = `read_verilog ${join(ROOT, "test/fixtures/two-phase.v")}; synth -top two_phase; techmap -map latch.v; abc -liberty ${OSU018}.lib`;
    peer("yosys", ["-q", "-p", `${steps}; splitnets; opt_clean -purge; write_verilog -noattr mapped.v`], cwd);
    return { verilog: join(cwd, "mapped.v"), top: "two_phase", liberty: `${OSU018}.lib` };
  }
  const sdcFor = (period, more = "") =>
    scratchFile(
      "phases.sdc",
      `set period ${period}
create_clock -name phi1 -period $period -waveform [list 0 [expr $period * 0.45]] [get_ports phi1]
create_clock -name phi2 -period $period -waveform [list [expr $period * 0.5] [expr $period * 0.95]] [get_ports phi2]
set_input_delay 0.3 -clock phi2 [get_ports {a* b* clear}]
set_output_delay 0.1 -clock phi1 -clock_fall [all_outputs]
set_load 0.02 [all_outputs]\n${more}\n`,
    );

  test.each([
    [3, ""],
    [2.4, ""],
    [1.8, ""],
    [
      2.6,
      "set_clock_uncertainty 0.07 [all_clocks]\nset_clock_latency 0.2 phi1\nset_clock_transition 0.15 [all_clocks]",
    ],
    [2.6, "set_propagated_clock [all_clocks]\nset_driving_cell -lib_cell CLKBUF1 [all_inputs]"],
    [2.6, "set_clock_latency -source -early 0.1 [all_clocks]\nset_clock_latency -source -late 0.16 [all_clocks]"],
  ])("has OpenSTA's slacks and borrowed times at %d ns %s", (period, more) => {
    const report = compare({ ...mapped(), sdc: sdcFor(period, more) }, 120);
    expect(report.endpoints.filter(({ borrow }) => borrow > 0).length).toBeGreaterThan(3);
  });

  test("passes in OpenSTA at our minimum period, and fails there 3 ps below it", () => {
    const files = mapped();
    const { minPeriod } = analyzeTiming(loadNetlist(files.verilog, { liberty: files.liberty }), { sdc: sdcFor(3) });
    const worstAt = (period) =>
      Math.min(
        ...[...openStaEndpoints({ ...files, sdc: sdcFor(period / 1000) }).values()].map((each) => each.setupSlack),
      );
    expect(worstAt(minPeriod)).toBeGreaterThan(-0.01);
    expect(worstAt(minPeriod - 3)).toBeLessThan(-0.5);
  });
});

describe("SDC commands mean what they do to OpenSTA", () => {
  const BASE = `create_clock -name main -period 2 [get_ports clk]
create_clock -name other -period 3 -waveform {0.4 1.5} [get_ports other]
create_clock -name outside -period 2
create_generated_clock -name slow -source [get_ports clk] -divide_by 2 [get_pins divider/Q]
set_input_delay 0.3 -clock main [get_ports {d[*] rn mode}]
set_output_delay 0.2 -clock outside [all_outputs]\n`;
  const PROPAGATED = "set_propagated_clock [get_clocks {main other slow}]\n";

  test.each(
    Object.entries({
      "ideal clocks": "",
      "clock trees": PROPAGATED,
      "derates, with the shared part of the tree given back": `${PROPAGATED}set_timing_derate -early 0.8\nset_timing_derate -late 1.2`,
      "derates of one kind": `${PROPAGATED}set_timing_derate -late -clock 1.3\nset_timing_derate -early -data -cell_delay 0.7`,
      latency:
        "set_clock_latency 0.3 main\nset_clock_latency -source -late 0.2 other\nset_clock_latency -source -early 0.1 other\nset_clock_latency -source 0.1 main\nset_clock_latency 0.15 outside",
      "latency at a pin": "set_clock_latency 0.25 [get_pins rc/CLK]",
      uncertainty:
        "set_clock_uncertainty -setup 0.1 main\nset_clock_uncertainty -hold 0.04 slow\nset_clock_uncertainty 0.2 -from main -to other",
      "loads and transitions":
        "set_load 0.1 [get_ports y*]\nset_load 0.05 [get_nets n1]\nset_input_transition -rise 0.4 [get_ports d*]\nset_clock_transition 0.3 main",
      "driving cells":
        "set_driving_cell -lib_cell INVX1 -pin Y -input_transition_rise 0.2 -input_transition_fall 0.3 [get_ports {d* mode}]",
      "port delays":
        "set_input_delay -max 0.9 -clock main d[0]\nset_input_delay 0.1 -clock other -clock_fall -add_delay d[1]\nset_output_delay -min -0.3 -clock outside y[1]",
      "false paths":
        "set_false_path -from [get_cells ra] -to [get_pins rc/D]\nset_false_path -through [get_pins x3/A]\nset_false_path -hold -from [get_clocks other]",
      "false paths by edge and in order":
        "set_false_path -through x1/Y -through x2/B\nset_false_path -rise_to rc/D\nset_false_path -setup -from d[0] -to through",
      "a virtual clock, which stays ideal": "set_clock_latency 0.4 outside\nset_propagated_clock [all_clocks]",
      "a propagated master of an ideal clock": "set_propagated_clock main",
      "a range of latency": "set_clock_latency -min 0.1 main\nset_clock_latency -max 0.3 main",
      "uncertainty at a port": "set_output_delay 0.2 -clock main y[0]\nset_clock_uncertainty 0.1 [get_ports clk]",
      "a clock sent out beside its data": `create_generated_clock -name sent -source clk -divide_by 1 [get_ports sent]\nset_output_delay 0.3 -clock sent y[0]\nset_propagated_clock [get_clocks {main slow sent}]`,
      "an inout": "set_input_delay 1.7 -clock main pad",
      "exceptions that are equally particular":
        "set_max_delay 0.5 -through x2/B\nset_max_delay 1 -through x2/Y\nset_multicycle_path 2 -through x3/A\nset_multicycle_path 3 -through x3/Y",
      "an exception given twice": "set_max_delay 0.5 -to rc/D\nset_max_delay 1 -to rc/D",
      "objects found through others": "set_false_path -through [get_pins -of_objects [get_cells x3]]",
      "clock groups": "set_clock_groups -asynchronous -group {main slow} -group other",
      "multicycle paths":
        "set_multicycle_path 3 -setup -to re/D\nset_multicycle_path 2 -hold -to re/D\nset_multicycle_path 2 -start -from [get_clocks main] -to [get_clocks slow]\nset_multicycle_path 2 -from inner/first/CLK",
      "limits on delay":
        "set_max_delay 0.7 -from d[1] -to through\nset_min_delay 0.5 -from rf/CLK -to rg/D\nset_max_delay 1.1 -to rh/D",
      "case analysis": "set_case_analysis 0 mode\nset_case_analysis 1 [get_pins x1/B]",
      "disabled arcs": "set_disable_timing -from A -to Y [get_cells x1]",
      "gating margins": `${PROPAGATED}set_clock_gating_check -setup 0.2 -hold 0.1`,
      "a generated clock by its edges": `create_generated_clock -name slow -source [get_ports clk] -edges {3 5 7} [get_pins divider/Q]\n${PROPAGATED}`,
    }),
  )("%s", (_, commands) => {
    const sdc = scratchFile("clocks.sdc", `${BASE}${commands}\n`);
    compare({ verilog: join(ROOT, "test/fixtures/clocks.v"), top: "clocks", liberty: `${OSU018}.lib`, sdc }, 24);
  });
});

test("caravel_clocking's paths take the times that OpenSTA gives them from the same SDF, cell by cell", () => {
  const files = caravel();
  const { verilog, liberty, sdc, sdf } = files.ours;
  const report = analyzeTiming(loadNetlist(verilog, { liberty, sdf }), { sdc, paths: 1000 });
  const paths = report.paths.filter(({ to }) => !GATES_ON_LOOPS.includes(to));
  const commands = paths.map(({ check, steps }) => {
    const through = steps.slice(1, -1).map(({ name, edge }) => `-${edge}_through {${name}}`);

    const ends = `-from {${steps[0].name}} ${through.join(" ")} -${steps.at(-1).edge}_to {${steps.at(-1).name}}`;
    return `set ends [find_timing_paths -path_delay ${check === "setup" ? "max" : "min"} ${ends}]
puts "ARRIVAL [lmap end $ends {$end data_arrival_time}]"`;
  });
  const output = openSta(files.theirs, commands.join("\n"));
  const theirs = [...output.matchAll(/^ARRIVAL (.+)/gm)].map(([, times]) =>
    times.split(" ").map((time) => time * 1e12),
  );
  expect(theirs.length).toBeGreaterThan(90);
  // OpenSTA counts from the clock's first rise, and we from the launching edge.
  const start = ({ launch }) => (launch.endsWith("fall") ? (launch.startsWith("pll") ? 20_000 / 6 : 12_500) : 0);
  // It gives a time for each clock that can launch the path.
  expect(
    paths.filter((path, at) => !theirs[at].some((time) => Math.abs(start(path) + path.arrival - time) <= 1)),
  ).toEqual([]);
});

test("OpenROAD's own SDC is refused by the name and line of the command that is not SDC", () => {
  const sdc = data("openroad/gcd_sky130hd.sdc");
  const { status, stderr } = cli(["timing", data("openroad/gcd_sky130hd.v"), "--liberty", sky130(), "--sdc", sdc]);
  expect(status).toBe(2);
  expect(stderr).toContain('gcd_sky130hd.sdc:2: the command "set_all_input_output_delays" is not supported');
});
