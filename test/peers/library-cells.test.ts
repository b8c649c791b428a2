import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { gunzipSync } from "node:zlib";
import { analyzeTiming, loadNetlist, simulate } from "latchwork";
import { expect, test } from "vitest";
import { ENGINES, scratch } from "../support/helpers.js";
import { OSU018 } from "../support/opensta.js";
import { icarus, peer, shared, signatureBench } from "../support/peers.js";

const data = (path) => shared(`data/timing/${path}`);
const CYCLES = 300;

/** Yosys makes its own gates from the library's functions, with all state starting at 0, and Icarus runs those. */
function peerSignature(netlist, verilog, liberty, clock) {
  const cwd = scratch();
  writeFileSync(
    join(cwd, "cells.lib"),
    liberty.endsWith(".gz") ? gunzipSync(readFileSync(liberty)) : readFileSync(liberty),
  );
  const reading = `read_liberty -ignore_miss_func cells.lib; read_verilog ${verilog}; hierarchy -top ${netlist.name}; flatten`;
  peer(
    "yosys",
    ["-q", "-p", `${reading}; opt_expr; opt_clean -purge; setundef -zero -init; write_verilog -noattr flat.v`],
    cwd,
  );
  return icarus(signatureBench(netlist, { cycles: CYCLES, clocks: [clock], reset: "" }), [join(cwd, "flat.v")]);
}

test.each([
  ["openroad/gcd_sky130hd.v", "sky130hd_tt.lib.gz", "clk"],
  ["openroad/ibex_sky130hd.v", "sky130hd_tt.lib.gz", "clk_i"],
  ["opentimer/map9v3.v", "opentimer/osu018_stdcells.lib", "clock"],
])("%s gives Icarus's signature on both engines, and with its library's delays", (file, library, clock) => {
  const [verilog, liberty] = [file, library].map(data);
  const netlist = loadNetlist(verilog, { liberty });
  const expected = peerSignature(netlist, verilog, liberty, clock);
  expect(expected).toMatch(/^[\da-f]{8}$/);
  for (const engine of ENGINES) expect(simulate(netlist, { engine, init: 0 }).runRandom(CYCLES)).toBe(expected);
  // Its clock gate drives a thousand flip-flops with no tree, so with real delays ibex is full of races.
  if (file.includes("ibex")) return void expect(analyzeTiming(netlist).violations[0].isRace).toBe(true);
  const { minPeriod, passed } = analyzeTiming(netlist);
  expect(passed).toBe(true);
  for (const corner of ["min", "max"])
    expect(simulate(netlist, { delays: "library", corner, period: minPeriod, init: 0 }).runRandom(CYCLES)).toBe(
      expected,
    );
  expect(() =>
    simulate(netlist, { delays: "library", period: Math.round(0.6 * minPeriod), init: 0 }).runRandom(CYCLES),
  ).toThrow("violation");
});

test("every cell of osu018 that holds no state agrees with the vendor's Verilog model", () => {
  const cells = [
    ...readFileSync(`${OSU018}.v`, "utf8").matchAll(/^module (?!DFF|LATCH|PAD|FILL|TBUF)(\w+) \(([^)]*)\)/gm),
  ];
  let outputs = 0;
  const instances = cells.map(([, name, pins]) => {
    const connections = pins
      .split(/, */)
      .map((pin, at) => `.${pin}(${pin.startsWith("Y") ? `y[${outputs++}]` : `x[${at}]`})`);
    return `${name} u${name}(${connections});`;
  });
  const verilog = join(scratch(), "all.v");
  writeFileSync(
    verilog,
    `module all(input [4:0] x, output [${outputs - 1}:0] y);\n${instances.join("\n")}\nendmodule\n`,
  );
  const netlist = loadNetlist(verilog, { liberty: `${OSU018}.lib` });
  expect(cells.length).toBeGreaterThan(20);
  expect(simulate(netlist).runRandom(CYCLES)).toBe(
    icarus(signatureBench(netlist, { cycles: CYCLES }), [verilog, `${OSU018}.v`]),
  );
});

test("caravel_clocking runs with its SDF, and its reset comes out through three flip-flops", () => {
  const [verilog, sdf] = ["v", "tt.sdf"].map((extension) => data(`caravel/caravel_clocking.${extension}`));
  const netlist = loadNetlist(verilog, {
    liberty: data("sky130hd_tt.lib.gz"),
    sdf,
    clocks: ["ext_clk", "pll_clk", "pll_clk90"],
  });
  const sim = simulate(netlist, { period: "25ns", init: 0, onViolation: () => undefined });
  sim.set({ ext_clk_sel: 1 });
  sim.tick(4);
  expect(sim.bits("resetb_sync")).toBe("0");
  sim.set({ porb: 1, resetb: 1 });
  expect(Math.floor(sim.waitFor("resetb_sync", 1, { step: "event" }) / 25_000)).toBeOneOf([2, 3]);
});
