import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { analyzeTiming, census, compareWithModel, elaborate, faultCoverage, simulate } from "latchwork";
import { harpPipe } from "latchwork/designs";
import { describe, expect, test } from "vitest";
import { ENGINES, ROOT, scratch } from "../support/helpers.js";
import { parseVcd } from "../support/vcd.js";

const PROGRAMS = join(ROOT, "designs/harp-pipe/programs");
const README = readFileSync(join(ROOT, "designs/harp-pipe/README.md"), "utf8");
const SMALL = { width: 16, slots: 2, writePorts: 1, codeBits: 5, dataBits: 6 };

const example = (name, options = {}) => harpPipe.assembleFile(join(PROGRAMS, `${name}.s`), options);
const testOptions = (parameters, cycles) => ({ stimulus: harpPipe.stimulus(parameters), cycles });

/** The cells of the README's row that starts with `title`. */
const readmeRow = (title) =>
  README.split("\n")
    .map((line) => line.split("|").map((cell) => cell.trim().replaceAll("*", "")))
    .find(([, first]) => first === title)
    .slice(2, -1);

describe("against the model", () => {
  test.each([
    ["by default", {}, "event", 600],
    ["on flip-flops", { ...SMALL, storage: "flipFlop" }, "event", 1500],
    ["on flip-flops", { ...SMALL, storage: "flipFlop" }, "compiled", 4000],
    ["small", SMALL, "compiled", 4000],
    ["with one slot", { ...SMALL, slots: 1, codeBits: 4, dataBits: 5 }, "compiled", 3000],
    ["with three slots and two memory ports", { ...SMALL, slots: 3, writePorts: 3, memoryPorts: 2 }, "compiled", 3000],
    ["with five slots of 64 bits", { width: 64, slots: 5, memoryPorts: 2, codeBits: 6, dataBits: 8 }, "compiled", 2000],
  ])("%s, on the $2 engine", (_, parameters, engine, cycles) => {
    const circuit = harpPipe.circuit(parameters);
    expect(elaborate(circuit).warnings).toEqual([]);
    const result = compareWithModel(circuit, harpPipe.model(parameters), {
      ...testOptions(parameters, cycles),
      engine,
    });
    expect(result).toMatchObject({ compared: cycles, mismatches: 0, violations: 0 });
  });

  test("the stimulus finds at least 85% of stuck-at faults", () => {
    const { injected, detected } = faultCoverage(harpPipe.circuit(), harpPipe.model(), {
      ...testOptions({}, 6000),
      faults: 128,
    });
    expect(detected / injected).toBeGreaterThanOrEqual(0.85);
  });
});

test("one parameter gives latches or flip-flops, and the latches run on the compiled engine", () => {
  const [latches, flipFlops] = ["twoPhase", "flipFlop"].map(
    (storage) => census(elaborate(harpPipe.circuit({ ...SMALL, storage }))).byType,
  );
  expect([latches.flipFlop, flipFlops.latch]).toEqual([undefined, undefined]);
  expect(latches.latch).toBeGreaterThan(flipFlops.flipFlop);
  expect(simulate(harpPipe.circuit(SMALL)).engine).toBe("compiled");
});

describe("timing", () => {
  const circuit = harpPipe.circuit();

  test("it passes at its minimum period, where latches borrow, and fails at 98% of it", () => {
    const { minPeriod } = analyzeTiming(circuit);
    const report = analyzeTiming(circuit, { period: minPeriod });
    expect(report).toMatchObject({ passed: true, unconstrained: [], warnings: [] });
    expect(report.endpoints.find(({ name }) => name === "p0.made_value[31]/D").borrow).toBeGreaterThan(minPeriod / 10);
    expect(analyzeTiming(circuit, { period: Math.floor(0.98 * minPeriod) }).passed).toBe(false);
    expect(readmeRow("Latches, `phaseGap=3`")[0]).toBe(minPeriod.toLocaleString("en"));

    const program = example("bubble-sort");
    const sorted = harpPipe.run(program).data;
    expect(harpPipe.run(program, { delays: "generic", period: minPeriod })).toMatchObject({
      engine: "event",
      data: sorted,
    });
    expect(() => harpPipe.run(program, { delays: "generic", period: Math.floor(0.7 * minPeriod) })).toThrow(
      "setup violation",
    );
  });
});

test("the speed-ups are those of the README, and their mean at width 4 is at least 1.4", () => {
  const names = readdirSync(PROGRAMS).map((file) => file.replace(".s", ""));
  const cyclesOf = (name, schedule, slots) => harpPipe.run(example(name, { schedule, parameters: { slots } })).cycles;
  const speedUps = names.map((name) => {
    const serial = cyclesOf(name, "single", 1);
    const ratios = [
      ["local", 4],
      ["conditional", 2],
      ["conditional", 3],
      ["conditional", 4],
    ].map(([schedule, slots]) => serial / cyclesOf(name, schedule, slots));
    expect(readmeRow(name)).toEqual([serial.toLocaleString("en"), ...ratios.map((ratio) => ratio.toFixed(2))]);
    return ratios;
  });
  const means = speedUps[0].map(
    (_, column) => names.length / speedUps.reduce((sum, ratios) => sum + 1 / ratios[column], 0),
  );
  expect(names).toHaveLength(8);
  expect(readmeRow("Harmonic mean").slice(1)).toEqual(means.map((mean) => mean.toFixed(2)));
  expect(means.at(-1)).toBeGreaterThanOrEqual(1.4);
});

test.each(ENGINES)("the waveform from the %s engine shows each instruction as it passes the stages", (engine) => {
  const vcd = join(scratch(), "run.vcd");
  const program = harpPipe.assemble("MOV R1,#5; TB1 ADD R2,R1,#1\nHALT", { parameters: { ...SMALL, writePorts: 2 } });
  harpPipe.run(program, { engine, vcd });
  const { variables } = parseVcd(vcd);
  const shownAt = (row, text) =>
    variables[`HarpPipe.${row}`].find(([, value]) => value === text.replaceAll(" ", "\\040"))[0];
  const rises = variables["HarpPipe.clk"].filter(([, value]) => value === "1").map(([time]) => time);
  expect(["RF_0", "ALU_0", "WB_0"].map((row) => shownAt(row, "MOV R1,#5"))).toEqual(rises.slice(1, 4));
  expect(shownAt("IF_0", "MOV R1,#5")).toBeLessThan(rises[1]);
  expect(shownAt("ALU_1", "[TB1 ADD R2,R1,#1]")).toBe(rises[2]);
});
