import { CsvError, parse } from "csv-parse/sync";
import { LatchworkError, listSome, plural, quote, type SourceLocation } from "../../netlist/errors.js";
import type { Netlist, Signal } from "../../netlist/netlist.js";
import { suggestNames } from "../../netlist/spelling.js";
import { linesOf, readText } from "../read-file.js";
import { parseCell } from "./cell-value.js";
import { Vectors } from "./vectors.js";

const DELIMITERS = [",", ";", "\t"];
const MOST_LINES_ABOVE_HEADER = 100;
/** Columns that people add for their own sake. */
const ASIDES = /^(|#.*|cycle|row|index|step|time|comments?|notes?|description|unnamed:\d+)$/;

const loosely = (name: string): string => name.toLowerCase().replace(/[\s_-]/g, "");

/** Finds ports by their headings: exactly if it can, else ignoring case, spaces and a range such as `[7:0]`. */
function portFinder(netlist: Netlist): (heading: string) => readonly Signal[] {
  const exact = new Map(netlist.portSignals.map((port) => [port.name, [port]]));
  const loose = new Map<string, Signal[]>();
  for (const port of netlist.portSignals)
    loose.set(loosely(port.name), [...(loose.get(loosely(port.name)) ?? []), port]);
  return (heading) => {
    const name = heading.replace(/^'/, "");
    return (
      exact.get(heading) ??
      exact.get(name) ??
      loose.get(loosely(name)) ??
      loose.get(loosely(name).replace(/\[\d+:\d+\]$/, "")) ??
      []
    );
  };
}

function forEachRow(text: string, delimiter: string, onRow: (cells: string[], line: number) => void): void {
  const take = (cells: string[], { lines }: { lines: number }): null => (
    onRow(
      cells.map((cell) => cell.trim()),
      lines,
    ),
    null
  );
  parse(text, {
    delimiter,
    record_delimiter: "\n",
    trim: delimiter !== "\t",
    relax_column_count: true,
    relax_quotes: true,
    on_record: take,
  });
}

interface Header {
  readonly line: number;
  /** Where the text after it starts. */
  readonly end: number;
  readonly delimiter: string;
  readonly headings: readonly string[];
}

/** The line, and the delimiter, that name the most ports. Whatever is above it is a title. */
function findHeader(text: string, findPorts: (heading: string) => readonly Signal[]): Header | undefined {
  let best: (Header & { matches: number }) | undefined;
  let end = 0;
  for (const [content, line] of linesOf(text)) {
    if (line > MOST_LINES_ABOVE_HEADER) break;
    end += content.length + 1;
    for (const delimiter of DELIMITERS) {
      try {
        forEachRow(content, delimiter, (headings) => {
          const matches = headings.filter((heading) => heading !== "" && findPorts(heading).length > 0).length;
          if (matches > (best?.matches ?? 0)) best = { line, end, delimiter, headings, matches };
        });
      } catch (error) {
        if (!(error instanceof CsvError)) throw error;
      }
    }
  }
  return best;
}

/** The port under each heading, or nothing for an aside. */
function matchColumns(netlist: Netlist, headings: readonly string[], source: SourceLocation): (Signal | undefined)[] {
  const findPorts = portFinder(netlist);
  const names = netlist.portSignals.filter(({ control }) => control !== "clock").map(({ name }) => name);
  const seen = new Set<Signal>();
  const columns = headings.map((heading) => {
    const [port, rival] = (heading === "" ? [] : findPorts(heading)) as (Signal | undefined)[];
    if (!port && ASIDES.test(loosely(heading))) return undefined;
    if (!port)
      throw new LatchworkError(
        `${netlist.name} has no port for the column ${quote(heading)}`,
        `${suggestNames(heading, names, "ports")} To pass over a column, start its heading with #.`,
        source,
      );
    if (rival)
      throw new LatchworkError(
        `the column ${quote(heading)} could be "${port.name}" or "${rival.name}"`,
        "Spell it exactly.",
        source,
      );
    if (port.control === "clock")
      throw new LatchworkError(
        `"${port.name}" is the clock, and each row is a whole cycle of it`,
        "Remove that column.",
        source,
      );
    if (seen.has(port)) throw new LatchworkError(`there are two columns for "${port.name}"`, undefined, source);
    seen.add(port);
    return port;
  });
  const missing = netlist.portSignals.filter((port) => port.role === "input" && !port.control && !seen.has(port));
  if (missing.length > 0)
    throw new LatchworkError(
      `there is no column for the input ${listSome(missing.map(({ name }) => `"${name}"`))}`,
      "Give every input a column.",
      source,
    );
  return columns;
}

/** A table with a column for each input, perhaps some for outputs and resets, and a row for each cycle. */
export function readTable(file: string, netlist: Netlist): Vectors {
  const text = readText(file);
  const header = findHeader(text, portFinder(netlist));
  if (!header) {
    const names = netlist.portSignals.filter(({ control }) => !control).map(({ name }) => name);
    throw new LatchworkError(
      `no line here names a port of ${netlist.name}`,
      `Start with a header, separated by commas, semicolons or tabs, from: ${listSome(names, 40)}.`,
      { file, line: 1 },
    );
  }
  const { delimiter, headings } = header;
  const columns = matchColumns(netlist, headings, { file, line: header.line });
  const vectors = new Vectors(
    file,
    columns.filter((port) => port !== undefined),
  );
  const lastNeeded = columns.findLastIndex((port) => port !== undefined);
  let line = header.line;
  try {
    forEachRow(text.slice(header.end), delimiter, (cells, lineBelow) => {
      line = header.line + lineBelow;
      if (cells.every((cell) => cell === "") || (/^(#|\/\/)/.test(cells[0]) && !/^#[#A-Z]/.test(cells[0]))) return;
      const used = cells.findLastIndex((cell) => cell !== "") + 1;
      if (cells.length <= lastNeeded || used > headings.length)
        throw new LatchworkError(`this row has ${plural(cells.length, "cell")}, but the header has ${headings.length}`);
      vectors.addRow(
        columns.flatMap((port, index) => (port ? [parseCell(cells[index], port, delimiter !== ",")] : [])),
        line,
      );
    });
  } catch (error) {
    if (error instanceof CsvError)
      throw new LatchworkError("a quotation mark here is not closed, or is followed by more text", undefined, {
        file,
        line: line + 1,
      });
    throw error instanceof LatchworkError && !error.location
      ? new LatchworkError(error.problem, error.cure, { file, line })
      : error;
  }
  if (vectors.cycles === 0)
    throw new LatchworkError("this table has a header but no rows", undefined, { file, line: header.line });
  return vectors;
}
