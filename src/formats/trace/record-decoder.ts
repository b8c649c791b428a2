import { plural, quote } from "../../netlist/errors.js";
import type { DecoderOptions } from "./decoder.js";
import { isHeading, separatorOf, splitFields } from "./headings.js";
import { LineDecoder, parseAddress, parseFlag } from "./line-decoder.js";
import { namesIn } from "./record-heading.js";
import { ABSENT, BASIC_COLUMNS, type Column, FIELD_COLUMNS } from "./record-table.js";
import {
  type Condition,
  CONDITION_CODES,
  contradictionIn,
  isTransfer,
  RECORD_KINDS,
  type RecordKind,
  REGISTER_BITS,
  type TraceField,
} from "./records.js";

const COLUMNS = new Set([...BASIC_COLUMNS, ...Object.values(FIELD_COLUMNS).flat()]);

/** How one column's text is read, and what it should have been. */
type Form<T> = readonly [parse: (text: string) => T | undefined, expected: string];

function wordOf<Word extends string>(words: readonly Word[]): Form<Word> {
  const known = new Map<string, Word>(words.map((word) => [word, word]));
  return [(text) => known.get(text) ?? known.get(text.toLowerCase()), `one of: ${words.join(", ")}`];
}

const countBelow = (limit: number): Form<number> => [
  (text) => (/^\d+(\.0+)?$/.test(text) && Number(text) < limit ? Number(text) : undefined),
  `a whole number below ${limit}`,
];

function parseValue(text: string): number | undefined {
  if (/^[-+]?\d{1,15}(\.0+)?$/.test(text)) return Number(text) >>> 0;
  return /^(-?\d{1,20}|0x[0-9a-f]{1,16})$/i.test(text) ? Number(BigInt.asUintN(32, BigInt(text))) : undefined;
}

const ADDRESS: Form<[number, number]> = [parseAddress, "an address of up to 16 hexadecimal digits"];
const OUTCOME: Form<number> = [parseFlag, "t or n"];
const VALUE: Form<number> = [parseValue, "a whole number, in decimal or after 0x"];
const KIND: Form<RecordKind> = wordOf(RECORD_KINDS);
const CONDITION = wordOf(Object.keys(CONDITION_CODES) as Condition[]);
const [REGISTER, COUNT] = [countBelow(2 ** REGISTER_BITS), countBelow(2 ** 32)];

/** Our own format: a heading that names the columns, then a record on each line. */
export class RecordDecoder extends LineDecoder {
  readonly format: string = "records";
  override fields: readonly TraceField[] = [];
  private heading: { readonly text: string; readonly separator?: string; readonly length: number } | undefined;
  private readonly places: Map<Column, number> = new Map();
  private cells: readonly string[] = [];

  /** `titlesLeft` lines stand above the heading, as `findRecordHeading` counts them. */
  constructor(
    options: DecoderOptions,
    private titlesLeft: number,
  ) {
    super(options);
  }

  protected plainLine(): number {
    return -1;
  }

  protected otherLine(text: string): void {
    const { heading } = this;
    if (!heading) return this.readTitleOrHeading(text);
    // Traces that were joined end to end repeat their heading.
    if (text === heading.text) return;
    this.cells = splitFields(text, heading.separator);
    if (this.cells.every((cell) => cell === "")) return;
    if (this.cells.length !== heading.length) this.cells = splitFields(text);
    if (this.cells.length !== heading.length)
      throw this.error(
        `${quote(text.trim())} has ${plural(this.cells.length, "field")}, not ${heading.length}`,
        `Each line has the columns that the heading names, with ${ABSENT} for what it lacks.`,
      );
    this.readRecord();
  }

  private readTitleOrHeading(text: string): void {
    const words = splitFields(text);
    if (words.length === 0) return;
    if (this.titlesLeft-- === 0) this.readHeading(text);
    else if (!isHeading(words))
      throw this.error(`${quote(text.trim())} stands above the heading`, "Name the columns before the first record.");
  }

  private readHeading(text: string): void {
    const names = namesIn(text);
    for (const column of COLUMNS) {
      const place = names.indexOf(column.toLowerCase());
      if (place !== names.lastIndexOf(column.toLowerCase()))
        throw this.error(`the heading names "${column}" twice`, "Name each column once.");
      if (place >= 0) this.places.set(column, place);
    }
    for (const group of [BASIC_COLUMNS, ...Object.values(FIELD_COLUMNS)]) {
      const [named, missing] = [true, false].map((isNamed) => group.find((each) => this.places.has(each) === isNamed));
      if (named && missing)
        throw this.error(
          `the heading names "${named}" but not "${missing}"`,
          `These go together: ${group.join(", ")}.`,
        );
    }
    const isWhole = (field: TraceField): boolean => FIELD_COLUMNS[field].every((column) => this.places.has(column));
    this.fields = (Object.keys(FIELD_COLUMNS) as TraceField[]).filter(isWhole);
    this.heading = { text, separator: separatorOf(text), length: names.length };
  }

  /** Nothing if the trace has no such column, or if the line leaves it out and `neededBy` is false. */
  private read<T>(column: Column, [parse, expected]: Form<T>, neededBy: string | false = false): T | undefined {
    const place = this.places.get(column);
    if (place === undefined) return undefined;
    const text = this.cells[place];
    if (text === "" || text === ABSENT) {
      if (neededBy === false) return undefined;
      throw this.error(`this line has no ${column}, which ${neededBy} needs`, `Give ${expected}.`);
    }
    const value = parse(text);
    if (value !== undefined) return value;
    throw this.error(`the ${column} cannot be ${quote(text)}`, `Give ${expected}.`);
  }

  private readRecord(): void {
    const [high, pc] = this.read("pc", ADDRESS, "every record")!;
    const kind = this.read("kind", KIND, "every record")!;
    const outcome = this.read("taken", OUTCOME, kind === "conditional" && "a conditional branch");
    const taken = kind === "conditional" ? outcome === 1 : isTransfer(kind);
    const test = (kind === "conditional" && "a conditional branch") || (kind === "compare" && "a compare");
    const target = this.read("target", ADDRESS, taken && "a taken transfer");
    if (!target && kind === "conditional" && this.fields.includes("untakenTargets"))
      this.fields = this.fields.filter((field) => field !== "untakenTargets");
    const [registerA, registerB] = [this.read("registerA", REGISTER), this.read("registerB", REGISTER)];
    const destination = this.read("destination", REGISTER);
    const instructions = this.read("instructions", COUNT, "every record");
    const condition = this.read("condition", CONDITION, test);
    const valueA = this.read("valueA", VALUE, registerA !== undefined && "its registerA");
    const valueB = this.read("valueB", VALUE, registerB !== undefined && "its registerB");
    const result = this.read("result", VALUE, destination !== undefined && "its destination");
    const record = {
      pc,
      kind,
      taken: outcome === undefined ? taken : outcome === 1,
      target: target?.[1],
      instructions,
      condition,
      registerA,
      registerB,
      valueA,
      valueB,
      destination,
      result,
    };
    const contradiction = contradictionIn(record);
    if (contradiction) throw this.error(...contradiction);
    if (instructions !== undefined) this.instructions = (this.instructions ?? 0) + instructions;
    if (kind === "conditional") this.add(high, pc, Number(taken));
    if (this.kept) this.keep(record, high, target?.[0]);
  }
}
