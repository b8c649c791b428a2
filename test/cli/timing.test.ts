import { expect, test } from "vitest";
import { cli, scratch } from "../support/helpers.js";
import { SMALL_LIBRARY, TWO_STAGES, TWO_STAGES_SDC, TWO_STAGES_SDF } from "../support/timing.js";

const SHIFT = `\`timescale 1ps/1ps
module shift(input clk, input d, output reg b = 0);
  reg a = 0;
  buf #700 (n, a);
  always @(posedge clk) a <= #100 d;
  always @(posedge clk) b <= #100 n;
endmodule`;

test("timing names the period and the path, and sim confirms both it and the skew", () => {
  const cwd = scratch({ "shift.v": SHIFT });
  const { status, json } = cli(["timing", "shift.v", "--period", "1ns", "--json"], { cwd });
  // The generic setup time is 60 ps.
  expect([status, json]).toMatchObject([
    0,
    { minPeriod: 860, maxSkew: 140, worstSetupSlack: 140, worstHoldSlack: 500 },
  ]);
  expect(json.endpoints).toContainEqual(
    expect.objectContaining({ name: "b/D", setupSlack: 140, holdSlack: 800, borrow: 0 }),
  );
  const failing = cli(["timing", "shift.v", "--period", "1ns", "--skew", "141ps"], { cwd });
  expect(failing).toMatchObject({ status: 1, stderr: "error: shift.v:6: setup at b/D is missed by 1 ps\n" });
  expect(failing.stdout).toMatch(/Minimum period +1.001 ns \(999 MHz\)[^]* 700 +941 +\w+ +n +buf +shift.v:4/);
  const sim = (...flags) =>
    cli(["sim", "shift.v", "--delays", "generic", "--random", "20", "--json", ...flags], { cwd });
  expect(sim("--period", "860ps")).toMatchObject({ status: 0, json: { violations: 0 } });
  expect(sim("--period", "1ns", "--skew", "a=141ps")).toMatchObject({
    status: 1,
    stderr: expect.stringMatching(/shift.v:6: setup violation at .* b\/D .*margin -1 ps/),
  });
});

test("--clock-waveform gives the phases of a netlist of latches, to timing and to sim", () => {
  const phases = [
    "--clock",
    "phi1",
    "--clock",
    "phi2",
    "--clock-waveform",
    "phi1:phase=50,duty=40",
    "--clock-waveform",
    "phi2:rise=1ps,pulseWidth=3ns",
  ];
  const cwd = scratch({
    "two.v":
      "module two(input phi1, phi2, d, output reg q); reg m; always @* if (phi2) m = d; always @* if (phi1) q = m; endmodule",
    "v.csv": "d,q\n1,0\n0,1\n0,0\n",
  });
  expect(cli(["timing", "two.v", ...phases, "--json"], { cwd }).json).toMatchObject({
    passed: true,
    clocks: [
      { rise: 5000, fall: 9000 },
      { rise: 1, fall: 3001 },
    ],
  });
  expect(cli(["sim", "two.v", ...phases, "--vectors", "v.csv"], { cwd }).status).toBe(0);
});

test("a duty cycle that lets earle-pipe race is called a race, and check then fails", () => {
  const flags = ["earle-pipe", "--period", "30ns", "--duty", "50"];
  expect(cli(["timing", ...flags])).toMatchObject({
    status: 1,
    stdout: expect.stringContaining("that no slower clock can cure"),
  });
  expect(cli(["check", ...flags, "--cycles", "50", "--vcd", "race.vcd"], { cwd: scratch() }).status).toBe(1);
});

test("a library, an SDF file and an SDC file go with elab, sim and timing", () => {
  const cwd = scratch({ "top.v": TWO_STAGES, "top.sdf": TWO_STAGES_SDF, "top.sdc": TWO_STAGES_SDC });
  const run = (command, ...flags) =>
    cli([command, "top.v", "--liberty", SMALL_LIBRARY, "--sdf", "top.sdf", "--json", ...flags], { cwd });
  expect(run("elab").json.byType).toEqual({ DFF: 2, INV: 1, NAND: 1 });
  expect(run("sim", "--random", "30", "--init", "0").json).toMatchObject({
    engine: "event",
    signature: run("sim", "--random", "30", "--engine", "compiled").json.signature,
  });
  expect(run("timing", "--sdc", "top.sdc")).toMatchObject({
    status: 0,
    stderr: "",
    json: { period: 2000, passed: true },
  });
});

test.each([
  [["bimode", "--duty", "120"], "between 0 and 100"],
  [["bimode", "--skew", "5"], "Give it a unit"],
  [["bimode", "--liberty", "cells.lib"], "are for netlist files"],
  [["bimode", "--sdc", "missing.sdc"], "missing.sdc"],
])("timing %j exits 2", (args, message) => {
  expect(cli(["timing", ...args])).toMatchObject({ status: 2, stdout: "", stderr: expect.stringContaining(message) });
});
