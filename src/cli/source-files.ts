import { lstatSync, readFileSync, realpathSync, statSync } from "node:fs";
import { dirname, resolve } from "node:path";

export const isSourceFile = (file: string): boolean => /\.[cm]?[jt]s$/i.test(file);

/** A link's imports are beside its target, as in Node. */
export const behindLink = (file: string): string =>
  lstatSync(file).isSymbolicLink() ? realpathSync(file) : resolve(file);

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
