// Joins a sheet's parts. All the nets from one pin to another are one wire, and what needs no wire gets a label.
import { bitsToText, HIGH, type Net } from "../../netlist/logic.js";
import { type CircuitIndex, grouped, isWire, sameNets, sliceText } from "../circuit-index.js";
import type { Part, PartPin } from "./parts.js";
import type { Sheet } from "./sheets.js";

/** The short line from a pin, with the text over it. */
export interface Lead {
  readonly nets: readonly Net[];
  text: string;
  /** Its text names what it is joined to, in place of a wire. */
  isLabel: boolean;
  /** Some of its bits come more than once, as when a sign is extended. */
  repeats?: boolean;
  /** The constants above and below the bits that come by wire. */
  around?: readonly (readonly string[])[];
}

export interface WiredPart {
  readonly part: Part;
  readonly inputs: Lead[];
  readonly outputs: Lead[];
}

export interface End {
  readonly part: number;
  readonly pin: number;
}

export interface Wire {
  readonly from: End;
  readonly to: End;
  readonly nets: readonly Net[];
}

/** A named net with more loads than this is labelled at each. A crowded sheet allows fewer, and so does a clock. */
const MOST_WIRED_LOADS = { usual: 8, crowded: 3, clock: 2, control: 1 };
const MOST_UNCROWDED_WIRES = 90;

function constantText(nets: readonly Net[]): string {
  const bits = bitsToText(nets.map((net) => (net < 0 ? 0 : net)));
  if (nets.some((net) => net > HIGH)) return /^(.)\1*$/.test(bits) ? bits[0] : `0b${bits}`;
  const value = BigInt(`0b0${bits}`);
  return value < 10n ? String(value) : `0x${value.toString(16)}`;
}

/** Which part of a pin some nets are. */
function shareText(pin: PartPin, nets: readonly Net[]): string {
  if (sameNets(pin.nets, nets)) return "";
  const whole = new Set(pin.nets.filter(isWire));
  if (nets.length === whole.size && (pin.members || sliceText({ nets: [...whole] }, nets) === "")) return "";
  for (const member of pin.members ?? [{ ...pin, name: "" }]) {
    const slice = sliceText(member, nets);
    if (slice !== undefined) return member.name + slice;
  }
  return `${nets.length} bits`;
}

function unwired(part: Part): WiredPart {
  const bare = ({ nets }: PartPin): Lead => ({ nets, text: "", isLabel: false });
  return { part, inputs: part.inputs.map(bare), outputs: part.outputs.map(bare) };
}

export class Wiring {
  readonly parts: WiredPart[];
  readonly wires: Wire[] = [];
  /** By part and output. */
  private readonly ends: End[][];
  private readonly joins: Map<string, End> = new Map();
  private readonly makers: Map<Net, End> = new Map();

  constructor(
    private readonly index: CircuitIndex,
    private readonly sheet: Sheet,
  ) {
    this.parts = sheet.parts.map(unwired);
    this.ends = sheet.parts.map(({ outputs }, part) => outputs.map((_, pin) => ({ part, pin })));
    sheet.parts.forEach((part, at) => this.noteOutputs(part, at));
    sheet.parts.forEach(({ inputs }, part) => inputs.forEach((_, pin) => this.feed({ part, pin })));
    this.labelBusyNets();
    for (const lead of this.parts.flatMap(({ inputs }) => inputs)) {
      if (lead.repeats) lead.text = `${lead.text} extended`.trim();
      if (lead.around) lead.text = `{${[...lead.around[0], lead.text || "·", ...lead.around[1]].join(",")}}`;
    }
  }

  private noteOutputs({ outputs, drives, symbol, name, title }: Part, part: number): void {
    outputs.forEach(({ nets }, pin) => {
      const end = this.ends[part][pin];
      for (const net of nets)
        if (isWire(net) && (drives?.(net) ?? true) && !this.makers.has(net)) this.makers.set(net, end);
      const text = this.localName(nets);
      const isSaid = symbol === "module" || symbol === "summary" || text === name || text === title;
      if (text !== undefined && !isSaid) this.parts[part].outputs[pin].text = text;
    });
  }

  private localName(nets: readonly Net[]): string | undefined {
    const scope = this.sheet.isChain ? this.index.scopeOfNet(nets[0]) : this.sheet.scope;
    return nets.some(isWire) ? this.index.nameIn(scope, nets) : undefined;
  }

  /** An output that has all these nets in order, on a part that makes some of them. The rest only pass through it. */
  private pinCarrying(nets: readonly Net[]): End | undefined {
    const makers = new Set(nets.filter(isWire).flatMap((net) => this.makers.get(net)?.part ?? []));
    const ends = [...makers].flatMap((part) =>
      this.sheet.parts[part].symbol === "input" && makers.size > 1 ? [] : this.ends[part],
    );
    const sliceAt = ({ part, pin }: End): string | undefined => sliceText(this.sheet.parts[part].outputs[pin], nets);
    return ends.find((end) => sliceAt(end) === "") ?? ends.find((end) => sliceAt(end) !== undefined);
  }

  private feed(to: End): void {
    const { part, inputs } = this.parts[to.part];
    const { nets } = inputs[to.pin];
    const twin = this.pinCarrying(nets);
    if (twin) return this.connect(twin, nets, to);
    const sources = [...grouped(new Set(nets.filter(isWire)), (net) => this.makers.get(net))];
    // A summary on its own has its names inside it.
    if (part.symbol === "summary" && this.sheet.parts.length === 1) return;
    if (sources.length === 0) return void (inputs[to.pin] = { nets, text: constantText(nets), isLabel: true });
    if (sources.length === 1) {
      this.connect(...sources[0], to);
      const [low, high] = [nets.findIndex(isWire), nets.findLastIndex(isWire)];
      if (sources[0][1].length > 1 && sources[0][1].length < nets.filter(isWire).length) inputs[to.pin].repeats = true;
      // A word that is shifted or has constant bits on top says so.
      if (part.inputs[to.pin].members || (low === 0 && !nets.slice(high + 1).includes(HIGH))) return;
      inputs[to.pin].around = [nets.slice(high + 1), nets.slice(0, low)].map((bits) =>
        bits.length > 0 ? [`${bits.length}'${constantText(bits)}`] : [],
      );
      return;
    }
    // The most significant bits are at the top, as in a concatenation.
    const from =
      this.joins.get(nets.join()) ?? this.addJoin(nets, part.inputs[to.pin].members ? sources : sources.reverse());
    this.wires.push({ from, to, nets });
  }

  private addJoin(nets: readonly Net[], pieces: readonly (readonly [from: End | undefined, nets: Net[]])[]): End {
    const [inputs, outputs] = [pieces.map(([, some]) => ({ name: "", nets: some })), [{ name: "", nets }]];
    const part =
      this.parts.push(unwired({ symbol: "join", name: "", title: "", inputs, outputs, place: 0, cells: [] })) - 1;
    pieces.forEach(([from, some], pin) => this.connect(from, some, { part, pin }));
    this.joins.set(nets.join(), { part, pin: 0 });
    return this.joins.get(nets.join())!;
  }

  private connect(from: End | undefined, nets: readonly Net[], to: End): void {
    const { inputs } = this.parts[to.part];
    const label = (): string => this.localName(nets) ?? this.index.netsPath(nets);
    const text = from ? shareText(this.parts[from.part].part.outputs[from.pin], nets) : label();
    inputs[to.pin] = { nets, text, isLabel: !from };
    if (from) this.wires.push({ from, to, nets });
  }

  private mostWiredLoads({ part, pin }: End, wires: readonly Wire[], isCrowded: boolean): number {
    const [net] = this.parts[part].outputs[pin].nets;
    if (this.index.signalsAt(this.sheet.scope, net).some(({ control }) => control)) return MOST_WIRED_LOADS.control;
    if (wires.every(({ to }) => /^(clock|G)$/.test(this.parts[to.part].part.inputs[to.pin].name)))
      return MOST_WIRED_LOADS.clock;
    return isCrowded ? MOST_WIRED_LOADS.crowded : MOST_WIRED_LOADS.usual;
  }

  /** What to write at a load in place of its wire, if the source can be found by it. */
  private labelFor({ from, nets }: Wire): string | undefined {
    const { part } = this.parts[from.part];
    const pin = part.outputs[from.pin];
    const prefix = part.symbol === "module" ? `${part.name}.` : "";
    const own = part.symbol === "input" ? part.title : part.symbol === "join" ? undefined : this.localName(pin.nets);
    const name = prefix ? prefix + pin.name : own;
    const share = shareText(pin, nets);
    if (name === undefined) return undefined;
    return share === "" || share.startsWith("[")
      ? name + share
      : /^\d+ bits$/.test(share)
        ? `${share} of ${name}`
        : prefix + share;
  }

  private labelBusyNets(): void {
    const isCrowded = this.wires.length > MOST_UNCROWDED_WIRES;
    for (const [from, wires] of grouped(this.wires.splice(0), (wire) => wire.from)) {
      const isBusy = wires.length > this.mostWiredLoads(from, wires, isCrowded);
      for (const wire of wires) {
        const [lead, label] = [this.parts[wire.to.part].inputs[wire.to.pin], isBusy ? this.labelFor(wire) : undefined];
        if (label === undefined) this.wires.push(wire);
        else [lead.text, lead.isLabel] = [label, true];
      }
    }
  }
}
