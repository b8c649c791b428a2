import { writeWholeFile } from "../formats/write-file.js";
import { LatchworkError } from "../netlist/errors.js";
import type { Netlist } from "../netlist/netlist.js";
import { suggestNames } from "../netlist/spelling.js";
import { CircuitIndex } from "./circuit-index.js";
import { startLayouter } from "./elk.js";
import { GatheredCircuit } from "./gather/circuit.js";
import { markup, toXml } from "./markup.js";
import { draw } from "./schematic/draw.js";
import { sheetOf, USUAL_SIZE } from "./schematic/sheets.js";
import { schematicStyle } from "./schematic/style.js";
import { lightOrDark } from "./theme.js";

function findScope(index: CircuitIndex, instance: string | undefined): number {
  if (instance === undefined) return 0;
  const paths = index.data.scopes.map((_, scope) => index.scopePath(scope));
  if (paths.includes(instance)) return paths.indexOf(instance);
  throw new LatchworkError(
    `${paths[0]} has no instance "${instance}"`,
    suggestNames(instance, paths.slice(1), "instances"),
  );
}

/** Draws the top module, or one instance, as an SVG file. It says whether the picture is only a summary. */
export async function saveSchematic(
  netlist: Netlist,
  file: string,
  instance?: string,
): Promise<{ isSummary: boolean }> {
  const index = new CircuitIndex(new GatheredCircuit(netlist).data);
  // Nobody is waiting at a page here, so a larger module is drawn whole.
  const sheet = sheetOf(index, { kind: "module", scope: findScope(index, instance) }, 2 * USUAL_SIZE);
  const { width, height, content } = await draw(index, sheet, startLayouter());
  const picture = markup(
    "svg",
    { xmlns: "http://www.w3.org/2000/svg", width, height, viewBox: `0 0 ${width} ${height}` },
    markup("title", {}, sheet.title),
    markup("style", {}, lightOrDark(schematicStyle)),
    markup("g", { class: "schematic" }, markup("rect", { width, height, class: "paper" })),
    content,
  );
  writeWholeFile(file, [toXml(picture), "\n"]);
  return { isSummary: sheet.fullSize !== undefined };
}
