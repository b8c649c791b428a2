// Chooses the parts that each kind of view shows.
import { plural } from "../../netlist/errors.js";
import type { Net } from "../../netlist/logic.js";
import { type CircuitIndex, isWire } from "../circuit-index.js";
import {
  type Part,
  partOfCells,
  partOfInstance,
  partOfOperator,
  partOfPort,
  pinsOfModule,
  type View,
} from "./parts.js";
import { gluePart, summaryPart } from "./summary.js";
import { cellsOfOperator, wordParts } from "./words.js";

export interface Sheet {
  readonly title: string;
  /** The module whose names it uses. */
  readonly scope: number;
  readonly parts: readonly Part[];
  /** If it is a summary: the size of the whole drawing. */
  readonly fullSize?: number;
  /** One long chain, which is folded into rows. */
  readonly isChain?: boolean;
}

/** Layout takes a second or two at this many input pins, and then grows steeply. */
export const USUAL_SIZE = 700;

const [CELLS_AROUND, READERS_AROUND, MOST_BESIDE_SUMMARY] = [36, 6, 70];

const sizeOf = (parts: readonly Part[]): number =>
  parts.reduce((sum, { inputs }) => sum + Math.max(1, inputs.length), 0);

function moduleSheet(index: CircuitIndex, scope: number, mostSize: number): Sheet {
  const isFromOutside = (net: Net): boolean => !index.isMadeIn(scope, net);
  const others = [
    ...(["input", "output"] as const).flatMap((role) =>
      pinsOfModule(index, scope, role).map((pin) => partOfPort(role, pin, pin.place, isFromOutside)),
    ),
    ...index.childrenOf[scope].map((child) => partOfInstance(index, child)),
  ];
  const heading = { title: index.data.scopes[scope].module, scope };
  const parts = [...others, ...wordParts(index, scope, others)];
  const fullSize = sizeOf(parts);
  if (fullSize <= mostSize) return { ...heading, parts };
  const { length: instances } = index.childrenOf[scope];
  if (instances > 0 && others.length <= MOST_BESIDE_SUMMARY && sizeOf(others) <= mostSize)
    return { ...heading, fullSize, parts: [...others, gluePart(index, scope, others)] };
  const notes = instances > 0 ? [`and ${plural(instances, "instance")}`] : [];
  return {
    ...heading,
    fullSize,
    parts: [summaryPart(index, index.cellsIn[scope], partOfInstance(index, scope), notes)],
  };
}

/** The cells inside one part, between its pins. */
function insideSheet(index: CircuitIndex, whole: Part, scope: number, mostSize: number): Sheet {
  const { title, cells, inputs, outputs, place } = whole;
  const heading = { title: `${whole.name || title}, ${plural(cells.length, "cell")}`, scope };
  const own = new Set(cells);
  const ports = (role: "input" | "output", pins: Part["inputs"]): Part[] =>
    pins
      .filter(({ nets }) => nets.some(isWire))
      .map(({ name, nets }) => {
        const pin = { name: index.nameIn(scope, nets) ?? (name || (role === "input" ? "in" : "out")), nets };
        return partOfPort(role, pin, place, (net) => !own.has(index.driver[net]));
      });
  const parts = [
    ...ports("input", inputs),
    ...ports("output", outputs),
    ...cells.map((cell) => partOfCells(index, [cell], scope)),
  ];
  const fullSize = sizeOf(parts);
  return fullSize <= mostSize
    ? { ...heading, parts }
    : { ...heading, fullSize, parts: [summaryPart(index, cells, whole)] };
}

/** A few readers of some nets, and the gates behind them as far back as there is room. */
function cellsAround(index: CircuitIndex, nets: readonly Net[]): number[] {
  const driversOf = (some: readonly Net[]): number[] =>
    some.map((net) => index.driver[net]).filter((cell) => cell >= 0);
  const first = driversOf(nets).slice(0, CELLS_AROUND / 2);
  const behind = new Set(first);
  for (const cell of behind) {
    const { kind } = index.data.types[index.data.cells[cell].type];
    if (!first.includes(cell) && (kind === "flipFlop" || kind === "latch" || kind === "memory")) continue;
    for (const driver of driversOf(index.inputNets(cell))) if (behind.size < CELLS_AROUND) behind.add(driver);
  }
  const readers = [...new Set(nets.flatMap((net) => index.readersOf(net)))].slice(0, READERS_AROUND);
  return [...new Set([...behind, ...readers])];
}

export function sheetOf(index: CircuitIndex, view: View, mostSize: number = USUAL_SIZE): Sheet {
  switch (view.kind) {
    case "module":
      return moduleSheet(index, view.scope, mostSize);
    case "operator": {
      const whole = partOfOperator(index, view.operator, cellsOfOperator(index, view.operator));
      const { name, scope } = index.data.operators[view.operator];
      return insideSheet(index, { ...whole, name }, scope, mostSize);
    }
    case "bank": {
      const { scope } = index.data.cells[view.cells[0]];
      return insideSheet(index, partOfCells(index, view.cells, scope), scope, mostSize);
    }
    case "around": {
      const scope = index.scopeOfNet(view.nets.find(isWire) ?? 0);
      const parts = cellsAround(index, view.nets).map((cell) => partOfCells(index, [cell], scope));
      return { title: `Around ${index.netsPath(view.nets)}`, scope, parts };
    }
    case "path": {
      const onPath = new Set(view.nets);
      const parts = [...new Set(view.cells)].map((cell): Part => {
        const part = partOfCells(index, [cell], 0);
        const { scope, name, place } = index.data.cells[cell];
        // Only the path is wired, so that it reads as one line; the side inputs are named.
        const drives = (net: Net): boolean => onPath.has(net);
        const isNamed = part.outputs.some(({ nets }) => index.nameIn(scope, nets) !== undefined);
        return {
          ...part,
          name: isNamed ? part.name : index.pathIn(scope, name),
          caption: index.shortPlace(place),
          drives,
        };
      });
      return { title: "Path", scope: 0, isChain: true, parts };
    }
  }
}
