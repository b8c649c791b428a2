import type { Command } from "commander";
import { saveNetlist } from "../formats/save-netlist.js";
import { type Census, census } from "../netlist/census.js";
import { LatchworkError, plural, withCommas } from "../netlist/errors.js";
import type { Netlist } from "../netlist/netlist.js";
import { claimOutputs, isSvg } from "./files.js";
import { loadDesign } from "./load-design.js";
import { addNetlistOptions, type DesignFlags } from "./options.js";
import { printResult, warn } from "./output.js";
import { table, wrote } from "./text.js";

export function describeCensus(name: string, { cells, nets, registerBits, memoryBits }: Census): string {
  return `${name}: ${plural(cells, "cell")}, ${plural(nets, "net")}, ${plural(registerBits, "register bit")}, ${plural(memoryBits, "memory bit")}`;
}

interface ElabFlags extends DesignFlags {
  readonly output?: string;
  readonly instance?: string;
}

async function write(netlist: Netlist, { output, instance }: ElabFlags): Promise<void> {
  if (output !== undefined && isSvg(output)) {
    const { saveSchematic } = await import("../report/save-schematic.js");
    if ((await saveSchematic(netlist, output, instance)).isSummary)
      warn(
        "this module is too large to draw, so the picture is a summary\n  Choose a part with --instance, or explore it with latchwork report.",
      );
  } else if (instance !== undefined)
    throw new LatchworkError("--instance chooses what a schematic shows", "Add -o FILE.svg.");
  else if (output !== undefined) saveNetlist(netlist, output);
}

async function run(argument: string, flags: ElabFlags): Promise<void> {
  const netlist = (await loadDesign(argument, flags)).netlist();
  claimOutputs([flags.output], [argument], flags);
  await write(netlist, flags);
  const result = census(netlist);
  printResult(flags.json, { name: netlist.name, ...result, ports: netlist.ports }, () => [
    describeCensus(netlist.name, result),
    ...table(Object.entries(result.byType).map(([type, cells]) => [`  ${type}`, withCommas(cells)])),
    ...wrote(flags.output),
  ]);
}

export function define(command: Command): void {
  addNetlistOptions(command)
    .description("count a design's gates, and write its netlist or its schematic")
    .option("-o, --output <file>", "write the netlist as .v, .json or .blif, or a schematic as .svg")
    .option("--instance <path>", "draw this instance, such as core.alu, in place of the top module")
    .action(run);
}
