import { withCommas } from "../../netlist/errors.js";
import { grouped } from "../../netlist/groups.js";
import { formatTime } from "../../netlist/time.js";
import type { PassMap, SlackData } from "../data.js";
import { type Child, type Markup, markup } from "../markup.js";
import { roundStep } from "../scales.js";
import { svgOf } from "./dom.js";

const [WIDTH, HEIGHT] = [600, 250];
const PLOT = { left: 76, right: 570, top: 12, bottom: 206 };
const [MOST_BINS, MOST_TICKS] = [30, 7];

const label = (text: string, x: number, y: number, anchor: string): Markup =>
  markup("text", { x, y, "text-anchor": anchor }, text);
const xTick = (text: string, x: number): Markup[] => [
  markup("path", { d: `M${x} ${PLOT.bottom}v4`, class: "axis" }),
  label(text, x, PLOT.bottom + 17, "middle"),
];
const yTick = (text: string, y: number): Markup[] => [
  markup("path", { d: `M${PLOT.left} ${y}h-4`, class: "axis" }),
  label(text, PLOT.left - 7, y + 4, "end"),
];

function chart(xTitle: string, yTitle: string, ...content: (Child | readonly Child[])[]): SVGElement {
  const { left, right, top, bottom } = PLOT;
  return svgOf(
    markup(
      "svg",
      { class: "chart", viewBox: `0 0 ${WIDTH} ${HEIGHT}`, role: "img", "aria-label": `${yTitle} against ${xTitle}` },
      ...content,
      markup("path", { d: `M${left} ${top}V${bottom}H${right}`, class: "axis" }),
      label(xTitle, (left + right) / 2, HEIGHT - 6, "middle"),
      markup("g", { transform: `translate(11 ${(top + bottom) / 2}) rotate(-90)` }, label(yTitle, 0, 0, "middle")),
    ),
  );
}

/** Round numbers from `least` to `most`, no closer than `finest`. */
function ticks(least: number, most: number, finest: number): number[] {
  const step = roundStep(Math.max(finest, (most - least) / MOST_TICKS));
  const first = Math.ceil(least / step);
  return Array.from({ length: Math.floor(most / step) - first + 1 }, (_, at) => (first + at) * step);
}

/** Clicking a bar chooses the endpoints in it. */
export function histogram(
  items: readonly SlackData[],
  slackOf: (item: SlackData) => number,
  title: string,
  choose: (items: readonly SlackData[]) => void,
): SVGElement {
  const least = items.reduce((low, item) => Math.min(low, slackOf(item)), 0);
  const most = items.reduce((high, item) => Math.max(high, slackOf(item)), 0);
  const step = roundStep((most - least) / MOST_BINS);
  const bins = [...grouped(items, (item) => Math.floor(slackOf(item) / step) * step)];
  const [from, to] = [Math.floor(least / step) * step, Math.floor(most / step + 1) * step];
  const tallest = Math.max(...bins.map(([, { length }]) => length));
  const xOf = (slack: number): number => PLOT.left + ((slack - from) / (to - from)) * (PLOT.right - PLOT.left);
  const yOf = (count: number): number => PLOT.bottom - (count / tallest) * (PLOT.bottom - PLOT.top);
  const bars = bins.map(([start, { length }], bin) => {
    // One endpoint among thousands must still show.
    const y = Math.min(yOf(length), PLOT.bottom - 3);
    const box = { x: xOf(start) + 0.5, y, width: xOf(start + step) - xOf(start) - 1, height: PLOT.bottom - y };
    const tip = markup("title", {}, `${withCommas(length)} from ${formatTime(start)} to ${formatTime(start + step)}`);
    return markup("rect", { ...box, class: start < 0 ? "bar failing" : "bar", "data-bin": bin }, tip);
  });
  const made = chart(
    title,
    "endpoints",
    bars,
    ticks(from, to, step).flatMap((slack) => xTick(formatTime(slack), xOf(slack))),
    ticks(0, tallest, 1).flatMap((count) => yTick(withCommas(count), yOf(count))),
  );
  made.addEventListener("click", ({ target }) =>
    choose(bins[Number((target as SVGElement).dataset.bin)]?.[1] ?? items),
  );
  return made;
}

/** The points that were tried are the cells' corners, and a cell is green only if all of it passes. */
export function passMap({ periods, skews, passing }: PassMap, period: number, skew: number): SVGElement {
  const [width, height] = [
    (PLOT.right - PLOT.left) / (periods.length - 1),
    (PLOT.bottom - PLOT.top) / (skews.length - 0.5),
  ];
  const xOf = (each: number): number => PLOT.left + ((each - periods[0]) / (periods[1] - periods[0])) * width;
  // The lowest row is half as tall, and is for no skew at all.
  const yOf = (each: number): number => PLOT.bottom - (each / skews[1] + 0.5) * height;
  const counts = periods.slice(1).map((_, column) => Math.min(passing[column], passing[column + 1]));
  const cells = counts.flatMap((count, column) =>
    skews.map((each, row) => {
      const box = { x: xOf(periods[column]), y: yOf(each), width, height: row === 0 ? height / 2 : height };
      const tip = `${formatTime(periods[column])} with ${formatTime(each)} of skew ${row < passing[column] ? "passes" : "fails"}`;
      return markup("rect", { ...box, class: row < count ? "passes" : "fails" }, markup("title", {}, tip));
    }),
  );
  const border = counts.map(
    (count, column) =>
      `${column === 0 ? `M${PLOT.left} ` : "V"}${count === 0 ? PLOT.bottom : yOf(skews[count - 1])}h${width}`,
  );
  const isOnMap = period <= periods.at(-1)! && period >= periods[0];
  return chart(
    isOnMap ? "period (the ring is this page's setting)" : "period",
    "skew",
    cells,
    markup("path", { d: border.join(""), class: "border" }),
    isOnMap && markup("circle", { cx: xOf(period), cy: yOf(skew), r: 4.5, class: "here" }),
    ticks(periods[0], periods.at(-1)!, 1).flatMap((each) => xTick(formatTime(each), xOf(each))),
    ticks(0, skews.at(-1)!, 1).flatMap((each) => yTick(formatTime(each), yOf(each))),
  );
}
