// Instances of the cells that a file uses without defining them: Yosys's, and a library's.
import { LatchworkError, type SourceLocation } from "../../../netlist/errors.js";
import type { Net } from "../../../netlist/logic.js";
import { suggestNames } from "../../../netlist/spelling.js";
import { type CellParameter, CellUse, type Recipe } from "../../yosys-cells/cell-use.js";
import { Evaluator } from "./evaluator.js";
import { ModuleScope } from "./module-scope.js";
import { onlyNets } from "./primitives.js";
import { type Instantiation, shareOf } from "./bindings.js";

export function placeCell(
  scope: ModuleScope,
  type: string,
  recipe: Recipe,
  { name, parameters, connections, source, copies }: Instantiation,
): void {
  if (connections.has(0) || parameters.has(0) || copies > 1)
    throw new LatchworkError(
      `connect the ${type} cell by name, one at a time`,
      "Write .A(a), .Y(y) and so on.",
      source,
    );
  const evaluator = new Evaluator(scope, source);
  const pins = new Map([...connections].map(([pin, value]) => [String(pin), value ? evaluator.value(value) : []]));
  const settings = new Map<string, CellParameter>();
  for (const [key, value] of parameters)
    if (value) settings.set(String(key), value.kind === "string" ? value.text : evaluator.value(value));
  // Our own writer makes up names that end so.
  const site = { scope: scope.scope, source, details: name.endsWith("$cell") ? undefined : { name } };
  new CellUse(scope.builder, { type, site, pins, parameters: settings }, scope.inverses).build(recipe);
}

export function placeFromLibrary(
  scope: ModuleScope,
  type: string,
  { name, connections, source, copy, copies }: Instantiation,
): boolean {
  const netsOf = (port: string | number, isOutput: boolean, width: number): readonly Net[] | undefined => {
    const outer = connections.get(port);
    // Nearly every pin has a plain wire.
    const wire = outer?.kind === "name" && copies === 1 ? scope.variables.get(outer.name) : undefined;
    if (wire && wire.type !== "reg") return wire.nets;
    const evaluator = new Evaluator(scope, source);
    if (outer?.kind === "literal" && !isOutput) return evaluator.assigned(outer, width);
    const nets = outer && (isOutput ? evaluator.target(outer, onlyNets(source)) : evaluator.value(outer));
    return nets && shareOf(nets, width, copy, copies);
  };
  return scope.file.importer.libraryCells.place(type, {
    name,
    parent: scope.scope,
    source,
    ports: [...connections.keys()],
    netsOf,
  });
}

export function undefinedModule(
  { file: { modules, importer } }: ModuleScope,
  type: string,
  source: SourceLocation,
): LatchworkError {
  const names = modules.size > 1 ? `${suggestNames(type, modules.keys(), "modules")} ` : "";
  const cure = `${names}Add its definition to the file, or \`include it. ${importer.libraryCells.cure(type)}`;
  return new LatchworkError(`module "${type}" is not defined`, cure, source);
}
