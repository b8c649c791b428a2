import { faultCoverage } from "latchwork";
import { hades, scalp } from "latchwork/designs";
import "latchwork/vitest";
import { describe, expect, test } from "vitest";
import { randomProgram as forHades } from "../../designs/processors/hades/random-program.js";
import { randomProgram as forScalp } from "../../designs/processors/scalp/random-program.js";
import { effort } from "../support/effort.js";
import { ascending, dataOf, randomProgramFor, SLOW_HADES, spreadRun } from "../support/processors.js";

const SMALL = { codeBits: 8, dataBits: 6 };
const isThorough = effort(0, 1) > 0;

// H3 is here: the model is the sequential interpreter, and a run throws at any difference from it.
describe.each([
  ["scalp", {}, scalp, forScalp],
  ...SLOW_HADES.map((parameters) => ["hades", parameters, hades, forHades]),
  ...(isThorough
    ? [
        ["scalp", SMALL, scalp, forScalp],
        ["hades", {}, hades, forHades],
        ["hades", SMALL, hades, forHades],
      ]
    : []),
])("%s with %j", (name, parameters, processor, randomProgram) => {
  const example = (file) => processor.assembleFile(`designs/processors/${name}/programs/${file}.s`, { parameters });

  test("runs random programs as its model does, with 30% spread", () => {
    for (let seed = 1; seed <= effort(1, 9); seed++) {
      const program = randomProgramFor(processor, randomProgram, parameters, seed, 120);
      expect(processor.run(program, spreadRun(seed)).registers).toEqual(processor.run(program).registers);
    }
  });

  test("matches its model at its ports, one program after another", () => {
    const { orderWithin } = processor;
    const options = { stimulus: processor.stimulus(parameters), cycles: effort(60, 800), spread: 30, orderWithin };
    expect(processor.circuit(parameters)).toMatchModel(processor.model(parameters), options);
  });

  if (!isThorough || parameters === SMALL) return;

  test("sorts an array and sums a linked list", () => {
    const [sort, list] = [example("sort"), example("sum-list")];
    expect(processor.run(sort, { gates: true }).data.array).toEqual(ascending(dataOf(sort).array));
    const nodes = Object.entries(dataOf(list)).filter(([label]) => /^_n\d+$/.test(label));
    expect(processor.run(list, { gates: true }).data.total).toEqual([
      nodes.reduce((sum, [, [value]]) => sum + value, 0n),
    ]);
  });

  test.each([{}, { delays: "generic", corner: "max" }])("meets its bundling margins with %j", (options) => {
    expect(processor.circuit(parameters)).toMeetTiming({ ...options, spread: 30 });
  });
});

test.runIf(isThorough).each([scalp, hades])("the stimulus of $name finds at least 70% of the faults", (processor) => {
  const options = { stimulus: processor.stimulus(), cycles: 1000, faults: 30, orderWithin: processor.orderWithin };
  expect(faultCoverage(processor.circuit(), processor.model(), options).detected).toBeGreaterThanOrEqual(21);
});
