import { readWaveInfo, simulate } from "latchwork";
import { scalp } from "latchwork/designs";
import { describe, expect, test } from "vitest";
import { codeImage } from "../../designs/processors/scalp/assembler/index.js";
import { runScalpGates } from "../../designs/processors/scalp/gates.js";
import { errorFrom, scratch } from "../support/helpers.js";
import { spreadRun } from "../support/processors.js";
import { ENDLESS_SUM, EXAMPLES, FAULTY } from "./scalp-examples.js";

function started(options = {}) {
  const sim = simulate(scalp.circuit(), options);
  sim.reset();
  return sim;
}

/** Runs a program on the gates alone, even if the model refuses it. */
const onGatesAlone = (text, options) => runScalpGates(scalp.assemble(text), scalp.resolve(), started(options), 100);

describe("the thesis's examples, on the gates", () => {
  test.each(Object.entries(EXAMPLES))("%s", (name, { text, registers = {}, data = {} }) => {
    const result = scalp.run(scalp.assemble(text), spreadRun(name.length));
    expect(result).toMatchObject({ engine: "event", registers, data });
  });

  test("P3 goes on summing without end", () => {
    const sums = onGatesAlone(ENDLESS_SUM);
    expect(sums.stop).toBeUndefined();
    expect(sums.writes.slice(0, 4).map(([, sum]) => sum)).toEqual([1n, 3n, 6n, 10n]);
  });

  test("P4's race is real: the read overtakes the load, which collides with it", () => {
    const violations = [];
    const { registers } = onGatesAlone(FAULTY["P4, a load and a read"].text, {
      onViolation: (found) => violations.push(found),
    });
    expect(registers.R3).toBe(21n);
    expect(violations).toMatchObject([{ kind: "protocol", name: "network.aluaEntry" }]);
  });

  test("P8's overflow hangs the gates", () => {
    expect(errorFrom(() => onGatesAlone(FAULTY["P8, overflow"].text)).message).toMatch(/deadlock/);
  });

  test("a program that the model refuses still gets its waveform, and the model's error", async () => {
    const vcd = `${scratch()}/overflow.vcd`;
    expect(() => scalp.run(scalp.assemble(FAULTY["P8, overflow"].text), { vcd })).toThrow(/overflows alua/);
    expect((await readWaveInfo(vcd)).changes).toBeGreaterThan(1000);
  });
});

test("the host loads and starts one program after another", () => {
  const sim = started();
  const writes = sim.sink("writes");
  const halted = sim.sink("halted");
  const commands = (text) => [
    ...codeImage(scalp.assemble(text)).map((value, index) => ({ start: 0, isData: 0, index, value })),
    { start: 1, isData: 0, index: 0, value: 0 },
  ];
  sim.source("host", [
    { start: 0, isData: 1, index: 2, value: 40 },
    ...commands("MOV 8 -> mema; LOAD -> regd; WRITE 1; HALT"),
    ...commands("READ 1 -> alua; ADD 2 -> regd; WRITE 2; HALT"),
  ]);
  sim.drain();
  expect(halted).toHaveLength(2);
  expect(writes).toEqual([
    { index: 1n, value: 40n },
    { index: 2n, value: 42n },
  ]);
});

test("a long carry takes longer", () => {
  const timeOf = (text) => scalp.run(scalp.assemble(`${text}\nCMPEQ 0 -> CBRAN; BRT end\nend: HALT`), { gates: true });
  const chain = (first, step) => timeOf(`MOV ${first} -> alua\n${`ADD ${step} -> alua\n`.repeat(10)}`);
  expect(chain(-1, 0).time - chain(0, 0).time).toBeGreaterThan(10 * 32 * 100);
  expect(chain(0, 0).counts).toMatchObject({ moveActive: 0, aluInstructions: 12 });
});
