import type { Command } from "commander";
import type { Design } from "../testing/design.js";
import { loadBuiltIns } from "./built-ins.js";
import { addJsonOption } from "./options.js";
import { printResult, table } from "./output.js";

function describe(design: Design): string[] {
  const rows = Object.entries(design.parameters).map(([name, spec]) => [
    `  ${name}=${spec.default}`,
    "choices" in spec ? spec.choices.join(" or ") : `${spec.min} to ${spec.max}`,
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
        const parameters = Object.entries(design.parameters).map(
          ([name, spec]) => [name, { ...spec, default: defaults[name] }] as const,
        );
        return { name: design.name, summary: design.summary, parameters: Object.fromEntries(parameters) };
      });
      printResult(flags.json, { designs }, () => builtIns.flatMap(describe));
    });
}
