// Which ports a table's headings stand for.
import { LatchworkError, listSome, quote, type SourceLocation } from "../../netlist/errors.js";
import { addTo } from "../../netlist/groups.js";
import { type Netlist, oncePerNetlist, type Signal } from "../../netlist/netlist.js";
import { suggestNames } from "../../netlist/spelling.js";

/** One port, or one-bit ports such as `a[0]` and `a[1]` as the bus that a BLIF file has taken apart. */
export interface Column {
  readonly signal: Signal;
  /** The least significant first. */
  readonly ports: readonly Signal[];
}

/** Columns that people add for their own sake. */
const ASIDES = /^(|#.*|cycle|row|index|step|time|comments?|notes?|description|unnamed:\d+)$/;

const loosely = (name: string): string => name.toLowerCase().replace(/[\s_-]/g, "");

function splitBuses({ portSignals }: Netlist): Column[] {
  const groups = new Map<string, [index: number, port: Signal][]>();
  for (const port of portSignals) {
    const [, name, index] = /^(.+)\[(\d+)\]$/.exec(port.name) ?? [];
    if (name && port.nets.length === 1 && !port.control) addTo(groups, name, [Number(index), port]);
  }
  return [...groups].flatMap(([name, bits]) => {
    const ports = bits.sort(([a], [b]) => a - b).map(([, port]) => port);
    const isBus = bits.every(([index, { role }], at) => index === bits[0][0] + at && role === ports[0].role);
    return isBus ? { signal: { ...ports[0], name, nets: ports.flatMap((port) => port.nets) }, ports } : [];
  });
}

const columnTables = oncePerNetlist((netlist: Netlist): Record<"exact" | "loose", Map<string, Column[]>> => {
  const exact = new Map(
    [...splitBuses(netlist), ...netlist.portSignals.map((port) => ({ signal: port, ports: [port] }))].map((column) => [
      column.signal.name,
      [column],
    ]),
  );
  const loose = new Map<string, Column[]>();
  for (const [name, columns] of exact) loose.set(loosely(name), [...(loose.get(loosely(name)) ?? []), ...columns]);
  return { exact, loose };
});

/** What a heading could mean: exactly if it can, else ignoring case, spaces and a range such as `[7:0]`. */
export function findColumns(netlist: Netlist, heading: string): readonly Column[] {
  const { exact, loose } = columnTables(netlist);
  const name = heading.replace(/^'/, "");
  return (
    (name !== "" &&
      (exact.get(heading) ??
        exact.get(name) ??
        loose.get(loosely(name)) ??
        loose.get(loosely(name).replace(/\[\d+:\d+\]$/, "")))) ||
    []
  );
}

/** The column under each heading, or nothing for an aside. */
export function matchColumns(
  netlist: Netlist,
  headings: readonly string[],
  source: SourceLocation,
): (Column | undefined)[] {
  const names = netlist.portSignals.filter(({ control }) => control !== "clock").map(({ name }) => name);
  const seen = new Set<Signal>();
  const columns = headings.map((heading) => {
    const [column, rival] = findColumns(netlist, heading) as (Column | undefined)[];
    if (!column && ASIDES.test(loosely(heading))) return undefined;
    if (!column) {
      const cure = `${suggestNames(heading, names, "ports")} To pass over a column, start its heading with #.`;
      throw new LatchworkError(`${netlist.name} has no port for the column ${quote(heading)}`, cure, source);
    }
    const { name, control } = column.signal;
    if (rival)
      throw new LatchworkError(
        `the column ${quote(heading)} could be "${name}" or "${rival.signal.name}"`,
        "Spell it exactly.",
        source,
      );
    if (control === "clock")
      throw new LatchworkError(
        `"${name}" is the clock, and each row is a whole cycle of it`,
        "Remove that column.",
        source,
      );
    for (const port of column.ports) {
      if (seen.has(port)) throw new LatchworkError(`there are two columns for "${port.name}"`, undefined, source);
      seen.add(port);
    }
    return column;
  });
  const missing = netlist.portSignals.filter((port) => port.role === "input" && !port.control && !seen.has(port));
  if (missing.length === 0) return columns;
  throw new LatchworkError(
    `there is no column for the input ${listSome(missing.map(({ name }) => `"${name}"`))}`,
    "Give every input a column.",
    source,
  );
}
