import { type Child, type Markup, markup, toXml } from "../markup.js";
import { lightOrDark, type Palette } from "../theme.js";

export const CHARACTER_WIDTH = 7;

/** Distinct on light and dark paper alike. */
export const SERIES_COLOURS = ["#2f7ed8", "#e5701a", "#1f9e62", "#d6338a", "#8a63d2", "#b89a12", "#17a5b8", "#8a8f98"];

export interface Axis {
  readonly title: string;
  /** From 0 at the left or bottom to 1. */
  readonly place: (value: number) => number;
  readonly ticks: readonly (readonly [value: number, label: string])[];
}

/** Where a plot's data area lies in its figure. */
export class Frame {
  readonly left: number = 64;
  readonly width: number = 600;

  constructor(
    readonly top: number,
    readonly height: number,
    private readonly across: Axis,
    private readonly up: Axis,
  ) {}

  get right(): number {
    return this.left + this.width;
  }

  get bottom(): number {
    return this.top + this.height;
  }

  x(value: number): number {
    return Math.round(10 * (this.left + this.width * this.across.place(value))) / 10;
  }

  y(value: number): number {
    return Math.round(10 * (this.bottom - this.height * this.up.place(value))) / 10;
  }

  /** The title, the grid and the axes' labels. */
  draw(title: string): Markup {
    const { left, right, top, bottom, across, up } = this;
    const middle = { "text-anchor": "middle" };
    return markup(
      "g",
      {},
      markup("text", { x: left, y: top - 14, class: "title" }, title),
      across.ticks.flatMap(([value, label]) => [
        markup("path", { class: "grid", d: `M${this.x(value)} ${top}V${bottom}` }),
        markup("text", { x: this.x(value), y: bottom + 17, class: "tick", ...middle }, label),
      ]),
      up.ticks.flatMap(([value, label]) => [
        markup("path", { class: "grid", d: `M${left} ${this.y(value)}H${right}` }),
        markup("text", { x: left - 7, y: this.y(value) + 4, class: "tick", "text-anchor": "end" }, label),
      ]),
      markup("text", { x: (left + right) / 2, y: bottom + 38, ...middle }, across.title),
      markup("text", { transform: `translate(16 ${(top + bottom) / 2}) rotate(-90)`, ...middle }, up.title),
    );
  }
}

const colours = (palette: Palette): string =>
  `.paper{fill:${palette("paper")}}text{fill:${palette("ink")}}.tick{fill:${palette("faint")}}.grid{stroke:${palette("rule")}}`;

/** A whole SVG file, which follows the reader's light or dark setting. */
export function figure(
  title: string,
  width: number,
  height: number,
  ...content: readonly (Child | readonly Child[])[]
): string {
  const style = `text{font:12px system-ui,sans-serif}.title{font-size:14px;font-weight:600}${lightOrDark(colours)}`;
  const root = markup(
    "svg",
    { xmlns: "http://www.w3.org/2000/svg", width, height, viewBox: `0 0 ${width} ${height}`, role: "img" },
    markup("title", {}, title),
    markup("style", {}, style),
    markup("rect", { class: "paper", width, height }),
    ...content,
  );
  return `${toXml(root)}\n`;
}
