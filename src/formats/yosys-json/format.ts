/**
 * The version of the saved form. A reader accepts this one and every earlier one. Any change to what the writer makes
 * raises it, and adds a fixture: `test/formats/saved-form.test.ts` says how.
 */
export const FORMAT_VERSION = 1;

/** A net's number, or a constant. */
export type JsonBit = number | "0" | "1" | "x" | "z";

/** A number, a string of bits, or text. */
type JsonConstant = number | string;
export type JsonConstants = Record<string, JsonConstant | undefined>;

export interface JsonCell {
  readonly hide_name?: number;
  readonly type: string;
  readonly parameters?: JsonConstants;
  readonly attributes?: JsonConstants;
  readonly port_directions?: Record<string, string>;
  readonly connections: Record<string, readonly JsonBit[]>;
}

/** Yosys tells text from bits by a space after any text that looks like bits. */
export function textConstant(text: string): string {
  return /^[01xz]* *$/.test(text) ? `${text} ` : text;
}
