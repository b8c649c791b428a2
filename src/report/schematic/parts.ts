// The things that a schematic shows, before they are wired or placed.
import { grouped } from "../../netlist/groups.js";
import type { Net } from "../../netlist/logic.js";
import { type CircuitIndex, isWire, type Pin } from "../circuit-index.js";
import type { CellType, SignalData } from "../data.js";
import { stemOf } from "../names.js";

/** What a schematic is of. */
export type View =
  | { readonly kind: "module"; readonly scope: number }
  | { readonly kind: "operator"; readonly operator: number }
  | { readonly kind: "bank"; readonly cells: readonly number[] }
  | { readonly kind: "around"; readonly nets: readonly Net[] }
  | { readonly kind: "path"; readonly cells: readonly number[]; readonly nets: readonly Net[] };

export type SymbolKind = CellType["kind"] | "input" | "output" | "module" | "operator" | "join" | "summary";

/** One pin may stand for all the leaves of a bundle. */
export interface PartPin extends Pin {
  readonly members?: readonly Pin[];
}

export interface Part {
  readonly symbol: SymbolKind;
  /** The instance's name goes above it, and the title on it. */
  readonly name: string;
  readonly title: string;
  /** Under it. */
  readonly caption?: string;
  readonly notes?: readonly string[];
  readonly inputs: readonly PartPin[];
  readonly outputs: readonly PartPin[];
  /** How many like symbols it stands for. */
  readonly copies?: number;
  readonly invertedClock?: boolean;
  readonly place: number;
  readonly cells: readonly number[];
  readonly opens?: View;
  /** Which nets on its outputs it makes, where others only pass through it. The default is all. */
  readonly drives?: (net: Net) => boolean;
}

/** A module with more pins than this shows each bundle as one. */
const MOST_SEPARATE_PINS = 14;

const OPERATOR_TITLES: Readonly<Record<string, string>> = {
  ...{ add: "+", addWide: "+", sub: "−", subWide: "−", neg: "−a", mul: "×" },
  ...{ eq: "=", ne: "≠", lt: "<", le: "≤", gt: ">", ge: "≥" },
  ...{ shl: "<<", sshl: "<<", shr: ">>", sshr: ">>", bit: "a[b]", oneHot: "one-hot" },
};
const GATE_OPERATORS: readonly string[] = ["and", "or", "xor", "xnor", "not", "mux"];
const REDUCTIONS: Readonly<Record<string, SymbolKind>> = { any: "or", all: "and", parity: "xor" };

/** One net that goes to every cell of a row is one wire. */
const shared = (nets: readonly Net[]): readonly Net[] =>
  isWire(nets[0]) && nets.every((net) => net === nets[0]) ? [nets[0]] : nets;

const isAnonymous = (name: string): boolean => name.includes("$");

/** The register that some storage holds, or the bundle of them. */
function heldBy(index: CircuitIndex, scope: number, { nets }: Pin): Pick<PartPin, "name" | "members"> | undefined {
  const members = [
    ...new Set(nets.flatMap((net) => index.signalsAt(scope, net).filter(({ role }) => role === "register"))),
  ];
  const stems = new Set(members.map(({ name }) => stemOf(name)));
  if (members.length > 1 && stems.size === 1) return { name: `${[...stems][0]}_*`, members };
  const name = index.nameIn(scope, nets);
  return name === undefined ? undefined : { name };
}

/** One cell, or several of one type side by side. `scope` is the module whose names are used. */
export function partOfCells(index: CircuitIndex, cells: readonly number[], scope?: number): Part {
  const first = index.data.cells[cells[0]];
  const { kind, title, caption, invertedClock } = index.data.types[first.type];
  const pinouts = cells.map((cell) => index.pinsOf(cell));
  const [inputs, outputs] = (["inputs", "outputs"] as const).map((side) =>
    pinouts[0][side].map(({ name }, pin): Pin => {
      const nets = pinouts.flatMap((pinout) => pinout[side][pin].nets);
      return { name, nets: cells.length > 1 ? shared(nets) : nets };
    }),
  );
  const bundle = kind === "flipFlop" || kind === "latch" ? heldBy(index, first.scope, outputs[0]) : undefined;
  const name = (cells.length === 1 && !isAnonymous(first.name) ? first.name : bundle?.name) ?? "";
  return {
    symbol: kind,
    name: first.scope === scope ? name : index.pathIn(first.scope, name).replace(/\.$/, ""),
    ...{ title, inputs, invertedClock, cells, place: first.place, copies: cells.length },
    outputs: bundle ? [{ ...outputs[0], members: bundle.members }] : outputs,
    caption,
    opens: cells.length > 1 ? { kind: "bank", cells } : undefined,
  };
}

export function partOfOperator(index: CircuitIndex, operator: number, cells: readonly number[]): Part {
  const { name, operands, result, place, scope, signed } = index.data.operators[operator];
  const isGate = GATE_OPERATORS.includes(name);
  const own = new Set(cells);
  // Bits that were gathered only to be reduced go straight into the gate.
  const isSpread =
    Object.hasOwn(REDUCTIONS, name) &&
    operands[0][1].length <= MOST_SEPARATE_PINS &&
    index.nameIn(scope, operands[0][1]) === undefined;
  return {
    symbol: isGate ? (name as SymbolKind) : Object.hasOwn(REDUCTIONS, name) ? REDUCTIONS[name] : "operator",
    name: "",
    title: Object.hasOwn(OPERATOR_TITLES, name) ? OPERATOR_TITLES[name] : name,
    inputs: isSpread
      ? operands[0][1].toReversed().map((net) => ({ name: "", nets: [net] }))
      : operands.map(([pin, nets]) => ({ name: pin, nets: isGate ? shared(nets) : nets })),
    caption: signed ? "signed" : undefined,
    outputs: [{ name: "", nets: result }],
    copies: isGate ? result.length : 1,
    place,
    cells,
    opens: { kind: "operator", operator },
    drives: (net) => own.has(index.driver[net]),
  };
}

/** A module's ports as pins, the same seen from inside as from outside. */
export function pinsOfModule(
  index: CircuitIndex,
  scope: number,
  role: "input" | "output",
): (PartPin & Pick<SignalData, "control" | "place">)[] {
  const ports = index.portsOf(scope, role);
  if (index.portsOf(scope, "input").length + index.portsOf(scope, "output").length <= MOST_SEPARATE_PINS) return ports;
  return [...grouped(ports, (port) => (port.control ? port.name : stemOf(port.name)))].map(([stem, members]) =>
    members.length === 1
      ? members[0]
      : { name: `${stem}_*`, nets: members.flatMap(({ nets }) => nets), members, place: members[0].place },
  );
}

export function partOfInstance(index: CircuitIndex, scope: number): Part {
  const { name, module, place, parent } = index.data.scopes[scope];
  // The design's one clock or one reset goes nearly everywhere, and would only crowd the boxes.
  const isGlobal = ({ nets, control }: Pin & Pick<SignalData, "control">): boolean => {
    const rivals = index
      .portsOf(0, "input")
      .filter((port) => port.control && (port.control === "clock") === (control === "clock"));
    return rivals.length === 1 && rivals[0].nets[0] === nets[0];
  };
  return {
    symbol: "module",
    name,
    title: module,
    inputs: pinsOfModule(index, scope, "input").filter((pin) => parent < 0 || !(pin.control && isGlobal(pin))),
    outputs: pinsOfModule(index, scope, "output"),
    place,
    cells: [],
    opens: { kind: "module", scope },
    drives: (net) => index.isMadeIn(scope, net),
  };
}

export function partOfPort(role: "input" | "output", pin: PartPin, place: number, drives?: Part["drives"]): Part {
  const pins = [{ ...pin, name: "" }];
  const [inputs, outputs] = role === "input" ? [[], pins] : [pins, []];
  return { symbol: role, name: "", title: pin.name, inputs, outputs, place, cells: [], drives };
}

export const netsOn = (pins: readonly Pin[]): Net[] => pins.flatMap(({ nets }) => nets).filter(isWire);
