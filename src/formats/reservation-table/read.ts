import { LatchworkError, plural, quote, showHostValue } from "../../netlist/errors.js";
import { placeOf, type Row, splitRows } from "./rows.js";

/** Which segments of a pipeline a task uses at each step after it starts. */
export interface ReservationTable {
  /** How many steps a task takes. */
  readonly steps: number;
  /** The table's rows. */
  readonly segments: readonly {
    /** The default is `S1`, `S2` and so on. */
    readonly name: string;
    /** The steps at which it is in use, from 0 and rising. */
    readonly busy: readonly number[];
  }[];
}

export const MOST_STEPS = 256;
const MOST_SEGMENTS = 256;

/** The marks for a busy step and for a free one. Digits count only in a table with no crosses, so they can name rows. */
interface Marks {
  readonly busy: string;
  readonly free: string;
}

const CROSSES: Marks = { busy: "Xx*×✓✗", free: ".-_·–" };
const DIGITS: Marks = { busy: "1", free: `0${CROSSES.free}` };
const HOW = "Write X where a segment is busy and a dot where it is free, as in X..X/.XX.";

const isMadeOf = (text: string, characters: string): boolean => [...text].every((each) => characters.includes(each));

/** The numbers in a row such as `0 1 2` or `Stage t1 t2 t3`, with NaN for any other word. A row of marks has none. */
function numbersIn({ cells }: Row, marks: Marks): number[] {
  if (cells.slice(1).every((cell) => isMadeOf(cell, marks.busy + marks.free))) return [];
  return cells.filter(Boolean).map((cell) => Number(/^[\p{L} =+]*(\d+)$/u.exec(cell)?.[1]));
}

/** How many steps a heading numbers, or 0 if the row is not one. */
function stepsHeaded(row: Row, marks: Marks): number {
  const numbers = numbersIn(row, marks);
  const counts = (steps: readonly number[]): boolean =>
    steps[0] <= 1 && steps.every((step, at) => step === steps[0] + at);
  return [numbers, numbers.slice(1)].find(counts)?.length ?? 0;
}

/** Under a heading, a column with nothing at all in it is a margin and not a step. */
function withoutMargins(heading: Row, rows: readonly Row[]): Row[] {
  const isUsed = (_: string, column: number): boolean => [heading, ...rows].some(({ cells }) => cells[column]);
  return rows.map((row) => ({ ...row, cells: row.cells.filter(isUsed) }));
}

class TableReader {
  private readonly rows: readonly Row[];
  private readonly isDelimited: boolean;
  private readonly marks: Marks;
  private readonly heading: Row | undefined;
  /** The first row that starts with a name, and so says that they all do. */
  private readonly named: Row | undefined;

  constructor(
    text: string,
    private readonly file: string | undefined,
  ) {
    const { rows, isDelimited } = splitRows(text, file);
    const usesCrosses = (cell: string): boolean =>
      isMadeOf(cell, CROSSES.busy + CROSSES.free) && !isMadeOf(cell, CROSSES.free);
    const hasCrosses = rows.some(({ cells }) => cells.some(usesCrosses));
    const hasOnes = rows.some(({ cells }) => cells.some((cell) => /^[01.]*1[01.]*$/.test(cell)));
    this.marks = hasOnes && !hasCrosses ? DIGITS : CROSSES;
    this.isDelimited = isDelimited;
    // Only a title may stand above the heading.
    const firstBusy = rows.findIndex(({ cells }) => cells.some(usesCrosses));
    const above = rows.slice(0, hasCrosses ? firstBusy : 3);
    const headingAt = above.findIndex((row) => stepsHeaded(row, this.marks) > 0);
    if (headingAt < 0) for (const row of above) this.refuseMisnumbered(row);
    this.heading = rows[headingAt];
    this.rows = this.heading ? withoutMargins(this.heading, rows.slice(headingAt + 1)) : rows;
    this.named = this.rows.find(({ cells }) => cells.length > 1 && !this.isMarks(cells[0]));
  }

  read(): ReservationTable {
    const { rows, isDelimited, heading, marks } = this;
    if (rows.length > MOST_SEGMENTS) throw this.error(`the table has over ${plural(MOST_SEGMENTS, "row")}`);
    const names = rows.map((row, at) => this.nameOf(row, at));
    const grid = rows.map((row) => this.stepsOf(row));
    const numbered = heading && stepsHeaded(heading, marks);
    // A spreadsheet may drop the empty cells at the end of a row, or add some.
    const used = grid.map((cells) => cells.findLastIndex(Boolean) + 1);
    const steps = numbered ?? (isDelimited ? Math.max(0, ...used) : (used[0] ?? 0));
    if (steps > MOST_STEPS) throw this.error(`the table has over ${plural(MOST_STEPS, "step")}`);
    const uneven = used.findIndex((count) => (isDelimited ? count > steps : count !== steps));
    if (uneven >= 0)
      throw this.error(
        `has ${plural(used[uneven], "step")}, but ${heading ? "the heading" : "the first"} has ${steps}`,
        "Give every row the same number, with a dot for each free step.",
        rows[uneven],
      );
    const segments = grid.map((cells, at) => ({
      name: names[at],
      busy: cells.flatMap((cell, step) => (cell !== "" && marks.busy.includes(cell) ? [step] : [])),
    }));
    if (segments.every(({ busy }) => busy.length === 0)) throw this.error("the table has no busy step", HOW);
    if (!isDelimited && segments.every(({ busy }) => busy.length === steps)) this.refuseSpacesAsSteps();
    const repeated = names.findIndex((name, at) => names.indexOf(name) < at);
    if (repeated >= 0)
      throw this.error(
        `repeats the name ${quote(names[repeated])}`,
        "Put all of a segment's marks in one row.",
        rows[repeated],
      );
    return { steps, segments };
  }

  /** A heading that is out of order would otherwise be taken for a segment with strange marks. */
  private refuseMisnumbered(row: Row): void {
    const numbers = numbersIn(row, this.marks);
    const steps = Number.isNaN(numbers[0]) ? numbers.slice(1) : numbers;
    if (steps.length < 2 || steps.some(Number.isNaN)) return;
    // Among ones and zeros, a row that is mostly those is a segment with a slip in it.
    if (this.marks === DIGITS && steps.filter((step) => step > 1).length < 2 && new Set(steps).size < steps.length)
      return;
    const wrong = steps.findIndex((step, at) => step !== steps[0] + at);
    throw new LatchworkError(
      steps[0] > 1
        ? `the heading starts at step ${steps[0]}`
        : `the heading has step ${steps[wrong]} after step ${steps[wrong - 1]}`,
      "Number the steps in order from 0 or 1, with none left out.",
      placeOf(this.file, row.line),
    );
  }

  private isMarks(cell: string): boolean {
    return isMadeOf(cell, this.marks.busy + this.marks.free);
  }

  private nameOf(row: Row, at: number): string {
    if (!this.named) return `S${at + 1}`;
    const name = row.cells[0].replace(/\s*:$/, "");
    if (row.cells.length > 1 && !isMadeOf(name, this.marks.free)) return name;
    throw this.error(
      `needs a name and then its steps, since row ${this.rows.indexOf(this.named) + 1} starts with ${quote(this.named.cells[0])}`,
      "Name every row, or none. Start a comment with #.",
      row,
    );
  }

  private stepsOf(row: Row): readonly string[] {
    const cells = row.cells.slice(this.named ? 1 : 0);
    const steps = this.isDelimited ? cells : [...cells.join("")];
    const bad = steps.findIndex((cell) => [...cell].length > 1 || !this.isMarks(cell));
    if (bad >= 0) throw this.error(`has ${quote(steps[bad])} at step ${bad}`, `${HOW} Start a comment with #.`, row);

    return steps;
  }

  /** A table of crosses and spaces would otherwise lose its free steps without a word. */
  private refuseSpacesAsSteps(): void {
    const layoutOf = ({ text, cells }: Row): string =>
      this.named ? text.replace(cells[0], " ".repeat(cells[0].length)).trimEnd() : text.trimEnd();
    const spaced = this.rows.find((row) => /\S\s\s+\S/.test(layoutOf(row)) || layoutOf(row) !== layoutOf(this.rows[0]));
    if (spaced) throw this.error("seems to use spaces for its free steps", HOW, spaced);
  }

  private error(problem: string, cure?: string, row?: Row): LatchworkError {
    const { file, rows } = this;
    const place = placeOf(file, row?.line ?? 0);
    return new LatchworkError(row ? `row ${rows.indexOf(row) + 1} ${problem}` : problem, cure, place);
  }
}

/** Reads a table such as `X..X/.XX.`, or one with a row on each line. `file` is for error messages. */
export function parseReservationTable(text: string, file?: string): ReservationTable {
  if (typeof text !== "string") throw new LatchworkError(`a reservation table cannot be ${showHostValue(text)}`, HOW);
  return new TableReader(text, file).read();
}

/** Each segment's row as crosses and dots. */
export function rowsOfTable({ steps, segments }: ReservationTable): string[] {
  return segments.map(({ busy }) =>
    Array.from({ length: steps }, (_, step) => (busy.includes(step) ? "X" : ".")).join(""),
  );
}
