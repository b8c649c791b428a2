import { LatchworkError, plural, quote } from "../../netlist/errors.js";
import { LIMITS } from "../../netlist/limits.js";
import { fileError } from "../file-errors.js";
import { streamText } from "../read-stream.js";
import { Declarations, type Variable } from "./declarations.js";
import { MOST_DECODED_BITS, startDecoder } from "./decoder.js";

/** A number if every bit is known. Otherwise text: `b` and every bit, `r` and a real, or `s` and a string. */
export type DumpValue = bigint | string;

/** A timestamp and the records under it. One timestamp may come in several pieces. */
export interface Moment {
  /** Femtoseconds. */
  readonly time: bigint;
  readonly line: number;
  readonly changes: { readonly variable: Variable; value: DumpValue }[];
}

const LONGEST_WORD = 2 * LIMITS.width.most;
const MOST_WORDS_IN_COMMAND = 1000;
const DECLARING = new Set(["$scope", "$upscope", "$var", "$timescale", "$enddefinitions"]);
const DUMP_MARKS = new Set(["$dumpvars", "$dumpall", "$dumpon", "$dumpoff", "$end"]);

function withUnknowns(value: bigint, mask: bigint, width: number): string {
  const [values, masks] = [value, mask].map((bits) => bits.toString(2).padStart(width, "0"));
  return `b${Array.from(values, (bit, index) => (masks[index] === "0" ? bit : bit === "1" ? "z" : "x")).join("")}`;
}

/** Streams a dump. Every record is either handed on or refused with its line. */
export class VcdReader {
  readonly declarations: Declarations = new Declarations();
  private line: number = 1;
  private inBody: boolean = false;
  /** The command that is waiting for its `$end`, or the value that is waiting for its code. */
  private command: { readonly name: string; readonly line: number; readonly words: string[] } | undefined;
  private pendingValue: string | undefined;
  private moments: Moment[] = [];
  private time: bigint = 0n;
  /** The records for the decoder, the changes that wait for it, and how many of those it has answered. */
  private records: string = "";
  private undecoded: Moment["changes"] = [];
  private decodedCount: number = 0;

  constructor(readonly file: string) {}

  /** Gives nothing until the header has been read, and then at least one batch. */
  async *batches(): AsyncGenerator<Moment[]> {
    const decode = await startDecoder((id, value, mask) => {
      const change = this.undecoded.at(this.decodedCount);
      if (change?.variable.index !== Number(id)) return;
      change.value = mask === 0n ? value : withUnknowns(value, mask, change.variable.width);
      this.decodedCount++;
    });
    const utf8 = new TextDecoder();
    let rest = "";
    try {
      for await (const chunk of streamText(this.file)) {
        rest = this.scan(rest + utf8.decode(chunk, { stream: true }));
        if (rest.length > LONGEST_WORD) throw this.error("too large: this word is longer than any value can be");
        if (this.inBody) yield this.takeMoments(decode);
      }
    } catch (error) {
      throw fileError(error, "read", this.file, this.line > 1 ? this.line : 0);
    }
    this.scan(`${rest} `);
    if (this.command) throw this.error(`the file ends inside ${this.command.name}`, this.command.line);
    if (this.pendingValue !== undefined)
      throw this.error(`the file ends inside the record ${quote(this.pendingValue)}`);
    if (!this.inBody) throw this.error("the file ends before $enddefinitions, so it is cut off or is not a VCD");
    yield this.takeMoments(decode);
  }

  private error(problem: string, line: number = this.line): LatchworkError {
    return new LatchworkError(problem, undefined, { file: this.file, line });
  }

  private takeMoments(decode: (records: string) => void): Moment[] {
    const { moments, undecoded } = this;
    decode(this.records);
    if (this.decodedCount !== undecoded.length)
      throw new Error(`vcd-stream gave back ${this.decodedCount} of ${undecoded.length} changes in ${this.file}`);
    [this.moments, this.records, this.undecoded, this.decodedCount] = [[], "", [], 0];
    return moments;
  }

  /** Takes each whole word, and returns what may be the start of another. */
  private scan(text: string): string {
    let start = 0;
    for (let at = 0; at < text.length; at++) {
      const code = text.charCodeAt(at);
      if (code > 32) continue;
      if (at > start) this.takeWord(text.slice(start, at));
      if (code === 13 && at + 1 === text.length) return "\r";
      if (code === 10 || (code === 13 && text[at + 1] !== "\n")) this.line++;
      start = at + 1;
    }
    return text.slice(start);
  }

  private takeWord(word: string): void {
    const { command, pendingValue } = this;
    if (command) return this.continueCommand(command, word);
    this.pendingValue = undefined;
    if (pendingValue !== undefined) this.addChange(pendingValue, word);
    else if (word.startsWith("$")) {
      if (this.inBody ? DECLARING.has(word) : DUMP_MARKS.has(word))
        throw this.error(`${word} cannot come ${this.inBody ? "after" : "before"} $enddefinitions`);
      if (!DUMP_MARKS.has(word)) this.command = { name: word, line: this.line, words: [] };
    } else if (!this.inBody) throw this.error(`expected a command such as $var, but found ${quote(word)}`);
    else if (word.startsWith("#")) this.setTime(word);
    else if ("bBrRsS".includes(word[0]) || word.length === 1)
      this.pendingValue = word.length === 1 && !"bBsS".includes(word) ? `b${word}` : word;
    else this.addChange(`b${word[0]}`, word.slice(1));
  }

  private continueCommand(command: NonNullable<typeof this.command>, word: string): void {
    const { name, words, line } = command;
    // A variable's code can be any word at all.
    if (word !== "$end" || (name === "$var" && words.length === 2)) {
      if (this.inBody && !/^\$(comment|attr\w+|vcdclose|date|version)$/.test(name))
        throw this.error(`cannot read the command ${quote(name)}`, line);
      if (DECLARING.has(name) && words.push(word) > MOST_WORDS_IN_COMMAND)
        throw this.error(`this ${name} has no $end`, line);
      return;
    }
    if (name === "$enddefinitions" && words.length > 0) throw this.error("this $enddefinitions has no $end", line);
    this.command = undefined;
    this.declarations.add(name, words, { file: this.file, line });
    this.inBody ||= name === "$enddefinitions";
  }

  private setTime(word: string): void {
    const digits = /^#(\d{1,30})(?:\.0*)?$/.exec(word)?.[1];
    if (digits === undefined) throw this.error(`${quote(word)} is not a time`);
    const time = BigInt(digits) * this.declarations.tick;
    if (time < this.time) throw this.error(`the time ${word} is earlier than the one before it`);
    this.time = time;
    this.moments.push({ time, line: this.line, changes: [] });
  }

  private addChange(record: string, code: string): void {
    const variable = this.declarations.variables.get(code);
    if (!variable) throw this.error(`no variable is declared with the code ${quote(code)}`);
    if (this.moments.length === 0) this.moments.push({ time: this.time, line: this.line, changes: [] });
    const kind = record[0].toLowerCase();
    const text = record.slice(1);
    const change = {
      variable,
      value: kind === "s" ? `s${text}` : kind === "r" ? this.real(text) : this.bits(text.toLowerCase(), variable),
    };
    this.moments[this.moments.length - 1].changes.push(change);
    if (change.value === "") this.undecoded.push(change);
  }

  private real(text: string): string {
    if (text !== "" && !Number.isNaN(Number(text))) return `r${Number(text)}`;
    if (/^[+-]?(nan|inf(inity)?)$/i.test(text)) return `r${text.toLowerCase()}`;
    throw this.error(`${quote(text)} is not a real number`);
  }

  /** The value, or nothing if it has gone to the decoder. */
  private bits(digits: string, { width, index }: Variable): DumpValue {
    if (digits === "" && width === 0) return 0n;
    if (!/^[01xzuwlh-]+$/.test(digits)) throw this.error(`${quote(digits)} is not a value`);
    const size = Math.max(width, 1);
    if (digits.length > size && /[^0]/.test(digits.slice(0, -size)))
      throw this.error(`${quote(digits)} does not fit a variable of ${plural(width, "bit")}`);
    const whole = digits[0] > "1" || digits[0] === "-" ? digits.padStart(size, digits[0]) : digits.slice(-size);
    if (whole.length <= MOST_DECODED_BITS && !/[uwlh-]/.test(whole)) {
      this.records += whole.length === 1 ? `${whole}${index}\n` : `b${whole} ${index}\n`;
      return "";
    }
    return /[^01]/.test(whole) ? `b${whole.padStart(size, "0")}` : BigInt(`0b${whole}`);
  }
}
