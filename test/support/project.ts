import { mkdirSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import ts from "typescript";
import { ROOT, scratch } from "./helpers.js";

const COMPILER_OPTIONS = {
  strict: true,
  module: "nodenext",
  target: "es2022",
  noEmit: true,
  skipLibCheck: true,
  types: [],
};

/** A user's project that holds `files`, with the built package and vitest linked in. */
export function userProject(files) {
  const folder = scratch({
    "package.json": '{ "type": "module" }',
    "tsconfig.json": JSON.stringify({ compilerOptions: COMPILER_OPTIONS }),
    ...files,
  });
  mkdirSync(join(folder, "node_modules"));
  symlinkSync(ROOT, join(folder, "node_modules/latchwork"), "junction");
  symlinkSync(join(ROOT, "node_modules/vitest"), join(folder, "node_modules/vitest"), "junction");
  return folder;
}

/** What the type checker says about some files of a project, each complaint with the text of its line. */
export function typeErrors(folder, names, overrides = {}) {
  const { options } = ts.convertCompilerOptionsFromJson({ ...COMPILER_OPTIONS, ...overrides }, folder);
  const program = ts.createProgram(
    names.map((name) => join(folder, name)),
    options,
  );
  return ts.getPreEmitDiagnostics(program).map(({ file, start, messageText }) => ({
    line: file?.text.split("\n")[file.getLineAndCharacterOfPosition(start).line].trim(),
    message: ts.flattenDiagnosticMessageText(messageText, "\n"),
  }));
}
