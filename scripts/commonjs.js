// Lets CommonJS projects use the package. Each entry point gets a `.cjs` file that requires the ES module, so that there is
// still one copy of every class. TypeScript wants CommonJS types for those, so the types that they reach get `.d.cts` twins.
import { readdirSync, readFileSync, rmSync, existsSync, writeFileSync } from "node:fs";
import { basename, dirname, join } from "node:path";

const RELATIVE_IMPORT = /(from |import\()"(\.[^"]*)\.js"/g;

/** `tsc` leaves the types of a source file that has gone, and they would be packed. */
function removeStaleTypes() {
  for (const file of readdirSync("dist", { recursive: true })) {
    const isOrphan = file.endsWith(".d.ts") && !existsSync(file.replace(/\.d\.ts$/, ".ts"));
    if (isOrphan || file.endsWith(".d.cts")) rmSync(join("dist", file));
  }
}

function writeTypes(entryPoints) {
  const reached = new Set(entryPoints);
  for (const path of reached) {
    const twin = readFileSync(`${path}.d.ts`, "utf8").replace(RELATIVE_IMPORT, (_, keyword, specifier) => {
      reached.add(join(dirname(path), specifier));
      return `${keyword}"${specifier}.cjs"`;
    });
    writeFileSync(`${path}.d.cts`, twin);
  }
}

const entryPoints = Object.values(JSON.parse(readFileSync("package.json", "utf8")).exports)
  .filter((entry) => entry.require)
  .map((entry) => join(entry.require.replace(/\.cjs$/, "")));
for (const path of entryPoints) writeFileSync(`${path}.cjs`, `module.exports = require("./${basename(path)}.js");\n`);
removeStaleTypes();
writeTypes(entryPoints);
