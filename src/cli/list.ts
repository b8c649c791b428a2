import type { Command } from "commander";
import { LatchworkError } from "../netlist/errors.js";
import { suggestNames } from "../netlist/spelling.js";
import type { Design } from "../testing/design.js";
import { isText, type ParameterSpec, showBound } from "../testing/parameters.js";
import { loadBuiltIns } from "./built-ins.js";
import { addJsonOption } from "./options.js";
import { printResult } from "./output.js";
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

export function define(command: Command): void {
  addJsonOption(command)
    .description("list the built-in designs and their parameters")
    .argument("[name...]", "only these")
    .action(async (names: string[], flags: { json?: boolean }) => {
      const all = await loadBuiltIns({ withSourceMaps: false });
      const known = all.map(({ name }) => name);
      const stranger = names.find((name) => !known.includes(name));
      if (stranger !== undefined)
        throw new LatchworkError(
          `there is no built-in design "${stranger}"`,
          suggestNames(stranger, known, "built-in designs"),
        );
      const builtIns = all.filter(({ name }) => names.length === 0 || names.includes(name));
      const designs = builtIns.map((design) => {
        const defaults = design.resolve();
        const parameters = Object.entries(design.parameters).map(([name, spec]) => {
          const range = "min" in spec ? { min: showBound(spec.min), max: showBound(spec.max) } : {};
          return [name, { ...spec, ...range, default: defaults[name] }] as const;
        });
        return { name: design.name, summary: design.summary, parameters: Object.fromEntries(parameters) };
      });
      printResult(flags.json, { designs }, () => builtIns.flatMap(describe));
    });
}
