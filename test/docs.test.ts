import { spawnSync } from "node:child_process";
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { cli, ROOT } from "./support/helpers.js";
import { typeErrors, userProject } from "./support/project.js";

const pages = [
  "README.md",
  ...readdirSync(join(ROOT, "docs"))
    .filter((name) => name.endsWith(".md"))
    .map((name) => `docs/${name}`),
];
const blocks = pages.flatMap((page) => [
  ...readFileSync(join(ROOT, page), "utf8").matchAll(/```\w+\n((?:\/\/|#) (\S+\.(?:ts|v|csv|s))\n[^]*?)```/g),
]);
const files = Object.fromEntries(blocks.map(([, source, name]) => [name, source]));
const sources = Object.keys(files).filter((name) => name.endsWith(".ts"));

test("the manual's examples type-check, simulate without a warning and pass their tests", () => {
  const cwd = userProject(files);
  expect(sources.length).toBeGreaterThan(4);
  expect(typeErrors(cwd, sources)).toEqual([]);
  for (const name of sources.filter((each) => !each.endsWith(".test.ts"))) {
    expect(cli(["sim", name, "--random", "50"], { cwd }), name).toMatchObject({ status: 0, stderr: "" });
  }
  const { stdout } = spawnSync(
    process.execPath,
    [join(ROOT, "node_modules/vitest/vitest.mjs"), "run", "--reporter=json"],
    { cwd, encoding: "utf8" },
  );
  expect(JSON.parse(stdout)).toMatchObject({ success: true, numFailedTests: 0 });
});
