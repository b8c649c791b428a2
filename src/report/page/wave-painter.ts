import { formatTime } from "../../netlist/time.js";
import type { Mark } from "../data.js";
import { roundStep } from "../scales.js";
import { type Colour, FONT_SIZE, LETTER, MONOSPACE } from "../theme.js";
import { indexAt, type Trace } from "./traces.js";

/** The stretch of time on show. */
export interface Span {
  readonly from: number;
  readonly to: number;
}

export const MARK_COLOURS: Readonly<Record<Mark["kind"], Colour>> = {
  violation: "bad",
  mismatch: "path",
  hazard: "warn",
};

const [MARGIN, SLOPE, TICK_PIXELS] = [4.5, 3, 110];

/** Paints one strip: a row or the ruler. */
export class WavePainter {
  private readonly pen: CanvasRenderingContext2D;
  private readonly width: number;
  private readonly height: number;

  constructor(
    canvas: HTMLCanvasElement,
    { width, height }: { width: number; height: number },
    private readonly span: Span,
    private readonly colour: (name: Colour) => string,
  ) {
    [this.width, this.height] = [width, height];
    [canvas.width, canvas.height] = [Math.round(width * devicePixelRatio), Math.round(height * devicePixelRatio)];
    this.pen = canvas.getContext("2d")!;
    this.pen.scale(devicePixelRatio, devicePixelRatio);
    this.pen.font = `${FONT_SIZE}px ${MONOSPACE}`;
    this.pen.textBaseline = "middle";
  }

  grid(isLabelled: boolean): void {
    const { from, to } = this.span;
    const step = roundStep(((to - from) * TICK_PIXELS) / this.width);
    for (let time = Math.ceil(from / step) * step; time <= to; time += step) {
      this.upright(time, "rule");
      if (isLabelled)
        this.text(formatTime(time), this.xOf(time) + 4, this.width, "faint", this.height / 2 - 5, "whole");
    }
  }

  upright(time: number, colour: Colour, dashes: number[] = []): void {
    this.pen.setLineDash(dashes);
    this.line(colour, [this.xOf(time), 0, this.xOf(time), this.height]);
    this.pen.setLineDash([]);
  }

  /** A flag at the foot of the strip. */
  flag({ time, kind }: Mark): void {
    const [x, y] = [this.xOf(time), this.height];
    this.area(MARK_COLOURS[kind], [x - 5, y - 9, x + 5, y - 9, x, y]);
  }

  bit(trace: Trace, end: number): void {
    const levelOf = (value: string): number =>
      value === "1" ? MARGIN : value === "0" ? this.height - MARGIN : this.height / 2 + 0.5;
    this.stretches(trace, end, "good", (value, left, right, before) => {
      const [y, bottom] = [levelOf(value), this.height - MARGIN];
      if (value === "x") return this.lozenge(left, right, "bad", "badWash");
      if (value === "1") this.area("goodWash", [left, y, right, y, right, bottom, left, bottom]);
      this.line(value === "z" ? "warn" : "good", [left, levelOf(before ?? value), left, y, right, y]);
    });
  }

  bus(trace: Trace, end: number, textOf: (value: string) => string): void {
    this.stretches(trace, end, "wire", (value, left, right) => {
      const middle = this.height / 2 + 0.5;
      if (/^z+$/.test(value)) return this.line("warn", [left, middle, right, middle]);
      const isKnown = !/[xz]/.test(value);
      this.lozenge(left, right, isKnown ? "wire" : "bad", isKnown ? "paper" : "badWash");
      if (right - left > 2 * LETTER)
        this.text(textOf(value), Math.max(0, left) + SLOPE + 2, right - SLOPE, "ink", middle, "cut");
    });
  }

  tokens(trace: Trace, end: number, textOf: (value: string) => string): void {
    this.stretches(trace, end, "accent", (value, left, right) => {
      const middle = this.height / 2 + 0.5;
      if (value === "") return this.line("rule", [left, middle, right, middle]);
      this.lozenge(left, right, "accent", "module");
      this.text(textOf(value), Math.max(0, left) + SLOPE + 2, right - SLOPE, "ink", middle, "cut");
    });
  }

  private xOf(time: number): number {
    const { from, to } = this.span;
    return Math.round(Math.max(-20, Math.min(this.width + 20, ((time - from) / (to - from)) * this.width))) + 0.5;
  }

  /** Visits each value that is wide enough to see, and fills the pixels in which there are several. */
  private stretches(
    { times, values }: Trace,
    end: number,
    dense: Colour,
    visit: (value: string, left: number, right: number, before?: string) => void,
  ): void {
    const { from, to } = this.span;
    const pixel = (to - from) / this.width;
    for (let at = indexAt(times, from); at < times.length && times[at] <= to;) {
      const [left, right] = [this.xOf(times[at]), this.xOf(times[at + 1] ?? end)];
      if (right > left) visit(values[at], left, right, values[at - 1]);
      else this.line(dense, [left, MARGIN, left, this.height - MARGIN]);
      at = right > left ? at + 1 : Math.max(at + 1, indexAt(times, times[at] + pixel / 2));
    }
  }

  private lozenge(left: number, right: number, edge: Colour, inside: Colour): void {
    const [top, middle, bottom] = [MARGIN, this.height / 2, this.height - MARGIN];
    const slope = Math.min(SLOPE, (right - left) / 2);
    const points = [
      left,
      middle,
      left + slope,
      top,
      right - slope,
      top,
      right,
      middle,
      right - slope,
      bottom,
      left + slope,
      bottom,
      left,
      middle,
    ];
    this.area(inside, points);
    this.line(edge, points);
  }

  /** Text that is too long is cut short or left out. */
  private text(text: string, left: number, right: number, colour: Colour, y: number, overflow: "cut" | "whole"): void {
    const room = Math.floor((Math.min(right, this.width) - left) / LETTER);
    if (text.length > room && (room < 4 || overflow === "whole")) return;
    this.pen.fillStyle = this.colour(colour);
    this.pen.fillText(text.length > room ? `${text.slice(0, room - 1)}…` : text, left, y);
  }

  private outline(points: readonly number[]): void {
    this.pen.beginPath();
    for (let at = 0; at < points.length; at += 2) this.pen.lineTo(points[at], points[at + 1]);
  }

  private line(colour: Colour, points: readonly number[]): void {
    this.outline(points);
    this.pen.strokeStyle = this.colour(colour);
    this.pen.stroke();
  }

  private area(colour: Colour, points: readonly number[]): void {
    this.outline(points);
    this.pen.fillStyle = this.colour(colour);
    this.pen.fill();
  }
}
