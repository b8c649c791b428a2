// The body of each kind of part, with its top left corner at the origin.
import { type Child, type Markup, markup } from "../markup.js";
import type { Part, SymbolKind } from "./parts.js";
import { LINE, textAt, widest, widthOfText } from "./text.js";

export interface Body {
  readonly width: number;
  readonly height: number;
  readonly outline: string;
  readonly details: readonly Child[];
  readonly inputY: readonly number[];
  readonly outputY: readonly number[];
  /** The inputs whose leads run under the body and turn up into it, at these points. */
  readonly fromBelow?: Readonly<Record<number, readonly [x: number, y: number]>>;
  /** How far the leads reach into a hollow back. */
  readonly hollow?: number;
}

const BUBBLE = 3.5;
const bubble = (x: number, y: number): Markup => markup("circle", { cx: x, cy: y, r: BUBBLE, class: "body" });
const stroke = (d: string): Markup => markup("path", { d, class: "mark" });
const rectangle = (width: number, height: number): string => `M0 0H${width}V${height}H0Z`;
const rows = (count: number, first: number): number[] => Array.from({ length: count }, (_, row) => first + row * LINE);
const centredRows = (count: number, height: number): number[] => rows(count, (height - (count - 1) * LINE) / 2);

function gate({ symbol, inputs }: Part): Body {
  const [isInverted, isExclusive] = [/^(nand|nor|xnor)$/.test(symbol), symbol.startsWith("x")];
  const [height, back] = [Math.max(2, inputs.length) * LINE, isExclusive ? 6 : 0];
  const [tip, middle] = [back + 36, height / 2];
  const outline = symbol.endsWith("and")
    ? `M0 0H18A18 ${middle} 0 0 1 18 ${height}H0Z`
    : `M${back} 0Q${back + 26} 0 ${tip} ${middle}Q${back + 26} ${height} ${back} ${height}Q${back + 14} ${middle} ${back} 0Z`;
  return {
    width: tip + (isInverted ? 2 * BUBBLE : 0),
    height,
    outline,
    details: [isInverted && bubble(tip + BUBBLE, middle), isExclusive && stroke(`M0 0Q14 ${middle} 0 ${height}`)],
    inputY: centredRows(inputs.length, height),
    outputY: [middle],
    hollow: back + 8,
  };
}

function buffer({ symbol }: Part): Body {
  const body = { width: 22, height: 24, outline: "M0 0L22 12L0 24Z", details: [], inputY: [12], outputY: [12] };
  if (symbol === "triState") return { ...body, height: 34, inputY: [32, 12], fromBelow: { 0: [11, 17] } };
  return symbol === "not" ? { ...body, width: 22 + 2 * BUBBLE, details: [bubble(22 + BUBBLE, 12)] } : body;
}

const multiplexer = (): Body => ({
  width: 22,
  height: 54,
  outline: "M0 0L22 10V34L0 44Z",
  details: [textAt("1", 3, 14, "start", "pin"), textAt("0", 3, 30, "start", "pin")],
  inputY: [52, 14, 30],
  outputY: [22],
  fromBelow: { 0: [11, 38] },
});

/** The AND shape with a C, and a sign on each input that acts in only one direction. */
function cElement({ inputs }: Part): Body {
  const height = Math.max(2, inputs.length) * LINE;
  const inputY = centredRows(inputs.length, height);
  return {
    width: 42,
    height,
    outline: `M0 0H22A20 ${height / 2} 0 0 1 22 ${height}H0Z`,
    details: [
      textAt("C", 25, height / 2, "middle", "title"),
      ...inputs.map(({ name }, pin) => textAt(name, 3, inputY[pin], "start", "pin")),
    ],
    inputY,
    outputY: [height / 2],
  };
}

const delayLine = (): Body => ({
  width: 44,
  height: 14,
  outline: "M7 0H37A7 7 0 0 1 37 14H7A7 7 0 0 1 7 0Z",
  details: [stroke("M13 0V14M17 0V14")],
  inputY: [7],
  outputY: [7],
});

function bar({ inputs, symbol }: Part): Body {
  const height = inputs.length * LINE;
  const outline = symbol === "join" ? `M0 2L5 6V${height - 6}L0 ${height - 2}Z` : rectangle(5, height);
  return { width: 5, height, outline, details: [], inputY: centredRows(inputs.length, height), outputY: [height / 2] };
}

function port({ title }: Part): Body {
  const width = widthOfText(title) + 18;
  const outline = `M0 0H${width - 8}L${width} 8L${width - 8} 16H0Z`;
  return { width, height: 16, outline, details: [textAt(title, 5, 8, "start")], inputY: [8], outputY: [8] };
}

/** A rectangle with the names of its pins inside. The lines of `middle` stand between them. */
function box(
  { inputs, outputs, invertedClock }: Part,
  heading: string,
  middle: readonly string[] = [],
  style: string = "note",
): Body {
  const isEdge = ({ name }: Part["inputs"][number]): boolean => name === "clock";
  const [left, right] = [inputs, outputs].map((pins) => widest(pins.map((pin) => (isEdge(pin) ? " " : pin.name))));
  const top = heading === "" ? 2 : LINE + 4;
  const width = Math.max(left + widest(middle) + right + (middle.length > 0 ? 28 : 22), widthOfText(heading) + 16);
  const height = top + Math.max(inputs.length, outputs.length, middle.length, 1) * LINE + 2;
  const [inputY, outputY] = [inputs, outputs].map((pins) =>
    pins.length === 1 && heading === "" && middle.length > 0 ? [height / 2] : rows(pins.length, top + LINE / 2),
  );
  const middleY = heading === "" ? centredRows(middle.length, height) : rows(middle.length, top + LINE / 2);
  const details = [
    textAt(heading, width / 2, LINE / 2 + 2, "middle", "title"),
    ...middle.map((line, row) => textAt(line, (left + width - right) / 2, middleY[row], "middle", style)),
    ...inputs.flatMap((pin, row) => [
      isEdge(pin) ? stroke(`M0 ${inputY[row] - 5}l8 5l-8 5`) : textAt(pin.name, 4, inputY[row], "start", "pin"),
      invertedClock === true && (isEdge(pin) || pin.name === "G") && bubble(-BUBBLE, inputY[row]),
    ]),
    ...outputs.map(({ name }, row) => textAt(name, width - 4, outputY[row], "end", "pin")),
  ];
  return { width, height, outline: rectangle(width, height), details, inputY, outputY };
}

/** A latch has the mark of a level, where a flip-flop has the wedge of an edge. */
function latch(part: Part): Body {
  const body = box(part, "");
  const [x, y] = [body.width - 17, body.height - 6];
  return {
    ...body,
    details: [...body.details, stroke(part.invertedClock ? `M${x} ${y - 6}h3v6h6v-6h3` : `M${x} ${y}h3v-6h6v6h3`)],
  };
}

/** Rows of words run down the middle. */
function memory(part: Part): Body {
  const body = box(part, part.title, ["   "]);
  const [left, right] = [part.inputs, part.outputs].map((pins) => widest(pins.map(({ name }) => name)));
  const [x, top, bottom] = [(left + body.width - right) / 2 - 10, LINE + 6, body.height - 4];
  const lines = Array.from(
    { length: Math.floor((bottom - top) / 6) },
    (_, line) => `M${x} ${top + 6 * line}h20v6h-20z`,
  );
  return { ...body, details: [...body.details, stroke(lines.join(""))] };
}

const titled = (part: Part): Body => box(part, part.title, part.notes);

const BODIES: Readonly<Record<SymbolKind, (part: Part) => Body>> = {
  ...{ and: gate, nand: gate, or: gate, nor: gate, xor: gate, xnor: gate },
  ...{ buf: buffer, not: buffer, triState: buffer, mux: multiplexer, bus: bar, join: bar },
  ...{ input: port, output: port, cElement, delayLine, latch, memory },
  ...{ mutex: titled, assertion: titled, box: titled, module: titled, summary: titled },
  flipFlop: (part) => box(part, ""),
  operator: (part) => (part.title.length <= 4 ? box(part, "", [part.title], "title") : titled(part)),
};

export const bodyOf = (part: Part): Body => BODIES[part.symbol](part);
