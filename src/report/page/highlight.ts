import type { Net } from "../../netlist/logic.js";
import { isWire } from "../circuit-index.js";
import { present } from "../data.js";
import type { Drawing } from "../schematic/draw.js";
import type { Part } from "../schematic/parts.js";
import type { App } from "./app.js";

/** Colours the path and the picked nets, and gives what the reader should be looking at. */
export function highlight(
  { index, data, route }: App,
  svg: SVGElement,
  { parts, netGroups }: Drawing,
  pickedNets: readonly Net[] = [],
): Element | undefined {
  const steps = present(data.timing)?.paths[route.path ?? -1]?.steps ?? [];
  const current = steps[route.step ?? -1];
  // The clock's net would light up every register.
  const pathNets = new Set(steps.flatMap(({ net, type }) => (type === "clock" ? [] : net)));
  const pathCells = new Set(steps.map(({ cell }) => cell));
  const pathScopes = new Set(steps.flatMap(({ cell }) => (cell < 0 ? [] : index.lineOf(index.data.cells[cell].scope))));
  const picked = new Set(pickedNets.filter(isWire));
  const isOnPath = ({ cells, opens }: Part): boolean =>
    opens?.kind === "module" ? pathScopes.has(opens.scope) : cells.some((cell) => pathCells.has(cell));
  let [maker, wire]: (Element | undefined)[] = [];
  for (const group of svg.querySelectorAll<SVGElement>("[data-nets]")) {
    const { nets, part } = netGroups[Number(group.dataset.nets)];
    const isPassage = parts[part].cells.length === 0 && parts[part].symbol !== "module";
    const isLit = (isPassage || isOnPath(parts[part])) && nets.some((net) => pathNets.has(net));
    // Wires from one pin overlap, so a lit one goes on top.
    if (group.classList.toggle("on-path", isLit) && group.parentElement!.matches(".wires"))
      group.parentElement!.append(group);
    const isPicked = nets.some((net) => picked.has(net));
    if (group.classList.toggle("picked", isPicked)) wire = group;
  }
  for (const group of svg.querySelectorAll<SVGElement>("[data-part]")) {
    const part = parts[Number(group.dataset.part)];
    const makes = (net: Net): boolean =>
      part.outputs.some(({ nets }) => nets.includes(net)) && (part.drives?.(net) ?? true);
    const isPort = part.symbol === "input" || part.symbol === "output";
    const isCurrent =
      current?.cell < 0
        ? isPort && [...part.inputs, ...part.outputs][0].nets.includes(current.net)
        : part.cells.includes(current?.cell);
    group.classList.toggle("on-path", isOnPath(part));
    if (group.classList.toggle("current", isCurrent) || [...picked].some(makes)) maker ??= group;
  }
  return maker ?? wire;
}
