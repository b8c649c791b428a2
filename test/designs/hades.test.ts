import { measure, simulate } from "latchwork";
import { hades } from "latchwork/designs";
import { describe, expect, test } from "vitest";
import { codeImage } from "../../designs/processors/hades/assembler/index.js";
import { SLOW_HADES, spreadRun } from "../support/processors.js";
import { EXAMPLES } from "./hades-examples.js";

const [WITH, WITHOUT] = SLOW_HADES;
const run = (text, parameters, options = { gates: true }) => hades.run(hades.assemble(text, { parameters }), options);

/** Starts a program from some registers, with every tag still clear. */
function started(text, parameters, registers = []) {
  const sim = simulate(hades.circuit(parameters));
  sim.reset();
  sim.loadMemory("front.code", codeImage(hades.assemble(text, { parameters })));
  sim.loadMemory("registers.integerFile", registers);
  const writes = sim.sink("writes");
  for (const port of ["halted", "booleans", "stores"]) sim.sink(port);
  sim.source("host", [{ start: 1, isData: 0, index: 0, value: 0 }]);
  return { sim, writes };
}

describe.each(SLOW_HADES)("with forwarding $forwarding", (parameters) => {
  test.each(Object.entries(EXAMPLES))("%s", (name, { text, registers, path }) => {
    const result = run(text, parameters, spreadRun(name.length));
    expect(result.registers).toMatchObject(registers);
    expect(result.counts.fetches).toBe(path?.length ?? result.instructions);
  });
});

test.each(["H2, a branch that is taken", "H2, a branch that is not"])("%s fetches only what runs", (name) => {
  const { text, path } = EXAMPLES[name];
  const { sim } = started(text, WITH);
  const fetched = path.map(() => {
    sim.waitFor("front.read_req", 1);
    const address = 4 * Number(sim.probe("front.read_data_address"));
    sim.waitFor("front.read_req", 0);
    return address;
  });
  expect(fetched).toEqual(path);
});

test("H1 takes three file reads and one forward, and leaves r1 in the first unit's forwarding register", () => {
  const { sim, writes } = started("add r1, r2, r3; sub r4, r3, r1; trap", WITH, [0, 0, 5, 7]);
  const meter = measure(sim);
  sim.drain();
  const tokens = (name) => meter.channel(name).tokens;
  expect(tokens("registers.read0") + tokens("registers.read1")).toBe(3);
  expect(tokens("arithmetic0Last.arithmetic1")).toBe(1);
  expect(["tags.arithmetic0", "tags.arithmetic1", "arithmetic0Last.value"].map((name) => sim.probe(name))).toEqual([
    1n,
    4n,
    12n,
  ]);
  expect(writes).toEqual([
    { index: 1n, value: 12n },
    { index: 4n, value: 2n ** 32n - 5n },
  ]);
});

test("H1's subtraction reaches its unit while r1 is still locked for the addition", () => {
  const { sim } = started("add r1, r2, r3; sub r4, r3, r1; trap", WITH, [0, 0, 2 ** 32 - 1, 1]);
  sim.waitFor("arithmetic1.task.out_req", 1);
  expect(sim.probe("registers.integerFileLocked[0]")).toBe(1n);
});

test.each([
  [WITH, [5n, 1n, 4n]],
  [WITHOUT, [1n, 4n, 5n]],
])("H6: the shift overtakes a slow multiplication only with forwarding (%#)", (parameters, order) => {
  const { sim, writes } = started("mul r1, r2, r3; add r4, r1, 1; sll r5, r2, 1; trap", parameters, [0, 0, 2, 3]);
  sim.drain();
  expect(writes.map(({ index }) => index)).toEqual(order);
});
