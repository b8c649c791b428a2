import { withCommas } from "../../netlist/errors.js";
import { formatTime } from "../../netlist/time.js";
import { grouped } from "../circuit-index.js";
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

/** A ring marks the period and skew of the rest of the page. */
export function passMap({ periods, skews, passing }: PassMap, period: number, skew: number): SVGElement {
  const [width, height] = [(PLOT.right - PLOT.left) / periods.length, (PLOT.bottom - PLOT.top) / skews.length];
  const placeIn = (values: readonly number[], value: number): number =>
    (value - values[0]) / (values[1] - values[0] || 1) + 0.5;
  const xOf = (each: number): number => PLOT.left + placeIn(periods, each) * width;
  const yOf = (each: number): number => PLOT.bottom - placeIn(skews, each) * height;
  const cells = periods.flatMap((eachPeriod, column) =>
    skews.map((eachSkew, row) => {
      const verdict = row < passing[column] ? "passes" : "fails";
      const box = { x: xOf(eachPeriod) - width / 2, y: yOf(eachSkew) - height / 2, width, height, class: verdict };
      return markup(
        "rect",
        box,
        markup("title", {}, `${formatTime(eachPeriod)} with ${formatTime(eachSkew)} of skew ${verdict}`),
      );
    }),
  );
  const border = passing.map(
    (count, column) => `${column === 0 ? `M${PLOT.left} ` : "V"}${PLOT.bottom - count * height}h${width}`,
  );
  return chart(
    "period",
    "skew",
    cells,
    markup("path", { d: border.join(""), class: "border" }),
    period <= periods.at(-1)! &&
      period >= periods[0] &&
      markup("circle", { cx: xOf(period), cy: yOf(skew), r: 4.5, class: "here" }),
    ticks(periods[0], periods.at(-1)!, 1).flatMap((each) => xTick(formatTime(each), xOf(each))),
    ticks(0, skews.at(-1)!, 1).flatMap((each) => yTick(formatTime(each), yOf(each))),
  );
}
