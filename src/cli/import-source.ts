import { lstatSync, readFileSync, realpathSync, statSync } from "node:fs";
import { dirname, resolve } from "node:path";
import { findUserFrame } from "../dsl/caller.js";
import { withFile } from "../formats/file-errors.js";
import { LatchworkError } from "../netlist/errors.js";

/** Gives the loader's own failures the shape of ours. What the user's code throws has a stack that says where. */
function loadError(error: unknown, file: string): unknown {
  if (!(error instanceof Error) || error instanceof LatchworkError) return error;
  const syntax = /^\w*Error: (.*?)\.?\s*\n\s*(.+):(\d+):\d+\s*$/s.exec(error.message);
  if (syntax)
    return new LatchworkError(`syntax error: ${syntax[1].trim()}`, undefined, {
      file: syntax[2],
      line: Number(syntax[3]),
    });
  const place = findUserFrame(error.stack ?? "");
  if (!/^Cannot find (module|package)/.test(error.message) && place) return error;
  return new LatchworkError(error.message.split("\n")[0], undefined, place ?? { file, line: 0 });
}

export const isSourceFile = (file: string): boolean => /\.[cm]?[jt]s$/i.test(file);

/** A link's imports are beside its target, as in Node. */
const behindLink = (file: string): string => (lstatSync(file).isSymbolicLink() ? realpathSync(file) : resolve(file));

const RELATIVE_IMPORT = /\b(?:from|import|require)\s*\(?\s*["'](\.\.?\/[^"']*)["']/g;

export const isFile = (path: string): boolean => statSync(path, { throwIfNoEntry: false })?.isFile() === true;

/** A source file and all that it imports by a relative path. It is read as text, so that a broken file is no obstacle. */
export function withImports(file: string): string[] {
  const found = new Set([file]);
  for (const each of found) {
    if (!isSourceFile(each) || !isFile(each)) continue;
    for (const [, specifier] of readFileSync(each, "utf8").matchAll(RELATIVE_IMPORT)) {
      const path = resolve(dirname(behindLink(each)), specifier);
      const candidates = [
        path,
        path.replace(/js$/, "ts"),
        ...[".ts", ".js", "/index.ts", "/index.js"].map((ending) => path + ending),
      ];
      for (const candidate of candidates.some(isFile) ? candidates.filter(isFile) : candidates) found.add(candidate);
    }
  }
  return [...found];
}

/** Runs a user's TypeScript or JavaScript file, and gives its exports. */
export async function importSource(file: string): Promise<Record<string, unknown>> {
  const source = withFile("read", file, () => readFileSync(file, "utf8"));
  const { createJiti } = await import("jiti");
  // The file must get this copy of the library, whether or not its own project has one.
  const virtualModules = {
    latchwork: await import("../index.js"),
    "latchwork/parts": await import("../parts/index.js"),
    "latchwork/models": await import("../models/index.js"),
    "latchwork/designs": await import("../../designs/index.js"),
  };
  // The file's own printing must not mix with a result on standard output.
  console.log = console.info = console.debug = console.error;
  try {
    const jiti = createJiti(import.meta.url, {
      virtualModules,
      interopDefault: false,
      tryNative: false,
      fsCache: false,
    });
    return (await jiti.evalModule(source, {
      filename: behindLink(file),
      async: true,
      forceTranspile: true,
    })) as Record<string, unknown>;
  } catch (error) {
    throw loadError(error, file);
  }
}
