import type { BooleanFunction, LibraryStorage } from "../../netlist/library/library.js";
import { HIGH, LOW } from "../../netlist/logic.js";
import { combine, inverse } from "./functions.js";
import type { Statement } from "./syntax.js";

type FunctionOf = (group: Statement, attribute: string) => BooleanFunction | undefined;

const NEVER: BooleanFunction = { operation: "constant", value: LOW };
const named = (name: string): BooleanFunction => ({ operation: "name", name });
const wordsOf = (text: string = ""): string[] => text.match(/[^\s\\]+/g) ?? [];

function readRegister(group: Statement, functionOf: FunctionOf): LibraryStorage[] {
  const isLatch = group.name === "latch";
  if (group.values.length === 0) throw group.error(`this ${group.name} group does not name its state`);
  const level = (name: string): number | undefined => ({ L: LOW, H: HIGH })[group.text(name) ?? ""];
  const first: LibraryStorage = {
    isLatch,
    state: group.values[0],
    inverse: group.values[1],
    clock: functionOf(group, isLatch ? "enable" : "clocked_on") ?? NEVER,
    data: functionOf(group, isLatch ? "data_in" : "next_state") ?? NEVER,
    clear: functionOf(group, "clear"),
    preset: functionOf(group, "preset"),
    whenBoth: [level("clear_preset_var1"), level("clear_preset_var2")],
  };
  const second = isLatch ? undefined : functionOf(group, "clocked_on_also");
  if (!second) return [first];
  // A flip-flop with a clock for each half.
  const master = `${first.state}$master`;
  return [
    { ...first, state: master, inverse: undefined },
    { ...first, isLatch: true, clock: second, data: named(master) },
  ];
}

/** A table with one node whose rows depend on levels alone is a latch. Clock gates are written so. */
function readStateTable(group: Statement): LibraryStorage[] {
  const [inputs, nodes] = group.values.map((text) => wordsOf(text));
  const rows = (group.text("table") ?? "")
    .split(",")
    .map((row) => row.split(":").map((part) => wordsOf(part).join(" ")));
  const isPlain = ([levels, state, next]: string[]): boolean =>
    /^[LH-]( [LH-])*$/.test(levels) &&
    wordsOf(levels).length === inputs.length &&
    state === "-" &&
    /^[LHN]$/.test(next);
  if (nodes?.length !== 1 || !rows.every(isPlain)) return [];
  const literal = (level: string, at: number): BooleanFunction[] =>
    level === "-" ? [] : [level === "H" ? named(inputs[at]) : inverse(named(inputs[at]))];
  const where = (next: string): BooleanFunction =>
    combine(
      "or",
      rows.filter((row) => row[2] === next).map(([levels]) => combine("and", wordsOf(levels).flatMap(literal))),
    );
  return [{ isLatch: true, state: nodes[0], clock: inverse(where("N")), data: where("H"), whenBoth: [] }];
}

export function readStorage(cell: Statement, functionOf: FunctionOf): LibraryStorage[] {
  return cell.statements.flatMap((group) => {
    if (group.name === "statetable") return readStateTable(group);
    return group.name === "ff" || group.name === "latch" ? readRegister(group, functionOf) : [];
  });
}
