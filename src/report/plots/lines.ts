import { type Markup, markup } from "../markup.js";
import { type Axis, CHARACTER_WIDTH, figure, Frame, SERIES_COLOURS } from "./figure.js";

interface Series {
  readonly name: string;
  /** `note` is shown when the pointer rests on the point. */
  readonly points: readonly { readonly x: number; readonly y: number; readonly note: string }[];
}

/** Colour is never the only difference between two lines. */
const MARKERS = [
  "m-3.5 0a3.5 3.5 0 1 0 7 0a3.5 3.5 0 1 0 -7 0",
  "m-3 -3h6v6h-6z",
  "m0 -4.5l4 7.5h-8z",
  "m0 -4.5l4.5 4.5l-4.5 4.5l-4.5 -4.5z",
  "m0 4.5l4 -7.5h-8z",
];
const DASHES = [undefined, "6 3", "2 3"];
const [TOP, HEIGHT, LEGEND_ROW] = [40, 420, 20];

function drawSeries(frame: Frame, { name, points }: Series, index: number): Markup {
  const colour = SERIES_COLOURS[index % SERIES_COLOURS.length];
  const dashes = DASHES[Math.floor(index / SERIES_COLOURS.length) % DASHES.length];
  const line = (d: string): Markup =>
    markup("path", { d, fill: "none", stroke: colour, "stroke-width": 1.5, "stroke-dasharray": dashes });
  const marker = (place: string, note?: string): Markup =>
    markup(
      "path",
      { d: `M${place}${MARKERS[index % MARKERS.length]}`, fill: colour },
      note && markup("title", {}, note),
    );
  const places = points.map(({ x, y }) => `${frame.x(x)} ${frame.y(y)}`);
  const [legendX, legendY] = [frame.right + 18, TOP + 6 + LEGEND_ROW * index];
  return markup(
    "g",
    {},
    line(`M${places.join("L")}`),
    points.map(({ note }, at) => marker(places[at], `${name}: ${note}`)),
    line(`M${legendX} ${legendY}h32`),
    marker(`${legendX + 16} ${legendY}`),
    markup("text", { x: legendX + 39, y: legendY + 4 }, name),
  );
}

/** A line for each series, with a legend beside them. A series without points keeps its colour from the others. */
export function linePlot(title: string, across: Axis, up: Axis, series: readonly Series[]): string {
  const frame = new Frame(TOP, HEIGHT, across, up);
  const width = frame.right + 70 + CHARACTER_WIDTH * Math.max(...series.map(({ name }) => name.length));
  const height = Math.max(frame.bottom + 50, TOP + 10 + LEGEND_ROW * series.length);
  const lines = series.map((each, index) => each.points.length > 0 && drawSeries(frame, each, index));
  return figure(title, Math.max(width, frame.left + 8 * title.length), height, frame.draw(title), lines);
}
