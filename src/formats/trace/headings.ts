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

export function splitFields(text: string, separator?: string): string[] {
  if (separator === undefined)
    return text
      .replace(/\bnot taken\b/i, "n")
      .split(/[\s,;|"']+/)
      .filter(Boolean);
  const outsideQuotes = new RegExp(`[${separator}](?=(?:[^"]*"[^"]*")*[^"]*$)`);
  return text.split(outsideQuotes).map((field) => field.replaceAll('"', "").trim());
}

/** A title or a heading starts with a word and shows no address or outcome, so a damaged first branch is not taken for one. */
export function isHeading(fields: readonly string[]): boolean {
  if (fields.some((field) => /^(0x[0-9a-f]|[0-9a-f]*\d[0-9a-f]*$)/i.test(field) && field.length > 4)) return false;
  return /\p{L}{2}/u.test(fields[0]) && parseAddress(fields[0]) === undefined && !/^[tn01]$/i.test(fields[1] ?? "");
}

/** The layout of a table whose heading names the address and the outcome, unless it is one of the two usual ones. */
export function layoutFrom(heading: string): Layout | undefined {
  const separator = /[,;\t|]/.exec(heading)?.[0];
  const names = splitFields(heading, separator).map((name) => name.toLowerCase().replace(/\(.*|[^a-z]/g, ""));
  const [address, taken, conditional] = NAMES.map((pattern) => names.findIndex((name) => pattern.test(name)));
  const isUsual = [TWO_COLUMNS, SEVEN_COLUMNS].some(
    (usual) => usual.fields === names.length && usual.address === address && usual.taken === taken,
  );
  if (address < 0 || taken < 0 || isUsual || (separator === undefined && names.length > 2)) return undefined;
  return { fields: names.length, address, taken, conditional, separator };
}
