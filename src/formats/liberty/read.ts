import { quote } from "../../netlist/errors.js";
import type { Library, LibraryCell, Thresholds, WireLoad } from "../../netlist/library/library.js";
import { readText } from "../read-file.js";
import { unitSize } from "../units.js";
import { readCell } from "./cell.js";
import { LibertyText, type Statement } from "./syntax.js";
import { TableReader } from "./tables.js";

function unitOf(header: Statement, attribute: string, base: "s" | "f" | "ohm", fallback: string): number {
  const statement = header.find(attribute);
  const size = unitSize(statement?.values.join("") ?? fallback, base);
  if (size !== undefined) return size;
  throw statement!.error(`cannot read the unit ${quote(statement!.values.join(" "))}`, `Write it as ${fallback}.`);
}

function thresholdsOf(header: Statement, edge: string): Thresholds {
  const fraction = (name: string, fallback: number): number =>
    (header.number(`${name}_threshold_pct_${edge}`) ?? fallback) / 100;
  const [low, middle, high] = [fraction("slew_lower", 20), fraction("output", 50), fraction("slew_upper", 80)];
  if (!(0 < low && low < middle && middle < high && high < 1))
    throw header.error(`the ${edge} thresholds must lie between 0 and 100, in the order lower, output, upper`);
  return { low, middle, high, slewScale: header.number("slew_derate_from_library") ?? 1 };
}

function readWireLoad(group: Statement, capacitanceUnit: number, resistanceUnit: number): WireLoad {
  const lengths = group.all("fanout_length").map((entry) => entry.numbers().slice(0, 2) as [number, number]);
  return {
    capacitance: (group.number("capacitance") ?? 0) * capacitanceUnit,
    resistance: (group.number("resistance") ?? 0) * resistanceUnit,
    slope: group.number("slope") ?? 0,
    lengths: lengths.sort(([a], [b]) => a - b),
  };
}

/** A Liberty file. Each cell is read when it is first asked for. */
export function readLiberty(file: string): Library {
  const header = new LibertyText(readText(file), file).readLibrary();
  const model = header.find("delay_model");
  if (model && model.values[0] !== "table_lookup")
    throw model.error(`the delay model ${quote(model.values[0])} is not supported`, "Use a library with delay tables.");
  const include = header.find("include_file");
  if (include) throw include.error("include_file is not supported", "Join the files into one.");
  const units = {
    timeUnit: unitOf(header, "time_unit", "s", "1ns"),
    capacitanceUnit: unitOf(header, "capacitive_load_unit", "f", "1pf"),
  };
  const resistanceUnit = unitOf(header, "pulling_resistance_unit", "ohm", "1kohm");
  const wireLoads = new Map(
    header
      .all("wire_load")
      .map((group) => [group.values[0], readWireLoad(group, units.capacitanceUnit, resistanceUnit)]),
  );
  const conditions = header
    .all("operating_conditions")
    .find((group) => group.values[0] === header.text("default_operating_conditions"));
  const groups = new Map(header.all("cell").map((group) => [group.values[0], group]));
  const tables = new TableReader(header, units);
  const cells = new Map<string, LibraryCell>();
  const library: Library = {
    name: header.values[0],
    ...units,
    thresholds: [thresholdsOf(header, "fall"), thresholdsOf(header, "rise")],
    wireLoads,
    defaultWireLoad: wireLoads.get(header.text("default_wire_load") ?? ""),
    wireTree: (/^(best|worst)/.exec(conditions?.text("tree_type") ?? "")?.[0] ?? "balanced") as Library["wireTree"],
    cellNames: [...groups.keys()],
    cell(name: string): LibraryCell | undefined {
      if (!cells.has(name) && groups.has(name)) cells.set(name, readCell(groups.get(name)!, header, library, tables));
      return cells.get(name);
    },
  };
  return library;
}
