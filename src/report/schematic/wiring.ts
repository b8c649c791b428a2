// Joins a sheet's parts. All the nets from one pin to another are one wire, and what needs no wire gets a label.
import { grouped } from "../../netlist/groups.js";
import type { Net } from "../../netlist/logic.js";
import { type CircuitIndex, isWire, sliceText } from "../circuit-index.js";
import type { Part, PartPin } from "./parts.js";
import { constantText, runsOf, selectionText, sizedConstantText, withoutRemoved } from "./selections.js";
import type { Sheet } from "./sheets.js";

/** The short line from a pin, with the text over it. */
export interface Lead {
  readonly nets: readonly Net[];
  text: string;
  /** Its text names what it is joined to, in place of a wire. */
  isLabel: boolean;
}

export interface WiredPart {
  readonly part: Part;
  readonly inputs: Lead[];
  readonly outputs: Lead[];
}

interface End {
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
const [MOST_UNCROWDED_WIRES, MOST_JOINED_RUNS] = [90, 16];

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
    // A summary on its own has its names inside it.
    if (part.symbol === "summary" && this.sheet.parts.length === 1) return;
    const { nets } = inputs[to.pin];
    const twin = this.pinCarrying(nets);
    const sources = new Set(nets.filter(isWire).map((net) => this.makers.get(net)));
    if (twin || sources.size < 2) return this.connect(twin ?? [...sources][0], nets, to);
    const from = this.joins.get(nets.join()) ?? this.addJoin(nets, part.inputs[to.pin].members !== undefined);
    this.wires.push({ from, to, nets });
  }

  /** The most significant bits are at the top. A bundle, or a word that is finely interleaved, has one input a source. */
  private addJoin(nets: readonly Net[], isBundle: boolean): End {
    const sourceOf = (net: Net): End | boolean => this.makers.get(net) ?? isWire(net);
    const live = withoutRemoved(nets);
    const runs = runsOf(live, (run, net) => sourceOf(run[0]) === sourceOf(net));
    const pieces = isBundle || runs.length > MOST_JOINED_RUNS ? [...grouped(live, sourceOf).values()] : runs;
    const inputs = (isBundle ? pieces : pieces.reverse()).map((some) => ({ name: "", nets: some }));
    const join: Part = {
      symbol: "join",
      name: "",
      title: "",
      inputs,
      outputs: [{ name: "", nets }],
      place: 0,
      cells: [],
    };
    const part = this.parts.push(unwired(join)) - 1;
    inputs.forEach((input, pin) => this.connect(this.makers.get(input.nets[0]), input.nets, { part, pin }));
    this.joins.set(nets.join(), { part, pin: 0 });
    return this.joins.get(nets.join())!;
  }

  private connect(from: End | undefined, nets: readonly Net[], to: End): void {
    const { part, inputs } = this.parts[to.part];
    const text = from
      ? selectionText(this.parts[from.part].part.outputs[from.pin], nets)
      : this.unwiredText(nets, part);
    inputs[to.pin] = { nets, text, isLabel: !from };
    if (from) this.wires.push({ from, to, nets });
  }

  private unwiredText(nets: readonly Net[], { symbol }: Part): string {
    if (nets.some(isWire)) return this.localName(nets) ?? this.index.netsPath(withoutRemoved(nets));
    return symbol === "join" ? sizedConstantText(nets) : constantText(nets);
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
    return name === undefined ? undefined : selectionText(pin, nets, name, prefix);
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
