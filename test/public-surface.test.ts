// What programs and scripts depend on. A line that goes from these snapshots, or changes in docs/api, breaks one of them.
import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { makeReference } from "../scripts/api-reference/pages.js";
import { cli, ROOT } from "./support/helpers.js";

const lines = (entries) =>
  entries.map(([name, items]) => `${name}\n${items.map((item) => `  ${item}\n`).join("")}`).join("");

test("the API reference is that of today's types, and every export has a doc comment", async () => {
  const { pages, undocumented } = await makeReference(ROOT);
  expect(undocumented).toEqual([]);
  for (const [file, text] of pages) {
    expect(readFileSync(join(ROOT, file), "utf8"), `${file}; if the change is meant, run npm run docs:api`).toBe(text);
    expect(
      text
        .match(/```ts\n[^]*?```/g)
        .join("")
        .replace(/\/\*\*[^]*?\*\//g, ""),
      file,
    ).not.toMatch(/\bany\b(?!\()/);
  }
});

test("the built entry points export these values", async () => {
  const script = `const names = ["", "/parts", "/models", "/designs", "/eslint"].map((path) => "latchwork" + path);
    const entry = async (name) => [name, Object.keys(await import(name))];
    console.log(JSON.stringify(await Promise.all(names.map(entry))));`;
  const entries = execFileSync(process.execPath, ["--input-type=module", "-e", script], {
    cwd: ROOT,
    encoding: "utf8",
  });
  await expect(lines(JSON.parse(entries))).toMatchFileSnapshot("fixtures/public-exports.txt");
});

test("the commands take these flags", async () => {
  const describe = (words) => {
    const help = cli([...words, "--help"]).stdout;
    const commands = [...(help.split("\nCommands:")[1] ?? "").matchAll(/^ {2}([a-z]+)/gm)].map(([, name]) => name);
    const flags = [...help.matchAll(/^ {2}((?:-\w, )?--[\w-]+(?: [<[]\S+)?)/gm)].map(([, flag]) => flag);
    return [
      [/^Usage: (.*)/.exec(help)[1], flags.sort()],
      ...commands.filter((name) => name !== "help").flatMap((name) => describe([...words, name])),
    ];
  };
  await expect(lines(describe([]))).toMatchFileSnapshot("fixtures/public-flags.txt");
});

test("the built-in designs take these parameters, with these defaults", async () => {
  const { designs } = cli(["list", "--json"]).json;
  const entries = designs.map(({ name, parameters }) => [
    name,
    Object.entries(parameters).map(([key, each]) => `${key} = ${each.default}`),
  ]);
  await expect(lines(entries)).toMatchFileSnapshot("fixtures/public-parameters.txt");
});
