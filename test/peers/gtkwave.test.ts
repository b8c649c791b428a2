import { join } from "node:path";
import { cell, defineModule, input, output, simulate } from "latchwork";
import { expect, test } from "vitest";
import { cli, ENGINES, scratch } from "../support/helpers.js";
import { peer } from "../support/peers.js";
import { parseVcd } from "../support/vcd.js";

function expectRoundTrip(cwd, variableCount) {
  peer("vcd2fst", ["ours.vcd", "ours.fst"], cwd);
  peer("fst2vcd", ["-f", "ours.fst", "-o", "back.vcd"], cwd);
  const [ours, back] = ["ours.vcd", "back.vcd"].map((name) => parseVcd(join(cwd, name)));
  expect(Object.keys(ours.variables)).toHaveLength(variableCount);
  expect(back.variables).toEqual(ours.variables);
  expect(back.endTime).toBe(ours.endTime);
}

test.each(ENGINES)("a bimode dump from the %s engine passes through vcd2fst and back with every change", (engine) => {
  const cwd = scratch();
  expect(cli(["sim", "bimode", "--engine", engine, "--vcd", "ours.vcd"], { cwd }).status).toBe(0);
  expectRoundTrip(cwd, 39);
});

test("so does one with X, Z and awkward names", () => {
  const cwd = scratch();
  const module = defineModule("odd top", { on: input(1), d: input(3), y: output(3) }, (io) => {
    for (const name of ["a:b", "mem[0]", "my fsm", "a_b", "größe"]) io.d.add(name.length).named(name);
    io.y.assign(cell.triState(io.on, io.d));
  });
  const sim = simulate(module, { vcd: join(cwd, "ours.vcd") });
  sim.tick();
  sim.set({ on: 1, d: "0bx01" });
  sim.close();
  expectRoundTrip(cwd, 8);
});
