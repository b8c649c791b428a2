import type { Net } from "../../netlist/logic.js";
import type { CircuitIndex } from "../circuit-index.js";
import type { ChannelData, Mark, SignalData } from "../data.js";
import { button, element } from "./dom.js";
import { type Trace, type Traces, valueIn } from "./traces.js";
import { formatValue, type Radix, RADIXES, usualRadix } from "./values.js";
import type { WavePainter } from "./wave-painter.js";

/** What a row shows: some nets, or the tokens on a channel. */
export interface Subject extends Pick<SignalData, "signed" | "labels"> {
  readonly name: string;
  readonly nets: readonly Net[];
  readonly channel?: ChannelData;
}

const [MOST_PORTS, MOST_REGISTERS] = [48, 16];

export const subjectOfChannel = (channel: ChannelData): Subject => ({
  name: channel.name,
  nets: channel.data,
  channel,
});

/** The ports, each channel's tokens above its wires, and the outermost registers. */
export function firstSubjects(index: CircuitIndex): Subject[] {
  const { channels, signals } = index.data;
  const named = (signal: SignalData): Subject => ({ ...signal, name: index.pathIn(signal.scope, signal.name) });
  const ports = index.signalsIn[0].filter(({ role }) => role === "input" || role === "output");
  const portChannels = channels.filter(({ isPort }) => isPort);
  const ofChannel = (port: SignalData): ChannelData | undefined =>
    portChannels.find(({ name }) =>
      /^_(req|ack|data(_.*)?)$/.test(port.name.startsWith(name) ? port.name.slice(name.length) : ""),
    );
  const plain = ports.filter((port) => !ofChannel(port)).sort((a, b) => Number(!a.control) - Number(!b.control));
  // A netlist may have hundreds of inputs, which must leave room for its outputs.
  const inputs = plain
    .filter(({ role }) => role === "input")
    .slice(0, Math.max(MOST_PORTS / 2, MOST_PORTS - index.portsOf(0, "output").length));
  const registers = signals
    .filter(({ role }) => role === "register")
    .sort((a, b) => index.lineOf(a.scope).length - index.lineOf(b.scope).length);
  return [
    ...[...inputs, ...plain.filter(({ role }) => role === "output")].slice(0, MOST_PORTS).map(named),
    ...portChannels.flatMap((channel) => [
      subjectOfChannel(channel),
      ...ports.filter((port) => ofChannel(port) === channel).map(named),
    ]),
    ...registers.slice(0, MOST_REGISTERS).map(named),
  ];
}

/** The channel or signal that a mark is about, whose name may go on to a bit and a pin. */
export function subjectOfMark(index: CircuitIndex, { name }: Mark): Subject | undefined {
  const channel = index.data.channels.find((each) => each.name === name);
  if (channel) return subjectOfChannel(channel);
  const element = name.replace(/\/[^/]*$/, "");
  for (const path of [name, element, element.replace(/\[\d+\]$/, "")]) {
    const signal = index.data.signals.find(
      (each) => path.endsWith(each.name) && index.pathIn(each.scope, each.name) === path,
    );
    if (signal) return { ...signal, name: path };
  }
  const cell = index.data.cells.findIndex(
    (each) =>
      index.pathIn(each.scope, each.name) === element.replaceAll("/", ".") ||
      index.pathIn(each.scope, each.name) === element,
  );
  const nets = cell < 0 ? [] : [...index.outputNets(cell), ...index.inputNets(cell).slice(-1)].slice(0, 1);
  return nets.length > 0 ? { name: element, nets } : undefined;
}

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
