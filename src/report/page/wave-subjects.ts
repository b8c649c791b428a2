import type { Net } from "../../netlist/logic.js";
import type { CircuitIndex } from "../circuit-index.js";
import type { ChannelData, Mark, SignalData } from "../data.js";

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
