import { CsvError, parse } from "csv-parse/sync";
import { LatchworkError, listSome, plural, withLocation } from "../../netlist/errors.js";
import type { Netlist } from "../../netlist/netlist.js";
import { linesOf, readText } from "../read-file.js";
import { parseCell } from "./cell-value.js";
import { type Column, findColumns, matchColumns } from "./columns.js";
import { Vectors } from "./vectors.js";

const DELIMITERS = [",", ";", "\t"];
const MOST_LINES_ABOVE_HEADER = 100;
const COMMENT = /^\s*(#|\/\/)/;
const SPREADSHEET_ERROR = /^\s*(##+\s*([,;\t]|$)|#(N\/A|[A-Z/0]+[!?]))/;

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
function findHeader(text: string, netlist: Netlist): Header | undefined {
  let best: (Header & { matches: number }) | undefined;
  let end = 0;
  for (const [content, line] of linesOf(text)) {
    if (line > MOST_LINES_ABOVE_HEADER) break;
    end += content.length + 1;
    for (const delimiter of DELIMITERS) {
      try {
        forEachRow(content, delimiter, (headings) => {
          const named = headings.filter((heading) => findColumns(netlist, heading).length > 0).length;
          // A comment that lists the ports counts only if no other line names any.
          const matches = COMMENT.test(content) && headings[0] !== "#" ? named / (named + 1) : named;
          if (matches > (best?.matches ?? 0)) best = { line, end, delimiter, headings, matches };
        });
      } catch (error) {
        if (!(error instanceof CsvError)) throw error;
      }
    }
  }
  return best;
}

/** Blanks the comments, before a quotation mark in one can swallow rows. Under an aside, a `#` may start a real row. */
function withoutComments(body: string, delimiter: string, columns: readonly (Column | undefined)[]): string {
  return body.replace(/^[ \t]*(#|\/\/).*/gm, (line) =>
    SPREADSHEET_ERROR.test(line) ||
    (!columns[0] &&
      line
        .split(delimiter)
        .slice(1)
        .some((cell) => /^\s*"?-?[\dxz]/i.test(cell)))
      ? line
      : "",
  );
}

/** A table with a column for each input, perhaps some for outputs and resets, and a row for each cycle. */
export function readTable(file: string, netlist: Netlist): Vectors {
  const text = readText(file);
  const header = findHeader(text, netlist);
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
    columns.flatMap((column) => column?.ports ?? []),
  );
  const lastNeeded = columns.findLastIndex((port) => port !== undefined);
  let line = header.line;
  try {
    forEachRow(withoutComments(text.slice(header.end), delimiter, columns), delimiter, (cells, lineBelow) => {
      line = header.line + lineBelow;
      if (cells.every((cell) => cell === "")) return;
      const used = cells.findLastIndex((cell) => cell !== "") + 1;
      if (cells.length <= lastNeeded || used > headings.length)
        throw new LatchworkError(`this row has ${plural(cells.length, "cell")}, but the header has ${headings.length}`);
      vectors.addRow(
        columns.flatMap((column, index) => (column ? [parseCell(cells[index], column.signal, delimiter !== ",")] : [])),
        line,
      );
    });
  } catch (error) {
    if (error instanceof CsvError)
      throw new LatchworkError("a quotation mark here is not closed, or is followed by more text", undefined, {
        file,
        line: line + 1,
      });
    throw withLocation(error, { file, line });
  }
  if (vectors.cycles === 0)
    throw new LatchworkError("this table has a header but no rows", undefined, { file, line: header.line });
  return vectors;
}
