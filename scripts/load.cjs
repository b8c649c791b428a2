// Runs the bundle, from its saved bytecode if this is the V8 that saved it. Any other ignores that and compiles afresh.
const { existsSync, readFileSync } = require("node:fs");
const { join } = require("node:path");
const { pathToFileURL } = require("node:url");
const { Script } = require("node:vm");

const [filename, bytecode] = ["script.js", process.argv[2] === "timing" ? "bytecode-timing" : "bytecode"].map((name) =>
  join(__dirname, name),
);
const cachedData = existsSync(bytecode) ? readFileSync(bytecode) : undefined;

// The bytecode keeps the name that stack frames show, so that name must not be a path.
exports.script = new Script(readFileSync(filename, "utf8"), { filename: "latchwork:bundle", cachedData });
// Timing runs many short loops once each, which would wait behind V8's optimiser if that took its usual care.
if (process.argv[2] === "timing" && process.argv[1].endsWith("main.cjs"))
  require("node:v8").setFlagsFromString("--max-inlined-bytecode-size=60 --no-turbo-loop-peeling --no-turbo-escape");
exports.script.runInThisContext()(exports, require, (specifier) => import(specifier), pathToFileURL(filename).href);
