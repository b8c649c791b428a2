import { beforeAll, expect, test } from "vitest";
import { hades } from "../../designs/processors/hades/index.js";
import { decode } from "../../designs/processors/hades/encoding.js";
import { OPCODES } from "../../designs/processors/hades/isa.js";
import { HadesModel } from "../../designs/processors/hades/model.js";
import { randomProgram } from "../../designs/processors/hades/random-program.js";
import { randomRuns } from "./random-runs.js";

let runs;
beforeAll(() => (runs = randomRuns(hades, HadesModel, randomProgram, 8)));

test("random programs reach every instruction and register, and regions of many lengths", () => {
  const instructions = runs.flatMap(({ words }) => words.map(decode));
  const seen = (key) => new Set(instructions.flatMap((each) => each[key] ?? []));
  expect(seen("operation")).toEqual(new Set(Object.keys(OPCODES)));
  expect([seen("d").size, seen("a").size]).toEqual([32, 32]);
  expect(seen("count").size).toBeGreaterThan(7);
  expect(new Set([...seen("distance")].map(Math.sign))).toEqual(new Set([-1, 1]));
});

test("a random program's listing assembles to the same words", () => {
  const { program } = runs[3];
  expect(hades.assemble(hades.disassemble(program), { parameters: program.parameters }).code).toEqual(program.code);
});
