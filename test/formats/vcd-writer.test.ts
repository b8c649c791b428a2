import { readFileSync } from "node:fs";
import { join } from "node:path";
import { cell, defineModule, input, instance, output, simulate } from "latchwork";
import { describe, expect, test } from "vitest";
import { Counter } from "../../examples/counter.js";
import { ENGINES, scratch } from "../support/helpers.js";
import { parseVcd } from "../support/vcd.js";

const Top = defineModule("Top", { y: output(2) }, (io) =>
  io.y.assign(instance("unit", Counter(2), { enable: 1 }).count),
);

function dump(options, vcd = {}) {
  const file = join(scratch(), "new folder", "run.vcd");
  const sim = simulate(Top, { init: 0, ...options, vcd: { file, ...vcd } });
  sim.tick(4);
  sim.close();
  return parseVcd(file);
}

describe.each(ENGINES)("%s engine", (engine) => {
  test("scopes, buses and the clock are written at their times", () => {
    const { variables } = dump({ engine });
    expect(variables["Top.unit.value"]).toEqual([
      [0, "00"],
      [5000, "01"],
      [15_000, "10"],
      [25_000, "11"],
      [35_000, "00"],
    ]);
    expect(variables["Top.clk"]).toEqual(Array.from({ length: 9 }, (_, edge) => [5000 * edge, String(edge % 2)]));
    expect(variables["Top.unit.enable"]).toEqual([[0, "1"]]);
  });

  test("signals and a window can be chosen, and the window opens with the values that it finds", () => {
    expect(dump({ engine }, { signals: ["unit.v*"], from: "12ns", to: "28ns" })).toMatchObject({
      variables: {
        "Top.unit.value": [
          [12_000, "01"],
          [15_000, "10"],
          [25_000, "11"],
        ],
      },
      endTime: 28_000,
    });
    expect(Object.keys(dump({ engine }, { signals: ["unit"] }).variables)).toHaveLength(5);
    expect(() => dump({ engine }, { signals: ["uint"] })).toThrow(/no signal of Top matches "uint"/);
  });
});

test("delays, X and Z show in the event engine's dump", () => {
  expect(dump({ delays: "unit" }).variables["Top.y"][1]).toEqual([5100, "01"]);
  const file = join(scratch(), "xz.vcd");
  const sim = simulate(
    defineModule("Pad", { on: input(1), d: input(2), y: output(2) }, (io) => io.y.assign(cell.triState(io.on, io.d))),
    { vcd: file },
  );
  sim.tick();
  sim.set({ on: 1, d: "0bx1" });
  sim.close();
  expect(parseVcd(file).variables["Pad.y"]).toEqual([
    [0, "zz"],
    [10_000, "x1"],
  ]);
});

test("a dump is whole whenever the test awaits, and looking at it early changes nothing", async () => {
  const folder = scratch();
  const [early, late] = ["early.vcd", "late.vcd"].map((name) => simulate(Top, { init: 0, vcd: join(folder, name) }));
  early.tick(10_000);
  await null;
  expect(parseVcd(join(folder, "early.vcd")).variables["Top.y"]).toHaveLength(10_001);
  early.tick(5);
  late.tick(10_005);
  for (const sim of [early, late]) sim.close();
  expect(readFileSync(join(folder, "early.vcd"), "utf8")).toBe(readFileSync(join(folder, "late.vcd"), "utf8"));
});

describe.each(ENGINES)("rows of text on the %s engine", (engine) => {
  test("change with their text, keep any characters, and need not have their signal chosen", () => {
    const text = (value) => (value < 2n ? "" : "a b\n$end \\ é");
    const { variables } = dump({ engine }, { signals: ["clk"], texts: { y: { signal: "unit.value", text } } });
    expect(variables["Top.y"]).toEqual([
      [0, "\\040"],
      [15_000, "a\\040b\\012$end\\040\\134\\040\\303\\251"],
      [35_000, "\\040"],
    ]);
    expect(() => dump({ engine }, { texts: { y: { signal: "unit.valeu", text } } })).toThrow(
      'Did you mean "unit.value"?',
    );
  });
});
