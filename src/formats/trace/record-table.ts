import { isTransfer, type TraceField, type TraceRecord } from "./records.js";

export type Column = Exclude<keyof TraceRecord, "constant">;

export const BASIC_COLUMNS: readonly Column[] = ["pc", "kind", "taken"];

/** The columns that make each field. */
export const FIELD_COLUMNS: Readonly<Record<TraceField, readonly Column[]>> = {
  jumps: [],
  targets: ["target"],
  untakenTargets: ["target"],
  counts: ["instructions"],
  conditions: ["condition"],
  operands: ["registerA", "registerB", "valueA", "valueB"],
  writes: ["destination", "result"],
};

export const ABSENT = "-";

const isTest = ({ kind }: TraceRecord): boolean => kind === "conditional" || kind === "compare";

const WRITERS: Readonly<Record<Column, (record: TraceRecord) => string | number | undefined>> = {
  pc: ({ pc }) => pc.toString(16),
  kind: ({ kind }) => kind,
  taken: ({ kind, taken }) => (isTransfer(kind) ? "nt"[Number(taken)] : undefined),
  target: ({ kind, target }) => (isTransfer(kind) ? target.toString(16) : undefined),
  instructions: ({ instructions }) => instructions,
  condition: ({ condition }) => condition,
  registerA: ({ registerA }) => registerA,
  registerB: ({ registerB }) => registerB,
  valueA: (record) => (isTest(record) ? record.valueA | 0 : undefined),
  valueB: (record) => (isTest(record) ? record.valueB | 0 : undefined),
  destination: ({ destination }) => destination,
  result: ({ destination, result }) => (destination === undefined ? undefined : result | 0),
};

/** Writes our own format: a heading that names the columns, then a line for each record. Addresses count bytes. */
export class RecordTableWriter {
  private readonly columns: readonly Column[];
  private readonly hasUntakenTargets: boolean;

  constructor(fields: readonly TraceField[]) {
    this.hasUntakenTargets = fields.includes("untakenTargets");
    const wanted = Object.entries(FIELD_COLUMNS).filter(([field]) => fields.includes(field as TraceField));
    this.columns = [...new Set([...BASIC_COLUMNS, ...wanted.flatMap(([, columns]) => columns)])];
  }

  get heading(): string {
    return `${this.columns.join("\t")}\n`;
  }

  line(record: TraceRecord): string {
    const isKnown = (column: Column): boolean => column !== "target" || record.taken || this.hasUntakenTargets;
    const cells = this.columns.map((column) => (isKnown(column) ? WRITERS[column](record) : undefined) ?? ABSENT);
    return `${cells.join("\t")}\n`;
  }
}
