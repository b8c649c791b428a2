import { button, element } from "./dom.js";
import { type Trace, type Traces, valueIn } from "./traces.js";
import { formatValue, type Radix, RADIXES, usualRadix } from "./values.js";
import type { WavePainter } from "./wave-painter.js";
import type { Subject } from "./wave-subjects.js";

export class WaveRow {
  readonly root: HTMLElement;
  readonly canvas: HTMLCanvasElement = element("canvas");
  readonly trace: Trace;
  private readonly value: HTMLElement = element("output");
  private radix: Radix;

  constructor(
    readonly subject: Subject,
    private readonly traces: Traces,
    actions: { select(): void; remove(): void; locate(): void; changed(): void },
  ) {
    const { name, nets, channel, labels } = subject;
    this.trace = channel ? traces.tokensOn(channel) : traces.of(nets);
    this.radix = usualRadix(subject);
    const choices = RADIXES.filter((radix) => radix !== "name" || labels);
    const radix = element(
      "select",
      { "aria-label": `Radix of ${name}` },
      choices.map((each) => element("option", {}, each)),
    );
    radix.value = this.radix;
    radix.addEventListener("change", () => ((this.radix = radix.value as Radix), actions.changed()));
    const title = channel ? `The tokens on ${name}` : name;
    const label = element(
      "div",
      { class: "label" },
      element("span", { class: "name", title }, element("bdi", {}, name)),
      this.value,
      nets.length > 1 || labels ? radix : element("span"),
      button("↗", () => actions.locate(), `Show ${name} in the schematic`),
      button("×", () => actions.remove(), `Remove ${name}`),
    );
    this.root = element(
      "div",
      { class: channel ? "wave channel" : "wave", onpointerdown: () => actions.select() },
      label,
      this.canvas,
    );
  }

  showValueAt(time: number): void {
    this.value.title = this.value.textContent = this.textOf(valueIn(this.trace, time));
  }

  paint(painter: WavePainter): void {
    const { channel, nets, labels } = this.subject;
    const textOf = (value: string): string => this.textOf(value);
    if (channel) painter.tokens(this.trace, this.traces.end, textOf);
    else if (nets.length > 1 || labels) painter.bus(this.trace, this.traces.end, textOf);
    else painter.bit(this.trace, this.traces.end);
  }

  private textOf(value: string): string {
    const { channel, labels } = this.subject;
    if (!channel) return formatValue(value, this.radix, labels);
    return value === "" ? "idle" : value === "t" ? "token" : formatValue(value.slice(1), this.radix);
  }
}
