import { parseAddress } from "./line-decoder.js";

/** Which field holds what. */
export interface Layout {
  readonly fields: number;
  readonly address: number;
  readonly taken: number;
  /** -1 where every line is a conditional branch. */
  readonly conditional: number;
  /** Where a heading names other columns too, a field may be empty or hold spaces, so only this separates them. */
  readonly separator?: string;
}

export const TWO_COLUMNS: Layout = { fields: 2, address: 0, taken: 1, conditional: -1 };
export const SEVEN_COLUMNS: Layout = { fields: 7, address: 0, taken: 2, conditional: 3 };

const NAMES = [/^(branch)?(pc|ip|addr|address)$/, /^(is)?(taken|outcome|direction)$/, /^(is)?cond(itional)?$/];

export const separatorOf = (heading: string): string | undefined => /[,;\t|]/.exec(heading)?.[0];

export function splitFields(text: string, separator?: string): string[] {
  if (separator === undefined)
    return text
      .replace(/\bnot taken\b/i, "n")
      .split(/[\s,;|"']+/)
      .filter(Boolean);
  if (!text.includes('"')) return text.split(separator).map((field) => field.trim());
  const outsideQuotes = new RegExp(`[${separator}](?=(?:[^"]*"[^"]*")*[^"]*$)`);
  return text.split(outsideQuotes).map((field) => field.replaceAll('"', "").trim());
}

const isWord = (field: string = ""): boolean => /\p{L}{2}/u.test(field) && parseAddress(field) === undefined;

/** A title or a heading starts with words, or with one and no sign of a branch, so a damaged first branch is not taken for one. */
export function isHeading(fields: readonly string[]): boolean {
  if (!isWord(fields[0]) || /^[tn01]$/i.test(fields[1] ?? "")) return false;
  const isNumber = (field: string): boolean => /^(0x[0-9a-f]|[0-9a-f]*\d[0-9a-f]*$)/i.test(field) && field.length > 4;
  return (isWord(fields[1]) && fields.length > 2) || !fields.some(isNumber);
}

/** The layout that a heading gives, if it names the address and the outcome, and has as many columns as the first branch. */
function namedLayout(heading: string, firstLine: string): Layout | undefined {
  const separator = separatorOf(heading);
  const names = splitFields(heading, separator).map((name) => name.toLowerCase().replace(/\(.*|[^a-z]/g, ""));
  const [address, taken, conditional] = NAMES.map((pattern) => names.findIndex((name) => pattern.test(name)));
  if (address < 0 || taken < 0 || splitFields(firstLine, separator).length !== names.length) return undefined;
  const usual = [TWO_COLUMNS, SEVEN_COLUMNS].find(
    (each) =>
      each.fields === names.length &&
      each.address === address &&
      each.taken === taken &&
      [each.conditional, -1].includes(conditional),
  );
  return usual ?? { fields: names.length, address, taken, conditional, separator };
}

/** The layout of a trace, from its first branch and the lines above it. */
export function layoutOf(headings: readonly string[], firstLine: string): Layout {
  const named = headings.map((heading) => namedLayout(heading, firstLine)).findLast(Boolean);
  return named ?? (splitFields(firstLine).length > 4 ? SEVEN_COLUMNS : TWO_COLUMNS);
}

/** Whether a line names both columns, which a branch under such a heading never does. */
export const namesColumns = (heading: string): boolean => namedLayout(heading, heading) !== undefined;
