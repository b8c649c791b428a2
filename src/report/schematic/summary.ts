// What stands in for logic that is too large to draw.
import { plural, withCommas } from "../../netlist/errors.js";
import type { CircuitIndex } from "../circuit-index.js";
import type { Part, PartPin } from "./parts.js";

const [MOST_TYPES, MOST_PINS] = [12, 24];

function census(index: CircuitIndex, cells: readonly number[]): string[] {
  const counts = index.countByType(cells);
  const rest = counts.length > MOST_TYPES ? [`and ${plural(counts.length - MOST_TYPES, "more type")}`] : [];
  return [...counts.slice(0, MOST_TYPES).map(({ title, count }) => `${withCommas(count)} ${title}`), ...rest];
}

/** Every pin that does not fit shares the last. */
function fewPins(pins: readonly PartPin[]): readonly PartPin[] {
  if (pins.length <= MOST_PINS) return pins;
  const members = pins.slice(MOST_PINS - 1);
  return [
    ...pins.slice(0, MOST_PINS - 1),
    { name: `${members.length} more`, nets: members.flatMap(({ nets }) => nets), members },
  ];
}

export function summaryPart(
  index: CircuitIndex,
  cells: readonly number[],
  { inputs, outputs }: Pick<Part, "inputs" | "outputs">,
  notes: readonly string[] = [],
): Part {
  return {
    symbol: "summary",
    name: "",
    title: plural(cells.length, "cell"),
    notes: [...census(index, cells), ...notes],
    inputs: fewPins(inputs),
    outputs: fewPins(outputs),
    place: 0,
    cells,
  };
}

/** A module's own cells as one box among its ports and instances. */
export function gluePart(index: CircuitIndex, scope: number, others: readonly Part[]): Part {
  const cells = index.cellsIn[scope];
  const [read, made] = [
    new Set(cells.flatMap((cell) => index.inputNets(cell))),
    new Set(cells.flatMap((cell) => index.outputNets(cell))),
  ];
  const facing = (side: "inputs" | "outputs", wanted: (net: number, part: Part) => boolean): PartPin[] =>
    others.flatMap((part) =>
      part[side]
        .map(({ name, nets }) => ({
          name: name ? `${part.name}.${name}` : part.title,
          nets: nets.filter((net) => wanted(net, part)),
        }))
        .filter(({ nets }) => nets.length > 0),
    );
  return summaryPart(index, cells, {
    inputs: facing("outputs", (net, { drives }) => read.has(net) && (drives?.(net) ?? true)),
    outputs: facing("inputs", (net) => made.has(net)),
  });
}
