import { readdirSync, readFileSync } from "node:fs";
import { basename, dirname } from "node:path";
import { harpPipe } from "latchwork/designs";
import { describe, expect, test } from "vitest";
import { expectedData, HARP_PROGRAMS } from "../support/harp-programs.js";

function expectResults(example, program, options = {}) {
  const { data, warnings, trap } = harpPipe.run(program, { maxCycles: 20_000, ...options });
  expect({ warnings, trap }).toEqual({ warnings: [], trap: undefined });
  expect(data).toMatchObject(expectedData(example, program));
}

test("every example program has expected results", () => {
  const files = HARP_PROGRAMS.map(({ file }) => file);
  expect(readdirSync(dirname(files[0])).sort()).toEqual(files.map((file) => basename(file)).sort());
});

describe.each(HARP_PROGRAMS)("$name", (example) => {
  test.each(["none", "conditional"])("gives its results on the gates, with the schedule %s", (schedule) => {
    expectResults(example, harpPipe.assembleFile(example.file, { schedule }), { gates: true });
  });

  test.each(harpPipe.schedules)(
    "gives its results on the model with 1 to 4 slots, with the schedule %s",
    (schedule) => {
      for (const slots of [1, 2, 3, 4])
        expectResults(example, harpPipe.assembleFile(example.file, { schedule, parameters: { slots } }));
    },
  );

  test("does not need registers or its stack to start at 0", () => {
    const source = readFileSync(example.file, "utf8");
    const litter = Array.from({ length: 31 }, (_, index) => `MOV R${index + 1},#${-7 * index - 3}`);
    const flags = Array.from({ length: 7 }, (_, index) => `EQ B${index + 1},R0,R0`);
    const text = [...litter, ...flags, source.replace(/\.space (\w+)/g, ".fill $1, 1, 0xa5")].join("\n");
    expectResults(example, harpPipe.assemble(text));
  });
});
