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

/** Tools that read a script without running it must see its default export. */
function writeScript(path) {
  const module = `require("./${basename(path)}.js")`;
  const hasDefault = /^export default /m.test(readFileSync(`${path}.d.ts`, "utf8"));
  writeFileSync(
    `${path}.cjs`,
    hasDefault ? `exports.__esModule = true;\nexports.default = ${module}.default;\n` : `module.exports = ${module};\n`,
  );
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
entryPoints.forEach(writeScript);
removeStaleTypes();
writeTypes(entryPoints);
