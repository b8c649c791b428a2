// What programs and scripts depend on. A line that goes from these snapshots, or changes in docs/api, breaks one of them.
import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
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
  const { exports } = createRequire(import.meta.url)("../package.json");
  const entries = [];
  for (const [path, { import: file }] of Object.entries(exports).filter(([, entry]) => entry.import))
    entries.push([path, Object.keys(await import(pathToFileURL(join(ROOT, file)).href)).sort()]);
  await expect(lines(entries)).toMatchFileSnapshot("fixtures/public-exports.txt");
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
