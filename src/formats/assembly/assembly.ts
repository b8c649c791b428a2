import { LatchworkError, type SourceLocation } from "../../netlist/errors.js";
import { closestName } from "../../netlist/spelling.js";
import { linesOf } from "../read-file.js";
import {
  DATA_DIRECTIVES,
  type DataItem,
  type DataLayout,
  DataSection,
  expectOperands,
  fitting,
} from "./data-section.js";
import { ErrorList } from "./error-list.js";
import { expressionOf, Symbols } from "./symbols.js";
import {
  type Name,
  type Operand,
  parseStatement,
  type Piece,
  splitLine,
  type Statement,
  type Syntax,
} from "./syntax.js";

/** What the shared assembler must know of a processor. */
export interface Dialect extends DataLayout, Syntax {
  /** Its instructions, and its own directives with their dots, in capitals. */
  readonly mnemonics: readonly string[];
  /** The names of registers, which a label cannot have. */
  readonly registers: RegExp;
}

/** A line of code. An empty place between semicolons has no statement, and the last line may be only labels. */
export interface CodeLine {
  /** Where the line starts. */
  readonly at: SourceLocation;
  /** The labels that name its address, with those on the lines just above. */
  readonly labels: readonly string[];
  /** One for each place between semicolons. */
  readonly statements: readonly (Statement | undefined)[];
}

const SECTION_DIRECTIVES = [".TEXT", ".DATA", ".EQU"];

/**
 * What all assemblers share: labels, expressions, data and errors. A processor's own assembler turns `lines` into
 * words, calls `place` for each label, and ends with `finish`.
 */
export class Assembly {
  /** The lines of the code section, in order. Data and constants have been taken out. */
  readonly lines: CodeLine[] = [];
  /** @internal */ private readonly dialect: Dialect;
  /** @internal */ private readonly symbols: Symbols;
  /** @internal */ private readonly data: DataSection;
  /** @internal */ private readonly errors: ErrorList = new ErrorList();
  /** @internal */ private readonly labels: Map<string, number> = new Map();

  /** @internal */
  constructor(
    text: string,
    /** The name that errors give to the text. */
    readonly file: string,
    dialect: Dialect,
  ) {
    this.dialect = dialect;
    this.symbols = new Symbols(dialect.registers);
    this.data = new DataSection(dialect, this.symbols);
    const parsed: CodeLine[] = [];
    const names = new Map<string, Name>();
    for (const [each, line] of linesOf(text.replace(/^\ufeff/, "").replace(/\r\n?/g, "\n"))) {
      this.errors.texts[line] = each;
      if (!this.errors.isFull && /\S/.test(each))
        this.attempt(() => parsed.push(this.readLine({ text: each, at: { file, line, column: 1 } }, names)));
    }
    // Sizes of data may use constants from further down, so sections are filled once all are declared.
    this.fillSections(parsed, names);
  }

  /** Runs one piece of work. Its error, if any, is kept for `finish`, so that a run can list them all. */
  attempt<T>(work: () => T): T | undefined {
    try {
      return work();
    } catch (error) {
      if (!(error instanceof LatchworkError)) throw error;
      this.errors.add(error);
      return undefined;
    }
  }

  /** Refuses a statement without this many operands. */
  expect(statement: Statement, count: number, usage: string): void {
    expectOperands(statement, count, count, usage);
  }

  /** An operand's number, which must fit `bits` bits as signed or unsigned. `unplaced` stands in for labels without a place. */
  value(operand: Operand, bits: number, unplaced?: (label: string) => bigint): bigint {
    return fitting(this.symbols.evaluate(expressionOf(operand), unplaced), bits, operand.at);
  }

  /** The labels of code, as yet without a place, whose addresses the data holds. */
  labelsInData(): string[] {
    const found: string[] = [];
    for (const { value } of this.data.runs)
      if (typeof value !== "bigint")
        this.attempt(() => this.symbols.evaluate(expressionOf(value), (label) => BigInt(found.push(label))));
    return found;
  }

  /** Whether this is a label of data. */
  isData(name: string | undefined): boolean {
    return this.data.has(name);
  }

  /** Gives a label of code its address. It may be called again, if the label moves. */
  place(label: string, address: number): void {
    this.symbols.place(label, address);
    this.labels.set(label, address);
  }

  /** Throws the errors so far as one, if there are any. */
  stopOnErrors(): void {
    this.errors.throwIfAny();
  }

  /** Throws any errors, or gives the parts of a `Program` that do not depend on the processor. */
  finish(): {
    /** The name of the text. */
    file: string;
    /** The labels of code, as they were last placed. */
    labels: ReadonlyMap<string, number>;
    /** The first bytes of the data memory. */
    data: Uint8Array;
    /** What each label of data names. */
    dataItems: readonly DataItem[];
  } {
    const data = this.data.image();
    for (const run of this.data.runs) this.attempt(() => this.data.store(run, data));
    this.stopOnErrors();
    return { file: this.file, labels: this.labels, data, dataItems: this.data.items() };
  }

  /** @internal */
  private readLine(line: Piece, names: Map<string, Name>): CodeLine {
    const { labels, pieces } = splitLine(line, this.dialect);
    const declared = labels.filter((label) =>
      this.attempt(() => (this.symbols.declare(label), names.set(label.name, label))),
    );
    const read = (): CodeLine["statements"] => {
      const statements = pieces.map((piece, index) => this.readStatement(piece, index > 0));
      const directive = statements.find((each) => each?.mnemonic.startsWith("."));
      if (directive && (directive.prefix || statements.filter(Boolean).length > 1))
        throw new LatchworkError("a directive must be alone on its line", undefined, directive.at);
      if (directive?.targets.length)
        throw new LatchworkError("a directive has no destination", undefined, directive.targets[0].at);
      if (directive?.mnemonic === ".EQU") this.declareConstant(directive);
      return directive ? [directive] : statements.slice(0, statements.findLastIndex(Boolean) + 1);
    };
    // A line that cannot be read still takes its place, so that its neighbours get no errors from its absence.
    return { at: line.at, labels: declared.map(({ name }) => name), statements: this.attempt(read) ?? [undefined] };
  }

  /** @internal The mnemonic is checked first, since a line that is no instruction at all needs no more said. */
  private readStatement(piece: Piece, followsSemicolon: boolean): Statement | undefined {
    const { prefix, mnemonics } = this.dialect;
    const known = [...mnemonics, ...SECTION_DIRECTIVES, ...DATA_DIRECTIVES];
    const rest = prefix ? piece.text.trimStart().replace(prefix, "").trimStart() : piece.text.trimStart();
    const word = /^[\p{L}\p{N}_.$]+/u.exec(rest)?.[0];
    if (word === undefined || known.includes(word.toUpperCase())) return parseStatement(piece, this.dialect);
    const isDirective = word.startsWith(".");
    const isLabel = !isDirective && known.includes(rest.slice(word.length).trim().split(/\s/)[0].toUpperCase());
    const ofItsKind = known.filter((name) => name.startsWith(".") === isDirective);
    const closest = isLabel ? undefined : closestName(word, ofItsKind);
    const guess = closest?.startsWith(".") ? closest.toLowerCase() : closest;
    throw new LatchworkError(
      `unknown ${isDirective ? "directive" : "instruction"} "${word}"`,
      [
        ...(guess ? [`Did you mean ${guess}?`] : []),
        ...(followsSemicolon ? ["A semicolon separates instructions; a comment starts with //."] : []),
        ...(!followsSemicolon && !guess && !isDirective ? ["If it is a label, put a colon after it."] : []),
      ].join(" "),
      { ...piece.at, column: piece.at.column! + piece.text.length - rest.length },
    );
  }

  /** @internal */
  private declareConstant(statement: Statement): void {
    expectOperands(statement, 2, 2, ".equ NAME, VALUE");
    const [{ name, text, at }, value] = statement.operands;
    if (name !== text) throw new LatchworkError(`a name is needed here, not ${text}`, undefined, at);
    this.symbols.declare({ name, at }, expressionOf(value));
  }

  /** @internal */
  private fillSections(parsed: readonly CodeLine[], names: ReadonlyMap<string, Name>): void {
    let inData = false;
    let waiting: string[] = [];
    for (const { at, labels, statements } of parsed) {
      if (inData) for (const label of labels) this.data.label(label);
      else waiting.push(...labels);
      const statement = statements.find(Boolean);
      if (!statement && statements.length > 0 && !inData)
        this.lines.push({ at, labels: waiting.splice(0), statements });
      if (!statement || statement.mnemonic === ".EQU") continue;
      const { mnemonic } = statement;
      const isData = DATA_DIRECTIVES.includes(mnemonic);
      this.attempt(() => {
        if (SECTION_DIRECTIVES.includes(mnemonic)) {
          inData = mnemonic === ".DATA";
          expectOperands(statement, 0, 0, mnemonic.toLowerCase());
        } else if (isData && inData) this.data.add(statement);
        else if (isData)
          throw new LatchworkError("data cannot go among the instructions", "Put .data before it.", statement.at);
        else if (inData && !mnemonic.startsWith("."))
          throw new LatchworkError("an instruction cannot go among the data", "Put .text before it.", statement.at);
        else {
          this.lines.push({ at, labels: waiting, statements });
          waiting = [];
        }
      });
    }
    this.data.placeLabels();
    if (waiting.length > 0) this.lines.push({ at: names.get(waiting[0])!.at, labels: waiting, statements: [] });
    if (
      this.errors.isEmpty &&
      !this.lines.some(({ statements }) => statements.some((each) => each?.mnemonic[0] !== "."))
    )
      this.errors.add(new LatchworkError("this program has no instructions", undefined, { file: this.file, line: 0 }));
  }
}
