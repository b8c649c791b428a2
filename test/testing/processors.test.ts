import { existsSync } from "node:fs";
import { join } from "node:path";
import { defineProcessor, SimulationError } from "latchwork";
import { hades, harpPipe } from "latchwork/designs";
import { describe, expect, test } from "vitest";
import { errorFrom, scratch } from "../support/helpers.js";
import { Fifo } from "../support/handshakes.js";

const parameters = { width: 16, slots: 2, codeBits: 5, dataBits: 6 };
const assembled = (text) => harpPipe.assemble(text, { parameters, file: "p.s" });

describe("gates that differ from the model", () => {
  const program = assembled("MOV R1,#6\nLTU B1,R0,R1\nTB1 ST 8,R1\nBT B1,out\nNOP\nMOV R2,#1\nout: HALT");
  /** The processor, with something done to its simulator before the program starts. */
  const broken = (damage) => {
    const spec = harpPipe.processorSpec;
    return defineProcessor({ ...spec, startGates: (...given) => (damage(given[2]), spec.startGates(...given)) });
  };

  test.each([
    ["a register", (sim) => sim.force("p0.alu.sum[0]", 1), 1, "they write 7 to R1, and should write 6"],
    ["a Boolean", (sim) => sim.force("p0.comparator.holds", 0), 2, "they write 0 to B1, and should write 1"],
    [
      "a store",
      (sim) => sim.force("memory.port0_access_data[0]", 1),
      3,
      "they write 7 to word 0x8, and should write 6",
    ],
    ["a guard", (sim) => sim.force("p0.guardHolds", 0), 1, "the slots that they run are none, and should be 0"],
    ["a branch", (sim) => sim.force("fetch.taken0", 0), 7, "they run word 5, and should run word 6"],
    ["a memory", (sim) => sim.force("memory.storeLanes0", 0), 7, "at the end: byte 0x8 is 0, and should be 6"],
    [
      "the register file",
      (sim) => sim.loadMemory("registers.copy0", [9], 20),
      7,
      "at the end: R20 is 9, and should be 0",
    ],
  ])("in %s are caught at the line where it shows", (_, damage, line, problem) => {
    const error = errorFrom(() => broken(damage).run(program, { gates: true }));
    expect(error).toBeInstanceOf(SimulationError);
    expect(error).toMatchObject({ location: { file: "p.s", line }, problem: expect.stringContaining(problem) });
  });
});

test("a runaway program stops at the limit, and gets its waveform", () => {
  const vcd = join(scratch(), "run.vcd");
  const program = assembled("loop: BRA loop\nNOP");
  expect(() => harpPipe.run(program, { gates: true })).toThrow("limit of 1,000,000 cycles");
  expect(() => harpPipe.run(program, { maxCycles: 40, vcd })).toThrow(/^p\.s:2:1: .* limit of 40 cycles/);
  expect(existsSync(vcd)).toBe(true);
});

test("a program may take exactly the limit", () => {
  const program = assembled("NOP\nHALT");
  expect(harpPipe.run(program, { maxCycles: 5 }).cycles).toBe(5);
  expect(() => harpPipe.run(program, { maxCycles: 4 })).toThrow("limit of 4 cycles");
});

test("a jump out of the program blames the jump, and a trap its instruction", () => {
  expect(() => harpPipe.run(assembled("MOV R1,#20\nNOP; MOV PC,R1\nNOP"))).toThrow(
    /^p\.s:2:6: the program went from here to address 20/,
  );
  const { trap } = harpPipe.run(assembled("MOV R1,#0x7fff\nNOP; ADDV R1,R1,#1"), { gates: true });
  expect(trap).toEqual({ cause: 255, message: expect.stringMatching(/^p\.s:2:6: [^]*signed overflow/) });
});

test("a doubtful address is warned of once for its line", () => {
  const text = ".serial\nMOV R1,#2\nagain: LD R2,2(R1)\nADD R1,R1,#4\nLTU B1,R1,#14\nBT B1,again";
  expect(harpPipe.run(assembled(text)).warnings).toEqual([
    expect.stringMatching(/^p\.s:3:8: .* their OR is 0x2 but their sum is 0x4/),
  ]);
});

test("wrong calls are refused", () => {
  const program = assembled("HALT");
  expect(() => harpPipe.run("HALT")).toThrow("Make one with assemble()");
  expect(() => harpPipe.run(program, { maxcycles: 1 })).toThrow('Did you mean "maxCycles"?');
  expect(() => harpPipe.run(program, { gates: false, engine: "event" })).toThrow("gates is false");
  expect(() => harpPipe.assemble(".serial\nHALT", { schedule: "best" })).toThrow('"local" or "conditional"');
  expect(() => harpPipe.assemble("HALT", { schedule: "local" })).toThrow("no serial code");
});

describe("clockless gates that differ from the model", () => {
  const program = hades.assemble("mov r1, 6\nmov r1, 7\nst 8, r1\ntrap", { file: "p.s" });
  const spec = hades.processorSpec;
  const model = spec.start(program, program.parameters);
  const writes = program.code.flatMap(() => Object.entries(model.step().writes));
  const right = { writes, stop: 0, time: 1, registers: model.registers(), memory: model.memory() };
  /** The comparison is under test here, so a list of writes stands in for the gates. */
  const runWith = (change) => {
    const runGates = () => ({ ...right, ...change(right) });
    return defineProcessor({ ...spec, circuit: () => Fifo(1, 1), runGates }).run(program, { gates: true });
  };

  test.each([
    [
      "the order of writes",
      ({ writes }) => ({ writes: writes.toReversed() }),
      1,
      "they write 7 to R1, and should write 6",
    ],
    ["a lost write", ({ writes }) => ({ writes: writes.slice(0, 2) }), 3, "they write nothing to word 0x8"],
    ["one write more", ({ writes }) => ({ writes: [...writes, ["R9", 1n]] }), 4, "they also write 1 to R9"],
    ["never stopping", () => ({ stop: undefined }), 4, "they go on, and should stop"],
    [
      "the state at the end",
      ({ registers }) => ({ registers: { ...registers, R2: 5n } }),
      4,
      "R2 is 5, and should be 0",
    ],
  ])("in %s are caught at the line where it shows", (_, change, line, problem) => {
    const error = errorFrom(() => runWith(change));
    expect(error).toMatchObject({ location: { file: "p.s", line }, problem: expect.stringContaining(problem) });
  });
});
