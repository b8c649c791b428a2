import { cpSync, existsSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { expect, test } from "vitest";
import { ROOT, scratch } from "../support/helpers.js";
import { run, shared } from "../support/peers.js";
import { typeErrors } from "../support/project.js";

const ENTRY_POINTS = ["latchwork", "latchwork/parts", "latchwork/models", "latchwork/designs"];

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

const latchwork = (cwd, ...args) => run("npx", ["--no", "latchwork", ...args], cwd);

/** The starter's tests pass beside those of the language's specification and our examples, and its lint rule bites. */
function expectProjectToWork(cwd) {
  const examples = [...readFileSync(shared("DESIGN.md"), "utf8").matchAll(/```ts\n(\/\/ (\S+)\n[^]*?)```/g)];
  expect(examples.map(([, , name]) => name)).toEqual(["counter.ts", "counter.test.ts"]);
  const results = () => JSON.parse(run("npm", ["test", "--silent", "--", "--reporter=json"], cwd));
  expect(results()).toMatchObject({ numPassedTests: 3, numFailedTests: 0 });

  for (const [, source, name] of examples) writeFileSync(join(cwd, "src", name), source);
  for (const name of ["uart", "two-clock-fifo", "clockless-gcd"])
    cpSync(join(ROOT, "examples", name), join(cwd, "src", name), { recursive: true });
  const { numPassedTests, numFailedTests } = results();
  expect([numPassedTests > 15, numFailedTests]).toEqual([true, 0]);
  run("npm", ["run", "lint"], cwd);

  const design = join(cwd, "src/pwm.ts");
  writeFileSync(design, readFileSync(design, "utf8").replace("when(phase.all(), () => held", "if (phase.all()) (held"));
  expect(() => run("npm", ["run", "lint"], cwd)).toThrow(/no-host-logic/);
  expect(latchwork(cwd, "sim", "src/counter.ts", "--random", "100", "--vcd", "c.vcd")).toMatch(/100 cycles/);
  expect(readFileSync(join(cwd, "c.vcd"), "utf8")).toMatch(/\$var reg 8 \S+ value/);
}

function expectEveryDesignToPass(cwd, ...flags) {
  const { designs } = JSON.parse(latchwork(cwd, "list", "--json"));
  expect(designs).toHaveLength(36);
  const main = join(cwd, "node_modules/.bin/latchwork");
  for (const { name } of designs) expect(run(main, ["check", name, ...flags], cwd), name).toMatch(/ 0 mismatches/);
}

function expectSoundPackage(tarball) {
  const files = run("tar", ["tzf", tarball]).trim().split("\n");
  expect(files).toEqual(expect.arrayContaining(["package/dist/src/index.js", "package/examples/uart/uart.ts"]));
  expect(files.filter((file) => /\.test\.|\/test\/|\.(vcd|fst|html|tgz|tsbuildinfo)$/.test(file))).toEqual([]);
  expect(run("npx", ["publint", "--strict", tarball])).toMatch(/All good/);
  expect(run("npx", ["attw", tarball])).toMatch(/No problems found/);
}

test("a fresh clone starts, and its tarball is sound and works when installed with --ignore-scripts", () => {
  const clone = freshRepository();
  expect(run("npm", ["start"], clone).match(/ 0 mismatches/g)).toHaveLength(3);
  expect(readdirSync(join(clone, "waves")).filter((name) => /\.(vcd|html)$/.test(name))).toHaveLength(6);
  expect(run("git", ["status", "--porcelain"], clone)).toBe("");
  const tarball = join(clone, run("npm", ["pack", "--silent"], clone).trim().split("\n").at(-1));
  expectSoundPackage(tarball);

  // `npm init` makes a CommonJS project.
  const cwd = join(scratch({ "mon été/.keep": "" }), "mon été");
  writeFileSync(join(cwd, "package.json"), '{ "name": "mine", "type": "commonjs" }');
  run("npm", ["install", "--no-audit", "--no-fund", "--ignore-scripts", tarball], cwd);
  latchwork(cwd, "init");
  expectProjectToWork(cwd);
  expectEveryDesignToPass(cwd);

  const sameClass = 'import("latchwork").then((ours) => console.log(ours.Random === require("latchwork").Random))';
  expect(run("node", ["-e", `${ENTRY_POINTS.map((name) => `require("${name}");`).join("")}${sameClass}`], cwd)).toBe(
    "true\n",
  );
  const imports = [...ENTRY_POINTS, "latchwork/eslint"].map((name) => `import "${name}";`).join("\n");
  for (const name of ["all.cts", "all.mts"]) writeFileSync(join(cwd, name), imports);
  expect(typeErrors(cwd, ["all.cts", "all.mts"], { skipLibCheck: false })).toEqual([]);
});

test("a project starts straight from a git URL", () => {
  const [url, parent] = [`git+${pathToFileURL(freshRepository())}`, scratch()];
  run("npx", ["--yes", "--package", url, "latchwork", "init", "mine"], parent);
  const cwd = join(parent, "mine");
  expectProjectToWork(cwd);
  expectEveryDesignToPass(cwd, "--cycles", "100");
});
