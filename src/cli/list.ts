import type { Command } from "commander";
import type { Design } from "../testing/design.js";
import { showBound } from "../testing/parameters.js";
import { loadBuiltIns } from "./built-ins.js";
import { addJsonOption } from "./options.js";
import { printResult, table } from "./output.js";

function describe(design: Design): string[] {
  const rows = Object.entries(design.parameters).map(([name, spec]) => [
    `  ${name}=${showBound(spec.default)}`,
    "choices" in spec ? spec.choices.join(" or ") : `${showBound(spec.min)} to ${showBound(spec.max)}`,
    spec.summary,
  ]);
  return [`${design.name}: ${design.summary}`, ...table(rows)];
}

export function define(command: Command): void {
  addJsonOption(command)
    .description("list the built-in designs and their parameters")
    .action(async (flags: { json?: boolean }) => {
      const builtIns = await loadBuiltIns();
      const designs = builtIns.map((design) => {
        const defaults = design.resolve();
        const parameters = Object.entries(design.parameters).map(([name, spec]) => {
          const range = "choices" in spec ? {} : { min: showBound(spec.min), max: showBound(spec.max) };
          return [name, { ...spec, ...range, default: defaults[name] }] as const;
        });
        return { name: design.name, summary: design.summary, parameters: Object.fromEntries(parameters) };
      });
      printResult(flags.json, { designs }, () => builtIns.flatMap(describe));
    });
}
