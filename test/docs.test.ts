import { spawnSync } from "node:child_process";
import { existsSync } from "node:fs";
import { dirname, join } from "node:path";
import GithubSlugger from "github-slugger";
import { expect, test } from "vitest";
import { cli, ROOT } from "./support/helpers.js";
import { BLOCKS, MANUAL_FILES, PAGES } from "./support/manual.js";
import { typeErrors, userProject } from "./support/project.js";

const MISTAKE = "src/mistake.ts";
const sources = Object.keys(MANUAL_FILES).filter((name) => name.endsWith(".ts"));

test("every block of code is a file with a name of its own, so that it runs below", () => {
  const unnamed = BLOCKS.filter(({ language, file }) => /^[jt]s$/.test(language) && !file);
  expect(unnamed.map(({ page, code }) => `${page}: ${code}`)).toEqual([]);
  expect(BLOCKS.filter(({ file }) => file).map(({ file }) => file)).toEqual(Object.keys(MANUAL_FILES));
});

test("the manual's examples type-check, simulate without a warning and pass their tests", () => {
  const cwd = userProject(MANUAL_FILES);
  expect(typeErrors(cwd, sources).map(({ line }) => line)).toEqual(["io.sum.assign(io.a.addWide(io.b));"]);
  for (const name of sources.filter((each) => !/\.(test|model)\.ts$/.test(each) && each !== MISTAKE))
    expect(cli(["sim", name, "--random", "50"], { cwd }), name).toMatchObject({ status: 0, stderr: "" });
  const { stdout } = spawnSync(
    process.execPath,
    [join(ROOT, "node_modules/vitest/vitest.mjs"), "run", "--reporter=json", "--no-isolate"],
    { cwd, encoding: "utf8" },
  );
  const { success, testResults } = JSON.parse(stdout);
  expect(
    testResults.flatMap(({ assertionResults }) => assertionResults.flatMap((each) => each.failureMessages)),
  ).toEqual([]);
  expect([success, testResults.length]).toEqual([true, sources.filter((name) => name.endsWith(".test.ts")).length]);
});

test("each command in a transcript prints what is shown, where ... stands for any lines", () => {
  const cwd = userProject(MANUAL_FILES);
  const transcripts = BLOCKS.filter(({ language }) => language === "console");
  expect(transcripts.length).toBeGreaterThan(3);
  for (const [, command, shown] of transcripts.flatMap(({ code }) => [
    ...code.matchAll(/^\$ npx latchwork (.*)\n((?:(?!\$ ).*\n)*)/gm),
  ])) {
    const { stdout, stderr } = cli(command.split(" "), { cwd });
    const pattern = shown
      .split("...\n")
      .map((part) => part.replace(/[\\^$.*+?()[\]{}|]/g, "\\$&"))
      .join("[^]*");
    expect(stdout + stderr, command).toMatch(new RegExp(`^${pattern}$`));
  }
});

test("every link leads to a file, and to a heading if it names one", () => {
  const prose = (text) => text.replace(/^```[^]*?^```/gm, "");
  const anchorsIn = (text, slugger = new GithubSlugger()) =>
    [...prose(text).matchAll(/^#+ (.*)/gm)].map(([, heading]) => slugger.slug(heading));
  const anchors = new Map(PAGES.map(({ page, text }) => [page, anchorsIn(text)]));
  const broken = PAGES.flatMap(({ page, text }) =>
    [
      ...prose(text)
        .replace(/`[^`\n]*`/g, "")
        .matchAll(/\]\((?!https?:)([^)#]*)(?:#([^)]*))?\)/g),
    ]
      .filter(([, path, heading]) => {
        const target = path ? join(dirname(page), path) : page;
        return !existsSync(join(ROOT, target)) || (heading && !anchors.get(target)?.includes(heading));
      })
      .map(([link]) => `${page}: ${link}`),
  );
  expect(broken).toEqual([]);
});

test("the README lists every page, and the table of designs every design", () => {
  const textOf = (name) => PAGES.find(({ page }) => page === join(name)).text;
  for (const { page } of PAGES.filter(({ page }) => dirname(page) === "docs"))
    expect(textOf("README.md")).toContain(`(${page.replaceAll("\\", "/")})`);
  const listed = [...textOf("docs/designs.md").matchAll(/^\| \[`([\w-]+)`\]/gm)].map(([, name]) => name);
  expect(listed.sort()).toEqual(
    cli(["list", "--json"])
      .json.designs.map(({ name }) => name)
      .sort(),
  );
});
