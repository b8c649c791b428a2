// A part with its name, leads and their text. The layout keeps wires and other parts out of this frame.
import { type Net, NO_NET } from "../../netlist/logic.js";
import { isWire } from "../circuit-index.js";
import { type Child, type Markup, markup } from "../markup.js";
import type { Part } from "./parts.js";
import { type Body, bodyOf } from "./symbols.js";
import { LINE, textAt, widest, widthOfText } from "./text.js";
import type { Lead, WiredPart } from "./wiring.js";

/** Makes the group for something that carries nets, so that it can be picked and marked. */
export type Carrier = (nets: readonly Net[], ...children: Child[]) => Markup;

const [SHORTEST_LEAD, SHADOW, LARGEST_NAME] = [8, 3, 6];

export const isBus = (nets: readonly Net[]): boolean => new Set(nets.filter(isWire)).size > 1;
const widthText = ({ nets }: Lead): string => (isBus(nets) ? String(nets.filter((net) => net !== NO_NET).length) : "");

const captionOf = ({ caption = "", copies = 1 }: Part): string => `${caption} ${copies > 1 ? `×${copies}` : ""}`.trim();

export class Frame {
  readonly width: number;
  readonly height: number;
  private readonly body: Body;
  private readonly caption: string;
  /** Where the body is. */
  private readonly left: number;
  private readonly top: number;

  constructor(readonly wired: WiredPart) {
    const { part, inputs, outputs } = wired;
    const body = (this.body = bodyOf(part));
    this.caption = captionOf(part);
    const overhang = Math.ceil(Math.max(0, widest([part.name, this.caption]) - body.width) / 2);
    const room = (width: number): number => Math.max(overhang, SHORTEST_LEAD + (width > 0 ? width + 4 : 0));
    const outputText = outputs.reduce((most, lead) => Math.max(most, this.tickWidth(lead) + widthOfText(lead.text)), 0);
    this.left = inputs.length === 0 ? overhang : room(widest(inputs.map(({ text }) => text)));
    this.top = part.name === "" ? 8 : LINE + 6;
    this.width = this.left + body.width + (outputs.length === 0 ? overhang : room(outputText));
    this.height = this.top + body.height + (this.caption === "" ? 2 : LINE + 2);
  }

  inputY(pin: number): number {
    return this.top + this.body.inputY[pin];
  }

  outputY(pin: number): number {
    return this.top + this.body.outputY[pin];
  }

  drawLeads(carrier: Carrier): Markup[] {
    const { body, left, top, wired } = this;
    const line = (lead: Lead, d: string): Markup =>
      markup("path", { d, class: isBus(lead.nets) ? "wire bus" : "wire" });
    const inputs = wired.inputs.map((lead, pin) => {
      const [y, below] = [this.inputY(pin), body.fromBelow?.[pin]];
      const start = lead.isLabel ? Math.max(0, left - SHORTEST_LEAD - widthOfText(lead.text)) : 0;
      const end = below ? `H${left + below[0]}V${top + below[1]}` : `H${left + (body.hollow ?? 0)}`;
      const text = textAt(lead.text, left - SHORTEST_LEAD, y - 8, "end", lead.isLabel ? "label" : "note");
      return carrier(lead.nets, line(lead, `M${start} ${y}${end}`), text);
    });
    const outputs = wired.outputs.map((lead, pin) => {
      const [x, y, bits] = [left + body.width + 4, this.outputY(pin), widthText(lead)];
      return carrier(
        lead.nets,
        line(lead, `M${x - 6} ${y}H${this.width}`),
        bits !== "" && markup("path", { d: `M${x + 1} ${y + 4}l4 -8`, class: "wire" }),
        textAt(bits, x + 7, y - 8, "start", "note"),
        textAt(lead.text, x + this.tickWidth(lead), y - 8, "start", "label"),
      );
    });
    return [...inputs, ...outputs];
  }

  drawBody(): Markup {
    const { body, left, top, wired } = this;
    const { name, symbol, copies = 1 } = wired.part;
    return markup(
      "g",
      { transform: `translate(${left} ${top})` },
      copies > 1 && markup("path", { d: body.outline, class: "body", transform: `translate(${SHADOW} ${-SHADOW})` }),
      markup("path", { d: body.outline, class: "body" }),
      body.details,
      textAt(name, body.width / 2, -LINE / 2 - 5, "middle", "name"),
      symbol === "module" && this.nameFromAfar(),
      textAt(this.caption, body.width / 2, body.height + LINE / 2 + 1, "middle", "note"),
    );
  }

  /** A page shows this in place of a module's small text when that is too small to read. */
  private nameFromAfar(): Markup {
    const [{ width, height }, { name }] = [this.body, this.wired.part];
    const scale = Math.min(LARGEST_NAME, height / LINE, (width - 10) / widthOfText(name));
    const transform = `translate(${width / 2} ${height / 2}) scale(${scale.toFixed(2)})`;
    return markup("g", { class: "afar", display: "none", transform }, textAt(name, 0, 0, "middle", "name"));
  }

  private tickWidth(lead: Lead): number {
    return isBus(lead.nets) ? widthOfText(widthText(lead)) + (lead.text === "" ? 7 : 13) : 0;
  }
}
