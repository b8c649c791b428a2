import type { Command } from "commander";
import { saveNetlist } from "../formats/save-netlist.js";
import { type Census, census } from "../netlist/census.js";
import { plural, withCommas } from "../netlist/errors.js";
import { loadDesign } from "./load-design.js";
import { addNetlistOptions, type DesignFlags } from "./options.js";
import { printResult, table } from "./output.js";
import { refuseOverwrites } from "./protect-inputs.js";

export function describeCensus(name: string, { cells, nets, registerBits, memoryBits }: Census): string {
  return `${name}: ${plural(cells, "cell")}, ${plural(nets, "net")}, ${plural(registerBits, "register bit")}, ${plural(memoryBits, "memory bit")}`;
}

export function define(command: Command): void {
  addNetlistOptions(command)
    .description("count a design's gates, and write its netlist")
    .option("-o, --output <file>", "write the netlist, in the format of the extension: .v, .json or .blif")
    .action(async (argument: string, flags: DesignFlags & { output?: string }) => {
      const netlist = (await loadDesign(argument, flags)).netlist();
      refuseOverwrites([argument], [flags.output]);
      if (flags.output !== undefined) saveNetlist(netlist, flags.output);
      const result = census(netlist);
      printResult(flags.json, { name: netlist.name, ...result, ports: netlist.ports }, () => [
        describeCensus(netlist.name, result),
        ...table(Object.entries(result.byType).map(([type, cells]) => [`  ${type}`, withCommas(cells)])),
        ...(flags.output === undefined ? [] : [`Wrote ${flags.output}`]),
      ]);
    });
}
