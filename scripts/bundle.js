// Makes the JavaScript in `dist`; `tsc` writes only the types. As separate modules the library took twice as long to
// load as Node takes to start, so it is one script, with V8's bytecode beside it. The entry points only name its parts.
import { execFileSync } from "node:child_process";
import { chmodSync, copyFileSync, mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";

import { build } from "esbuild";
import * as ohm from "ohm-js";

const FOLDER = "dist/src/bundle";
const STARTER = "examples/pwm";
const common = { bundle: true, platform: "node", target: "node20", packages: "external" };

/** Commander loads this for a feature that we do not use, and it is slow to load. */
const withoutChildProcess = {
  name: "without child_process",
  setup({ onResolve, onLoad }) {
    onResolve({ filter: /^node:child_process$/ }, ({ importer, path }) =>
      importer.includes("commander") ? { path, namespace: "empty" } : undefined,
    );
    onLoad({ filter: /./, namespace: "empty" }, () => ({ contents: "" }));
  },
};

/** The bundle lies as deep in `dist/src` as most sources do in `src`, which keeps paths from `import.meta.url` right. */
async function writeBundle() {
  const parts = {
    library: "index",
    parts: "parts/index",
    models: "models/index",
    cli: "cli/main",
    worker: "cli/sweep-worker",
  };
  const contents = Object.entries(parts).map(([name, path]) => `exports.${name} = () => require("./src/${path}.ts");`);
  const { outputFiles } = await build({
    ...common,
    stdin: { contents: contents.join("\n"), resolveDir: "." },
    format: "cjs",
    write: false,
    minifyWhitespace: true,
    lineLimit: 160,
    alias: { commander: "./node_modules/commander/index.js" },
    external: ["../../designs/index.js"],
    define: { "import.meta.url": "bundleUrl" },
    plugins: [withoutChildProcess],
    banner: { js: `/* This includes Commander.js:\n${readFileSync("node_modules/commander/LICENSE", "utf8")}*/` },
  });
  const body = outputFiles[0].text.replaceAll('import("', 'importModule("');
  mkdirSync(FOLDER, { recursive: true });
  for (const name of ["bytecode", "bytecode-timing"]) rmSync(`${FOLDER}/${name}`, { force: true });
  writeFileSync(`${FOLDER}/script.js`, `(function (exports, require, importModule, bundleUrl) {"use strict";${body}})`);
  copyFileSync("scripts/load.cjs", `${FOLDER}/load.cjs`);
}

function writeEntryPoints() {
  const bundle = createRequire(import.meta.url)(`../${FOLDER}/load.cjs`);
  for (const [part, file, folder] of [
    ["library", "index.js", "./bundle"],
    ["parts", "parts/index.js", "../bundle"],
    ["models", "models/index.js", "../bundle"],
  ]) {
    const names = Object.keys(bundle[part]()).join(", ");
    writeFileSync(
      `dist/src/${file}`,
      `import loaded from "${folder}/load.cjs";\nexport const { ${names} } = loaded.${part}();\n`,
    );
  }
  writeFileSync(
    "dist/src/cli/main.cjs",
    '#!/usr/bin/env node\nrequire("../bundle/load.cjs").cli().main(process.argv);\n',
  );
  writeFileSync("dist/src/cli/sweep-worker.cjs", 'module.exports = require("../bundle/load.cjs").worker().work;\n');
  chmodSync("dist/src/cli/main.cjs", 0o755);
}

/** These need other packages as ES modules, and of ours only the public API. */
async function writeModules() {
  const fromLibrary = {
    name: "from the library",
    setup: ({ onResolve }) =>
      onResolve({ filter: /^\./ }, ({ importer }) => (importer ? { path: "../index.js", external: true } : undefined)),
  };
  const modules = { ...common, format: "esm", outbase: ".", outdir: "dist" };
  await build({ ...modules, entryPoints: ["src/testing/vitest.ts"], plugins: [fromLibrary] });
  await build({ ...modules, entryPoints: ["src/eslint/index.ts", "src/eslint/no-host-logic.ts"] });
  // The designs have a source map, so that their cells name TypeScript lines.
  await build({ ...modules, entryPoints: ["designs/index.ts"], sourcemap: "inline", sourcesContent: false });
}

/** The script and the style of a report. They share a little of the library, but none that needs Node. */
async function writePage() {
  const withoutNode = {
    name: "without Node",
    setup: ({ onResolve }) => onResolve({ filter: /^node:/ }, () => ({ external: true, sideEffects: false })),
  };
  const page = { bundle: true, minify: true, lineLimit: 160, target: "es2023", plugins: [withoutNode] };
  await build({ ...page, entryPoints: ["src/report/page/main.ts"], outfile: `${FOLDER}/page.js` });
  await build({ ...page, entryPoints: ["src/report/page/page.css"], outfile: `${FOLDER}/page.css` });
}

/** Each grammar in the source, compiled, under its own name. */
function writeGrammars() {
  const sources = readdirSync("src", { recursive: true }).filter((file) => file.endsWith(".ts"));
  for (const file of sources) {
    const [, text] = /GRAMMAR = String\.raw`([^`]*)`/.exec(readFileSync(`src/${file}`, "utf8")) ?? [];
    const grammar = text && ohm.grammar(text);
    if (grammar) writeFileSync(`${FOLDER}/${grammar.name}.ohm.json`, grammar.toRecipe());
  }
}

/** The sources that `init` starts a project with. As one file of data, they put no test into the package. */
function writeStarter() {
  const files = readdirSync(STARTER).map((name) => [name, readFileSync(`${STARTER}/${name}`, "utf8")]);
  writeFileSync(`${FOLDER}/starter.json`, JSON.stringify(Object.fromEntries(files)));
}

await writeBundle();
await writePage();
writeGrammars();
writeStarter();
writeEntryPoints();
await writeModules();
execFileSync(process.execPath, ["scripts/save-bytecode.js", FOLDER], { stdio: ["ignore", "ignore", "inherit"] });
