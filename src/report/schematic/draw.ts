import type { ElkExtendedEdge } from "elkjs/lib/elk-api.js";
import { plural } from "../../netlist/errors.js";
import type { Net } from "../../netlist/logic.js";
import { type CircuitIndex, isWire } from "../circuit-index.js";
import { type Markup, markup } from "../markup.js";
import { type Carrier, Frame, isBus } from "./frames.js";
import { layOut, type Layouter } from "./layout.js";
import type { Part } from "./parts.js";
import { withoutRemoved } from "./selections.js";
import type { Sheet } from "./sheets.js";
import { Wiring } from "./wiring.js";

/** A wire, with the part that it leads to, or a lead, with its own. */
interface NetGroup {
  readonly nets: readonly Net[];
  readonly part: number;
}

export interface Drawing {
  readonly width: number;
  readonly height: number;
  readonly content: Markup;
  /** What the attributes `data-part` and `data-nets` refer to. */
  readonly parts: readonly Part[];
  readonly netGroups: readonly NetGroup[];
}

const rounded = (value: number = 0): number => Math.round(10 * value) / 10;

function routeOf({ sections = [] }: ElkExtendedEdge): string {
  return sections
    .map(({ startPoint, bendPoints = [], endPoint }) => [startPoint, ...bendPoints, endPoint])
    .map((points) => `M${points.map(({ x, y }) => `${rounded(x)} ${rounded(y)}`).join("L")}`)
    .join("");
}

export function describePart(index: CircuitIndex, { name, title, cells, place }: Part): string {
  const own = cells.length === 1 ? index.data.cells[cells[0]].name : "";
  const size = cells.length > 1 && !title.endsWith("cells") ? plural(cells.length, "cell") : "";
  return [name || own, title, size, index.data.places[place]].filter(Boolean).join(", ");
}

export async function draw(index: CircuitIndex, sheet: Sheet, elk: Layouter): Promise<Drawing> {
  const { parts, wires } = new Wiring(index, sheet);
  const frames = parts.map((wired) => new Frame(wired));
  const { width, height, children = [], edges = [] } = await layOut(elk, frames, wires, sheet.isChain === true);
  const netGroups: NetGroup[] = [];
  const carrier =
    (part: number): Carrier =>
    (all, ...content) => {
      const nets = withoutRemoved(all);
      if (!nets.some(isWire)) return markup("g", {}, content);
      return markup(
        "g",
        { "data-nets": netGroups.push({ nets, part }) - 1 },
        markup("title", {}, index.netsPath(nets)),
        content,
      );
    };
  const drawnWires = wires.map(({ nets, to }, wire) =>
    carrier(to.part)(
      nets,
      markup("path", { d: routeOf(edges[wire]), class: "reach" }),
      markup("path", { d: routeOf(edges[wire]), class: isBus(nets) ? "wire bus" : "wire" }),
      ...(edges[wire].junctionPoints ?? []).map(({ x, y }) =>
        markup("circle", { cx: rounded(x), cy: rounded(y), r: isBus(nets) ? 3.2 : 2.3, class: "joint" }),
      ),
    ),
  );
  const drawnParts = frames.map((frame, at) => {
    const { part } = frame.wired;
    const opens = part.opens ? " opens" : "";
    const title = markup("title", {}, describePart(index, part));
    return markup(
      "g",
      { transform: `translate(${rounded(children[at].x)} ${rounded(children[at].y)})` },
      frame.drawLeads(carrier(at)),
      markup("g", { "data-part": at, class: `part ${part.symbol}${opens}` }, title, frame.drawBody()),
    );
  });
  const content = markup("g", { class: "schematic" }, markup("g", { class: "wires" }, drawnWires), drawnParts);
  return {
    width: Math.ceil(width ?? 0),
    height: Math.ceil(height ?? 0),
    content,
    parts: parts.map(({ part }) => part),
    netGroups,
  };
}
