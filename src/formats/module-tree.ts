import { LatchworkError, listSome, type SourceLocation } from "../netlist/errors.js";
import { checkLimit } from "../netlist/limits.js";
import { suggestNames } from "../netlist/spelling.js";
import type { Importer } from "./importer.js";

/** What must be known of a module in a file before any is flattened. */
export interface ModuleOutline {
  readonly name: string;
  readonly source: SourceLocation;
  /** The file says that it is the top. */
  readonly isMarkedTop?: boolean;
  /** Roughly how much there is to read in it. */
  readonly size: number;
  /** The types of cell or module that it instantiates. */
  readonly uses: ReadonlyMap<string, Use>;
}

export interface Use {
  count: number;
  readonly source: SourceLocation;
}

export function noteUse(uses: Map<string, Use>, type: string, source: SourceLocation, count: number = 1): void {
  const use = uses.get(type);
  if (use) use.count += count;
  else uses.set(type, { count, source });
}

export function addModule<M extends ModuleOutline>(modules: Map<string, M>, module: M): void {
  const earlier = modules.get(module.name);
  if (earlier)
    throw new LatchworkError(
      `"${module.name}" is defined twice, first on line ${earlier.source.line}`,
      "Remove or rename one.",
      module.source,
    );
  modules.set(module.name, module);
}

function findTop<M extends ModuleOutline>(modules: ReadonlyMap<string, M>, { file, options }: Importer): M {
  const wholeFile = { file, line: 0 };
  if (options.top !== undefined) {
    const named = modules.get(options.top);
    if (named) return named;
    throw new LatchworkError(
      `this file has no module "${options.top}"`,
      suggestNames(options.top, modules.keys(), "modules"),
      wholeFile,
    );
  }
  const all = [...modules.values()];
  if (all.length === 0) throw new LatchworkError("this file holds no module", undefined, wholeFile);
  const used = new Set(all.flatMap((module) => [...module.uses.keys()]));
  const roots = all.filter((module) => !used.has(module.name));
  const marked = all.find((module) => module.isMarkedTop);
  // With no root at all there is a cycle, which is reported next.
  if (marked || roots.length <= 1) return marked ?? roots.at(0) ?? all[0];
  throw new LatchworkError(
    `this file has several top modules: ${listSome(roots.map(({ name }) => name))}`,
    "Choose one with --top NAME, or { top: NAME }.",
    wholeFile,
  );
}

/** Picks the top module, and refuses at once a hierarchy that is circular, too deep or too large when flattened. */
export function chooseTop<M extends ModuleOutline>(modules: Map<string, M>, importer: Importer): M {
  for (const name of modules.keys()) if (importer.libraryCells.find(name)) modules.delete(name);
  const totals = new Map<M, { instances: number; size: number; height: number }>();
  const path: M[] = [];
  const measure = (module: M): { instances: number; size: number; height: number } => {
    const total = totals.get(module) ?? { instances: 0, size: module.size, height: 0 };
    if (totals.has(module)) return total;
    path.push(module);
    for (const [type, { count, source }] of module.uses) {
      const child = modules.get(type);
      if (!child) continue;
      if (path.includes(child)) {
        const chain = [...path.slice(path.indexOf(child)), child].map(({ name }) => name).join(" > ");
        throw new LatchworkError(`module "${child.name}" instantiates itself: ${chain}`, undefined, source);
      }
      checkLimit("hierarchy", path.length, source);
      const below = measure(child);
      total.instances = checkLimit("instances", total.instances + count * (below.instances + 1), source);
      total.size = checkLimit("work", total.size + count * below.size, source);
      total.height = checkLimit("hierarchy", Math.max(total.height, below.height + 1), source);
    }
    path.pop();
    totals.set(module, total);
    return total;
  };
  const top = findTop(modules, importer);
  measure(top);
  return top;
}
