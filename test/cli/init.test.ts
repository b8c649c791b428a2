import { spawnSync } from "node:child_process";
import { chmodSync, cpSync, readdirSync, readFileSync, realpathSync } from "node:fs";
import { delimiter, join, resolve } from "node:path";
import { expect, test } from "vitest";
import { cli, ROOT, scratch } from "../support/helpers.js";

const read = (...path) => readFileSync(join(...path), "utf8");
const manifestIn = (...path) => JSON.parse(read(...path, "package.json"));
const init = (cwd, ...args) => cli(["init", "--no-install", ...args], { cwd });

test("it starts a project whose design passes check, in a folder with spaces and accents", () => {
  const cwd = realpathSync(scratch());
  const { status, stdout, stderr } = init(cwd, "Mon été");
  expect([status, stderr]).toEqual([0, ""]);
  expect(stdout).toContain("  cd 'Mon été'\n  npm install\n  npm test\n");
  const folder = join(cwd, "Mon été");
  const { name, scripts, dependencies, devDependencies } = manifestIn(folder);
  expect([name, scripts.test]).toEqual(["mon-ete", "vitest run"]);
  expect(resolve(folder, dependencies.latchwork.replace("file:", ""))).toBe(resolve(ROOT));
  expect(Object.keys(devDependencies)).toEqual(["@types/node", "eslint", "typescript", "typescript-eslint", "vitest"]);
  expect(init(folder)).toMatchObject({ status: 0, stderr: "" });
  expect(readdirSync(join(folder, "src"))).toEqual(["pwm.model.ts", "pwm.test.ts", "pwm.ts"]);
  expect(cli(["check", "src/pwm.ts", "--json"], { cwd: folder }).json).toMatchObject({
    compared: 50_000,
    mismatches: 0,
  });
});

test("it adds to a package.json, and keeps all else that is there", () => {
  const mine = {
    name: "mine",
    type: "commonjs",
    scripts: { test: 'echo "Error: no test specified" && exit 1', lint: "biome lint" },
    dependencies: { vitest: "3.2.4" },
    devDependencies: { latchwork: "file:vendor/latchwork.tgz" },
  };
  const settings = { "tsconfig.json": "{}", "eslint.config.cjs": "// mine", ".gitignore": "mine" };
  const cwd = scratch({ "package.json": `\uFEFF${JSON.stringify(mine, undefined, "\t")}`, ...settings });
  const { json, stderr } = init(cwd, "--json");
  expect(json).toMatchObject({ kept: Object.keys(settings), installed: false });
  for (const [name, text] of Object.entries(settings)) expect(read(cwd, name)).toBe(text);
  expect(manifestIn(cwd)).toMatchObject({ ...mine, scripts: { test: "vitest run", lint: "biome lint" } });
  expect(manifestIn(cwd).dependencies).toEqual(mine.dependencies);
  expect(manifestIn(cwd).devDependencies).not.toHaveProperty("vitest");
  expect(read(cwd, "package.json")).toContain('\n\t"name"');
  expect(stderr).toMatch(/its own "lint" script.*\n.*add the lint rule to eslint.config.cjs/);
});

test.each([
  [{ "src/pwm.test.ts": "mine" }, /pwm.test.ts: this file is there already/],
  [{ "package.json": '{\n"a": 1,\n}' }, /package.json:3: this is not valid JSON/],
  [{ "package.json": "[]" }, /package.json: this is not a JSON object/],
  [{ "package.json": '{ "scripts": "test" }' }, /"scripts" is not a JSON object/],
])("it refuses %j, and changes nothing", (files, message) => {
  const cwd = scratch(files);
  const before = readdirSync(cwd, { recursive: true });
  expect(init(cwd)).toMatchObject({ status: 2, stderr: expect.stringMatching(message) });
  expect(readdirSync(cwd, { recursive: true })).toEqual(before);
  for (const [name, text] of Object.entries(files)) expect(read(cwd, name)).toBe(text);
});

test("a workspace's package manager is the one that is named", () => {
  for (const files of [{ "pnpm-lock.yaml": "" }, { "package.json": '{ "packageManager": "pnpm@9.0.0" }' }])
    expect(init(scratch(files), "packages/mine").stdout).toContain("  pnpm install\n");
});

test("a new project gets Latchwork from where the running copy came, and never by a guess", () => {
  const cwd = realpathSync(scratch());
  const installed = join(cwd, "cache/node_modules/latchwork");
  for (const part of ["package.json", "dist/src/bundle", "dist/src/cli/main.cjs"])
    cpSync(join(ROOT, part), join(installed, part), { recursive: true });
  const sourceFor = (folder, latchwork) => {
    if (latchwork)
      cpSync(scratch({ "package.json": JSON.stringify({ dependencies: { latchwork } }) }), join(cwd, "cache"), {
        recursive: true,
      });
    const command = [join(installed, "dist/src/cli/main.cjs"), "init", "--no-install", folder];
    const { stderr } = spawnSync(process.execPath, command, { cwd, encoding: "utf8" });
    return manifestIn(cwd, folder).dependencies?.latchwork ?? stderr;
  };
  expect(sourceFor("global")).toMatch(/warning: add Latchwork itself/);
  expect(sourceFor("deep/tarball", "file:../latchwork.tgz")).toBe("file:../../latchwork.tgz");
  expect(sourceFor("git", "git+https://example.com/latchwork.git")).toBe("git+https://example.com/latchwork.git");
});

test.runIf(process.platform !== "win32")(
  "a failed install is reported, and another manager's project is left to it",
  () => {
    const tools = scratch({ npm: "#!/bin/sh\necho no network\nexit 1\n" });
    chmodSync(join(tools, "npm"), 0o755);
    const run = (cwd) =>
      spawnSync(process.execPath, [join(ROOT, "dist/src/cli/main.cjs"), "init"], {
        cwd,
        encoding: "utf8",
        env: { ...process.env, PATH: tools + delimiter + process.env.PATH },
      });
    const cwd = scratch();
    expect(run(cwd)).toMatchObject({
      status: 2,
      stdout: "",
      stderr: expect.stringMatching(/no network\n.*npm install failed/),
    });
    expect(readdirSync(join(cwd, "src"))).toHaveLength(3);
    expect(run(scratch({ "pnpm-lock.yaml": "" }))).toMatchObject({
      status: 0,
      stdout: expect.stringContaining("pnpm install"),
    });
  },
);
