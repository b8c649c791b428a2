// Cuts the text of a reservation table into rows of cells, however it was typed or saved.
import { CsvError, parse } from "csv-parse/sync";
import { LatchworkError, type SourceLocation } from "../../netlist/errors.js";

export interface Row {
  /** The line of the text, from 1. */
  readonly line: number;
  readonly text: string;
  readonly cells: readonly string[];
}

export interface Rows {
  readonly rows: readonly Row[];
  /** With delimiters a cell is one step, and may be empty. Without, a cell is a word, whose characters are steps. */
  readonly isDelimited: boolean;
}

const DELIMITERS = ["|", "\t", ";", ","];
/** What Markdown and drawn tables put between rows. */
const RULE = /^[\s|+:]*(?:[-=]{2,}|:-)[-=\s|+:]*$/;

/** Not a spreadsheet's error, such as #REF!, whose row would vanish. Markdown's fences and Excel's "sep=" go too. */
const COMMENT = /(^"?|\s)#(?!N\/A|[A-Z/0]+[!?]|#*[,;\t]).*|^```.*|^sep=.$/;

/** A table that was typed on the command line has no place. */
export const placeOf = (file: string | undefined, line: number): SourceLocation | undefined =>
  file === undefined ? undefined : { file, line };

function cellsOf(text: string, delimiter: string, file: string | undefined, line: number): string[] {
  try {
    const inner = delimiter === "|" ? text.replace(/^\s*\|(.*)\|\s*$/, "$1") : text;
    const [cells = []] = parse(inner, { delimiter, relax_quotes: true });
    // A program may write 1 as 1.0.
    return cells.map((cell) =>
      cell
        .trim()
        .replace(/^"(.*)"$/, "$1")
        .replace(/^(\d+)\.0+(e\+?0+)?$/i, "$1"),
    );
  } catch (error) {
    if (!(error instanceof CsvError)) throw error;
    throw new LatchworkError("a quote is not closed", undefined, placeOf(file, line));
  }
}

export function splitRows(text: string, file: string | undefined): Rows {
  const lines = text
    .split(/\r\n?|\n/)
    .map((each, at) => ({ line: at + 1, text: each.replace(COMMENT, "") }))
    .filter((each) => each.text.trim() !== "");
  // A title may hold any punctuation, so the delimiter is the one on the most lines.
  const counts = DELIMITERS.map((mark) => lines.filter((each) => each.text.trim().includes(mark)).length);
  const most = Math.max(...counts);
  if (2 * most >= lines.length && most > 0) {
    const delimiter = DELIMITERS[counts.indexOf(most)];
    const rows = lines
      .filter((each) => !RULE.test(each.text))
      .map((each) => ({ ...each, cells: cellsOf(each.text, delimiter, file, each.line) }));
    return { rows: rows.filter(({ cells }) => cells.some(Boolean)), isDelimited: true };
  }
  const pieces = lines.length === 1 ? lines[0].text.split("/").map((piece) => ({ ...lines[0], text: piece })) : lines;
  const rows = pieces
    .map((each) => ({ ...each, cells: each.text.match(/^\s*[^:]+:|\S+/g)?.map((word) => word.trim()) ?? [] }))
    .filter(({ cells }) => cells.length > 0);
  return { rows, isDelimited: false };
}
