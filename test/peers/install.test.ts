import { cpSync, existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { expect, test } from "vitest";
import { ROOT, scratch } from "../support/helpers.js";
import { run, shared } from "../support/peers.js";
import { typeErrors } from "../support/project.js";

/** A repository of the working tree, so that building it disturbs no other test. */
function freshRepository() {
  const folder = scratch();
  const files = run("git", ["ls-files", "--cached", "--others", "--exclude-standard"]).trim().split("\n");
  for (const file of files.filter((each) => existsSync(join(ROOT, each)))) cpSync(join(ROOT, file), join(folder, file));
  run("git", ["init", "-q"], folder);
  run("git", ["add", "."], folder);
  run("git", ["-c", "user.name=test", "-c", "user.email=test@example.com", "commit", "-qm", "snapshot"], folder);
  return folder;
}

function expectExamplesToPass(installArguments) {
  const examples = [...readFileSync(shared("DESIGN.md"), "utf8").matchAll(/```ts\n(\/\/ (\S+)\n[^]*?)```/g)];
  const files = Object.fromEntries(examples.map(([, source, name]) => [name, source]));
  expect(Object.keys(files)).toEqual(["counter.ts", "counter.test.ts"]);
  const cwd = scratch({ ...files, "package.json": '{ "name": "mine", "type": "module" }' });
  run("npm", ["install", "--no-audit", "--no-fund", "vitest@4", ...installArguments], cwd);
  expect(JSON.parse(run("npx", ["vitest", "run", "--reporter=json"], cwd))).toMatchObject({
    numPassedTests: 2,
    numFailedTests: 0,
  });
  expect(typeErrors(cwd, Object.keys(files))).toEqual([]);
  expect(run("npx", ["latchwork", "sim", "counter.ts", "--random", "100", "--vcd", "c.vcd"], cwd)).toMatch(
    /100 cycles/,
  );
  expect(readFileSync(join(cwd, "c.vcd"), "utf8")).toMatch(/\$var reg 8 \S+ value/);
  expect(run("npx", ["latchwork", "check", "bimode"], cwd)).toMatch(/ 0 mismatches/);
}

test("a fresh clone starts, and its tarball works when installed with --ignore-scripts", () => {
  const clone = freshRepository();
  expect(run("npm", ["start"], clone)).toMatch(/ 0 mismatches/);
  const tarball = run("npm", ["pack", "--silent"], clone).trim().split("\n").at(-1);
  expectExamplesToPass(["--ignore-scripts", join(clone, tarball)]);
});

test("it works when installed from a git URL", () => {
  expectExamplesToPass([`git+${pathToFileURL(freshRepository())}`]);
});
