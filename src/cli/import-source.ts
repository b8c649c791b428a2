import { readFileSync } from "node:fs";
import { designError, findUserFrame } from "../dsl/caller.js";
import { withFile } from "../formats/file-errors.js";
import { LatchworkError } from "../netlist/errors.js";
import { closestName } from "../netlist/spelling.js";
import { keepLines } from "./keep-lines.js";
import { behindLink } from "./source-files.js";
import { markThrowsIn, noteUserSource } from "./user-errors.js";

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

/** The loader would give `undefined` for a name that is not exported, where Node would refuse the import. */
function refusingUnknownNames(specifier: string, exports: object): object {
  return new Proxy(
    { ...exports },
    {
      get(target: object, key: string | symbol): unknown {
        if (typeof key === "symbol" || key in target || /^(then|default|__esModule)$/.test(key))
          return Reflect.get(target, key);
        const closest = closestName(key, Object.keys(target));
        throw designError(`${specifier} has no export "${key}"`, closest && `Did you mean "${closest}"?`);
      },
    },
  );
}

/** Runs a user's TypeScript or JavaScript file, and gives its exports. */
export async function importSource(file: string): Promise<Record<string, unknown>> {
  const source = withFile("read", file, () => readFileSync(file, "utf8"));
  const { createJiti } = await import("jiti");
  // The file must get this copy of the library, whether or not its own project has one.
  const entryPoints = {
    latchwork: await import("../index.js"),
    "latchwork/parts": await import("../parts/index.js"),
    "latchwork/models": await import("../models/index.js"),
    "latchwork/designs": await import("../../designs/index.js"),
  };
  const virtualModules = Object.fromEntries(
    Object.entries(entryPoints).map(([name, exports]) => [name, refusingUnknownNames(name, exports)]),
  );
  // The file's own printing must not mix with a result on standard output.
  console.log = console.info = console.debug = console.error;
  noteUserSource(file);
  try {
    const { transform } = createJiti(import.meta.url, { fsCache: false }).options;
    const jiti = createJiti(import.meta.url, {
      virtualModules,
      interopDefault: false,
      tryNative: false,
      fsCache: false,
      transform: (options) =>
        transform!({ ...options, babel: { plugins: [keepLines, markThrowsIn(options.filename ?? file)] } }),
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
