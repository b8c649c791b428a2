// Raises a module's own cells from bits to words: operators where they were noted, and banks of like cells elsewhere.
import { Cell } from "../../netlist/cells.js";
import { grouped } from "../../netlist/groups.js";
import type { Net } from "../../netlist/logic.js";
import { type CircuitIndex, isWire } from "../circuit-index.js";
import { stemOf } from "../names.js";
import { netsOn, type Part, partOfCells, partOfOperator } from "./parts.js";

/** Fewer cells than this are clearer apart, unless they are a whole word. */
const SMALLEST_PARTIAL_BANK = 4;

/** The gates between an operator's result and its operands. */
export function cellsOfOperator(index: CircuitIndex, operator: number): number[] {
  const { scope, operands, result } = index.data.operators[operator];
  const seen = new Set(operands.flatMap(([, nets]) => nets));
  const cells: number[] = [];
  for (const pending = [...result]; pending.length > 0;) {
    const net = pending.pop()!;
    if (seen.has(net) || !isWire(net)) continue;
    seen.add(net);
    const cell = index.data.cells[index.driver[net]];
    const kind = cell?.scope === scope ? index.data.types[cell.type].kind : "box";
    if (kind === "box" || Cell[kind] > Cell.triState) continue;
    cells.push(index.driver[net]);
    for (const input of index.inputNets(index.driver[net])) pending.push(input);
  }
  return cells.sort((a, b) => a - b);
}

/** An imported operator may have made gates whose outputs it then had no use for. They are part of its box. */
function dropLeftovers(index: CircuitIndex, loose: Set<number>, operators: Iterable<Part>): void {
  const { cells, types, namedBy } = index.data;
  const places = new Set([...operators].map(({ place }) => place));
  const dropped = new Set<number>();
  for (const cell of [...loose].reverse()) {
    const { kind } = types[cells[cell].type];
    const isUnused = (net: Net): boolean =>
      namedBy[net] < 0 && index.readersOf(net).every((reader) => dropped.has(reader));
    if (
      kind === "box" ||
      Cell[kind] > Cell.mux ||
      !places.has(cells[cell].place) ||
      !index.outputNets(cell).every(isUnused)
    )
      continue;
    dropped.add(cell);
    loose.delete(cell);
  }
}

/** The operators to draw, and the cells that are left to draw by themselves. `needed` is what leaves the module's own logic. */
function findOperators(index: CircuitIndex, scope: number, needed: Net[]): { operators: Part[]; loose: Set<number> } {
  const makers = new Map<Net, Part>();
  const [covered, operators] = [new Set<number>(), new Set<Part>()];
  // A later operator, such as an adder from the parts, may be made of earlier ones.
  for (const operator of index.operatorsIn[scope].toReversed()) {
    const part = partOfOperator(index, operator, cellsOfOperator(index, operator));
    const made = netsOn(part.outputs).filter((net) => part.drives!(net) && !makers.has(net));
    for (const net of made) makers.set(net, part);
    if (made.some((net) => !covered.has(index.driver[net]))) operators.add(part);
    for (const cell of part.cells) covered.add(cell);
  }
  const loose = new Set(index.cellsIn[scope].filter((cell) => !covered.has(cell)));
  dropLeftovers(index, loose, operators);
  // Operators share inverters with other logic, so some of their cells are needed outside them too.
  const pending = [...needed, ...[...operators].flatMap(({ inputs }) => netsOn(inputs))].concat(
    [...loose].flatMap((cell) => index.inputNets(cell)),
  );
  for (let net = pending.pop(); net !== undefined; net = pending.pop()) {
    const [maker, cell] = [makers.get(net), index.driver[net]];
    if (maker ? operators.has(maker) : loose.has(cell) || !covered.has(cell)) continue;
    if (maker) operators.add(maker);
    else loose.add(cell);
    for (const input of maker ? netsOn(maker.inputs) : index.inputNets(cell)) pending.push(input);
  }
  const owning = (part: Part): Part => ({ ...part, drives: (net) => makers.get(net) === part });
  return { operators: [...operators].reverse().map(owning), loose };
}

/** Like cells that drive the bits of one word are a bank, whose inputs are then words in their turn. */
function findBanks(index: CircuitIndex, scope: number, loose: Set<number>, words: (readonly Net[])[]): Part[] {
  const { cells, types } = index.data;
  const banks: Part[] = [];
  const keyOf = (cell: number): string => {
    const controls = index.pinsOf(cell).inputs.filter(({ name }) => name === "clock" || name === "G");
    return `${cells[cell].type} ${netsOn(controls).join()}`;
  };
  for (const word of words) {
    const drivers = [...new Set(word.map((net) => index.driver[net]))].filter(
      (cell) => loose.has(cell) && types[cells[cell].type].kind !== "memory",
    );
    for (const group of drivers.length > 1 ? grouped(drivers, keyOf).values() : []) {
      if (group.length < Math.min(SMALLEST_PARTIAL_BANK, word.length)) continue;
      for (const cell of group) loose.delete(cell);
      banks.push(partOfCells(index, group, scope));
      for (const { nets } of banks.at(-1)!.inputs) words.push(nets);
    }
  }
  return banks;
}

/** The parts for a module's own cells. `others` are its ports and instances. */
export function wordParts(index: CircuitIndex, scope: number, others: readonly Part[]): Part[] {
  const signals = index.signalsIn[scope];
  const { operators, loose } = findOperators(index, scope, netsOn(others.flatMap(({ inputs }) => inputs)));
  const registers = signals.filter(({ role }) => role === "register");
  // The single bits of one bundle.
  const flags = grouped(
    registers.filter(({ nets }) => nets.length === 1),
    ({ name, place }) => `${place} ${stemOf(name)}`,
  );
  const words = [
    ...registers.filter(({ nets }) => nets.length > 1),
    ...[...flags.values()].map((members) => ({ nets: members.flatMap(({ nets }) => nets) })),
    ...signals.filter(({ role }) => role !== "register"),
    ...[...operators, ...others].flatMap(({ inputs }) => inputs.flatMap((pin) => pin.members ?? [pin])),
    ...[...loose].flatMap((cell) => index.pinsOf(cell).inputs),
  ].flatMap(({ nets }) => (nets.length > 1 ? [nets] : []));
  const banks = findBanks(index, scope, loose, words);
  return [...operators, ...banks, ...[...loose].map((cell) => partOfCells(index, [cell], scope))];
}
