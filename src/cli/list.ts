import type { Command } from "commander";
import { LatchworkError } from "../netlist/errors.js";
import { suggestNames } from "../netlist/spelling.js";
import type { Design } from "../testing/design.js";
import { isText, type ParameterSpec, showBound } from "../testing/parameters.js";
import { loadBuiltIns } from "./built-ins.js";
import { addJsonOption } from "./options.js";
import { printResult } from "./output.js";
import { isSourceFile } from "./source-files.js";
import { table } from "./text.js";

/** More would push every summary off the screen, so they follow the table. */
const MOST_CHOICES_IN_TABLE = 4;

function describe(design: Design): string[] {
  const notes: string[] = [];
  const rangeOf = (name: string, spec: ParameterSpec): string => {
    if (isText(spec)) {
      notes.push(`  ${name} is text: ${spec.form}`);
      return "see below";
    }
    if (!("choices" in spec)) return `${showBound(spec.min)} to ${showBound(spec.max)}`;
    if (spec.choices.length <= MOST_CHOICES_IN_TABLE) return spec.choices.join(" or ");
    notes.push(`  ${name} is one of: ${spec.choices.join(", ")}`);
    return "see below";
  };
  const rows = Object.entries(design.parameters).map(([name, spec]) => [
    `  ${name}=${showBound(spec.default)}`,
    rangeOf(name, spec),
    spec.summary,
  ]);
  return [`${design.name}: ${design.summary}`, ...table(rows), ...notes];
}

async function findDesign(name: string, builtIns: readonly Design[]): Promise<Design> {
  const builtIn = builtIns.find((design) => design.name === name);
  if (builtIn) return builtIn;
  const known = builtIns.map((design) => design.name);
  if (!isSourceFile(name))
    throw new LatchworkError(`there is no built-in design "${name}"`, suggestNames(name, known, "built-in designs"));
  const { design } = await (await import("./load-design.js")).loadDesign(name, {});
  if (design) return design;
  throw new LatchworkError("this file declares no parameters", "Export a defineDesign().", { file: name, line: 0 });
}

export function define(command: Command): void {
  addJsonOption(command)
    .description("list the built-in designs and their parameters")
    .argument("[name...]", "only these; a .ts or .js file stands for the design that it exports")
    .action(async (names: string[], flags: { json?: boolean }) => {
      const builtIns = await loadBuiltIns({ withSourceMaps: false });
      const chosen = names.length === 0 ? builtIns : await Promise.all(names.map((name) => findDesign(name, builtIns)));
      const designs = chosen.map((design) => {
        const defaults = design.resolve();
        const parameters = Object.entries(design.parameters).map(([name, spec]) => {
          const range = "min" in spec ? { min: showBound(spec.min), max: showBound(spec.max) } : {};
          return [name, { ...spec, ...range, default: defaults[name] }] as const;
        });
        return { name: design.name, summary: design.summary, parameters: Object.fromEntries(parameters) };
      });
      printResult(flags.json, { designs }, () => chosen.flatMap(describe));
    });
}
