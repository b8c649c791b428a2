import type { ElkExtendedEdge, ElkNode } from "elkjs/lib/elk-api.js";
import { writeWholeFile } from "../formats/write-file.js";
import { startLayouter } from "./elk.js";
import { type Markup, markup } from "./markup.js";
import { figure } from "./plots/figure.js";
import { lightOrDark, MONOSPACE, type Palette } from "./theme.js";

export interface StatePicture {
  readonly title: string;
  /** Lines under the title, of which the first explains the marked arcs. */
  readonly notes: readonly string[];
  /** The first is where it starts. */
  readonly states: readonly { readonly label: string; readonly isMarked: boolean }[];
  readonly arcs: readonly {
    readonly from: number;
    readonly to: number;
    readonly label: string;
    readonly isMarked: boolean;
  }[];
}

const [LETTER, STATE_HEIGHT, LABEL_HEIGHT, LINE, MARGIN, CORNER, ARROW] = [7.9, 28, 14, 18, 16, 9, 8];

const LAYOUT = {
  "elk.algorithm": "layered",
  "elk.direction": "DOWN",
  "elk.edgeRouting": "ORTHOGONAL",
  "elk.layered.cycleBreaking.strategy": "MODEL_ORDER",
  "elk.layered.spacing.nodeNodeBetweenLayers": "16",
  "elk.layered.spacing.edgeNodeBetweenLayers": "18",
  "elk.spacing.nodeNode": "28",
  "elk.spacing.edgeEdge": "14",
  "elk.spacing.edgeNode": "16",
  "elk.spacing.nodeSelfLoop": "20",
  "elk.padding": `[top=8,left=${MARGIN},bottom=${MARGIN},right=${MARGIN}]`,
};

const style = (colour: Palette): string => `
.state rect{fill:${colour("panel")};stroke:${colour("ink")}}.state.first rect{stroke-width:3}
.state.marked rect{fill:${colour("storage")}}.state text,.arc text{font:13px ${MONOSPACE};text-anchor:middle}
.arc .line{fill:none;stroke:${colour("wire")}}.arc .head{fill:${colour("wire")}}.arc rect{fill:${colour("paper")}}
.marked .line{stroke:${colour("path")};stroke-width:2.4}.marked .head,.arc.marked text,text.marked{fill:${colour("path")}}
.arc.marked text{font-weight:bold}`;

interface Point {
  readonly x: number;
  readonly y: number;
}

const show = ({ x, y }: Point): string => `${Number(x.toFixed(1))} ${Number(y.toFixed(1))}`;

/** The point `distance` along from `from`, but no more than `share` of the way. */
function towards(from: Point, to: Point, distance: number, share: number = 0.5): Point {
  const part = Math.min(share, distance / Math.hypot(to.x - from.x, to.y - from.y));
  return { x: from.x + part * (to.x - from.x), y: from.y + part * (to.y - from.y) };
}

function drawArc({ sections, labels }: ElkExtendedEdge, isMarked: boolean): Markup {
  const [{ startPoint, bendPoints = [], endPoint: tip }] = sections!;
  const points = [startPoint, ...bendPoints, tip];
  const corners = bendPoints.map(
    (bend, at) =>
      `L${show(towards(bend, points[at], CORNER))}Q${show(bend)} ${show(towards(bend, points[at + 2], CORNER))}`,
  );
  const base = towards(tip, points.at(-2)!, ARROW, 1);
  const barb = (side: number): Point => ({ x: base.x + side * (tip.y - base.y), y: base.y - side * (tip.x - base.x) });
  const [{ x = 0, y = 0, width = 0, height, text }] = labels!;
  return markup(
    "g",
    { class: isMarked ? "arc marked" : "arc" },
    markup("path", { class: "line", d: `M${show(startPoint)}${corners.join("")}L${show(base)}` }),
    markup("path", { class: "head", d: `M${show(tip)}L${show(barb(0.5))}L${show(barb(-0.5))}Z` }),
    markup("rect", { x, y, width, height }),
    markup("text", { x: x + width / 2, y: y + 11.5 }, text),
  );
}

function layOut({ states, arcs }: StatePicture): Promise<ElkNode> {
  const ends = states.map((_, state) => arcs.filter(({ from, to }) => from === state || to === state).length);
  return startLayouter().layout({
    id: "diagram",
    layoutOptions: LAYOUT,
    children: states.map(({ label }, state) => ({
      id: `${state}`,
      width: Math.ceil(Math.max(LETTER * label.length + 28, 16 * ends[state])),
      height: STATE_HEIGHT,
    })),
    edges: arcs.map(({ from, to, label }, arc) => ({
      id: `arc${arc}`,
      sources: [`${from}`],
      targets: [`${to}`],
      labels: [
        {
          text: label,
          width: Math.ceil(LETTER * label.length + 4),
          height: LABEL_HEIGHT,
          layoutOptions: { "elk.edgeLabels.inline": "true" },
        },
      ],
    })),
  });
}

/** Draws states and the labelled arcs between them as an SVG file. */
export async function saveStateDiagram(picture: StatePicture, file: string): Promise<void> {
  const { title, notes, states, arcs } = picture;
  const { width = 0, height = 0, children, edges } = await layOut(picture);
  const top = MARGIN + LINE * (notes.length + 1);
  const boxes = children!.map(({ x = 0, y = 0, width = 0, height }, at) =>
    markup(
      "g",
      { class: `state${at === 0 ? " first" : ""}${states[at].isMarked ? " marked" : ""}` },
      markup("rect", { x, y, width, height, rx: 6 }),
      markup("text", { x: x + width / 2, y: y + 18.5 }, states[at].label),
    ),
  );
  const captionWidth = Math.max(8.6 * title.length, ...notes.map((note) => 6.8 * note.length)) + 2 * MARGIN;
  const whole = Math.ceil(Math.max(width, captionWidth));
  const svg = figure(
    title,
    whole,
    Math.ceil(top + height),
    markup("style", {}, lightOrDark(style)),
    markup("text", { x: MARGIN, y: MARGIN + 8, class: "title" }, title),
    notes.map((note, at) =>
      markup("text", { x: MARGIN, y: MARGIN + 8 + LINE * (at + 1), class: at === 0 ? "marked" : "tick" }, note),
    ),
    markup(
      "g",
      { transform: `translate(${Math.floor((whole - width) / 2)} ${top})` },
      edges!.map((edge, at) => drawArc(edge, arcs[at].isMarked)),
      boxes,
    ),
  );
  writeWholeFile(file, [svg]);
}
