import { plural, quote } from "../../netlist/errors.js";
import { isHeading, type Layout, layoutOf, namesColumns, SEVEN_COLUMNS, splitFields, TWO_COLUMNS } from "./headings.js";
import { isLineEnd, LineDecoder, parseAddress, parseFlag } from "./line-decoder.js";
import { findRecordHeading } from "./record-heading.js";
import { FORMAT_FIELDS } from "./format-fields.js";
import type { RecordKind, TraceField } from "./records.js";

const MOST_HEADINGS = 20;
const NOT_HEX = 16;
const HEX_DIGITS = Uint8Array.from({ length: 256 }, (_, code) =>
  /[0-9a-f]/i.test(String.fromCharCode(code)) ? parseInt(String.fromCharCode(code), 16) : NOT_HEX,
);
const byteTable = (values: Readonly<Record<string, number>>): Int8Array =>
  Int8Array.from({ length: 256 }, (_, code) => values[String.fromCharCode(code).toLowerCase()] ?? -1);
const OUTCOMES = byteTable({ t: 1, n: 0, 1: 1, 0: 0 });
const SEPARATORS = byteTable({ " ": 1, "\t": 1, ",": 1, ";": 1 });

const FLAGS = ["taken", "conditional", "call", "return", "direct"];
const FORMS = new Map<Layout, string>([
  [TWO_COLUMNS, 'Each line is a hexadecimal address, then t or n (or 1 or 0), as in "302d28 t".'],
  [SEVEN_COLUMNS, `Each line is a hexadecimal address and target, then 1 or 0 for each of: ${FLAGS.join(", ")}.`],
]);

const afterPrefix = (bytes: Uint8Array, at: number): number =>
  bytes[at] === 48 && (bytes[at + 1] | 32) === 120 ? at + 2 : at;

/** The NC State and UC San Diego forms: an address and an outcome, or seven columns. The first branch or a heading settles which. */
export class ColumnDecoder extends LineDecoder {
  private layout: Layout | undefined;
  private readonly headings: string[] = [];

  get format(): string {
    return this.layout === SEVEN_COLUMNS ? "seven-column" : "two-column";
  }

  get fields(): readonly TraceField[] {
    return this.layout === SEVEN_COLUMNS ? FORMAT_FIELDS["seven-column"] : [];
  }

  protected plainLine(bytes: Uint8Array, start: number): number {
    const first = afterPrefix(bytes, start);
    let [at, high, low] = [first, 0, 0];
    for (let digit; (digit = HEX_DIGITS[bytes[at]]) !== NOT_HEX; at++) {
      high = (high << 4) | (low >>> 28);
      low = (low << 4) | digit;
    }
    if (at === first || at - first > 16 || SEPARATORS[bytes[at]] < 0) return -1;
    if (this.layout === TWO_COLUMNS) {
      const taken = OUTCOMES[bytes[at + 1]];
      if (taken < 0 || !isLineEnd(bytes[at + 2])) return -1;
      this.add(high, low, taken);
      if (this.kept) this.keep({ pc: low, taken: taken === 1 }, high);
      return at + 2;
    }
    if (this.kept) return -1;
    const target = afterPrefix(bytes, at + 1);
    for (at = target; HEX_DIGITS[bytes[at]] !== NOT_HEX;) at++;
    if (this.layout !== SEVEN_COLUMNS || at === target || at - target > 16) return -1;
    const end = at + 2 * FLAGS.length;
    for (let flag = at; flag < end; flag += 2)
      if (SEPARATORS[bytes[flag]] < 0 || OUTCOMES[bytes[flag + 1]] < 0) return -1;
    if (!isLineEnd(bytes[end])) return -1;
    if (OUTCOMES[bytes[at + 3]] === 1) this.add(high, low, OUTCOMES[bytes[at + 1]]);
    return end;
  }

  protected otherLine(text: string): void {
    const words = splitFields(text);
    if (words.length === 0) return;
    if (!this.layout && this.isAbove(text, words)) return void this.headings.push(text);
    if (!this.layout && findRecordHeading([...this.headings, text]) >= 0)
      throw this.error(
        "this table of records starts too far down to be recognised",
        "Keep what is above it under 4,000 bytes.",
      );
    const layout = (this.layout ??= layoutOf(this.headings, text));
    const fields = layout.separator === undefined ? words : splitFields(text, layout.separator);
    const refuse = (cause: string): never => {
      throw this.error(
        `${quote(text.trim())} ${cause}`,
        FORMS.get(layout) ?? "Each line has the columns that the heading names.",
      );
    };
    const address =
      parseAddress(fields[layout.address] ?? "") ??
      refuse(`does not ${layout.address === 0 ? "start with" : "have"} an address of up to 16 hexadecimal digits`);
    if (fields.length === 1) refuse("has no outcome");
    if (fields.length !== layout.fields) refuse(`has ${plural(fields.length, "field")}, not ${layout.fields}`);
    const taken = parseFlag(fields[layout.taken]) ?? refuse("has an outcome that is neither taken nor not taken");
    const flag = (field: string, name: string): number => parseFlag(field) ?? refuse(`has no 1 or 0 for "${name}"`);
    const hasJumps = layout === SEVEN_COLUMNS;
    const target = hasJumps ? (parseAddress(fields[1]) ?? refuse("has a target that is not an address")) : [0, 0];
    const [, , isCall, isReturn] = hasJumps ? FLAGS.map((name, at) => flag(fields[2 + at], name)) : [];
    const isConditional = layout.conditional < 0 || flag(fields[layout.conditional], "conditional") === 1;
    if (isConditional) this.add(...address, taken);
    if (!this.kept || !(isConditional || hasJumps)) return;
    const kind: RecordKind = isConditional ? "conditional" : isCall ? "call" : isReturn ? "return" : "jump";
    this.keep({ pc: address[1], kind, taken: taken === 1, target: target[1] }, address[0], target[0]);
  }

  /** Under a heading that names the columns, a branch may start with words too. */
  private isAbove(text: string, words: readonly string[]): boolean {
    if (this.headings.length >= MOST_HEADINGS) return false;
    return isHeading(words) && !(/\d/.test(text) && this.headings.some(namesColumns));
  }
}
