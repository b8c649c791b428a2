import { LatchworkError, showHostValue } from "../../netlist/errors.js";
import { bitsToInteger } from "../../netlist/integers.js";
import { HIGH, type Logic } from "../../netlist/logic.js";
import { signalPath } from "../../netlist/names.js";
import type { Netlist, Signal } from "../../netlist/netlist.js";
import { suggestNames } from "../../netlist/spelling.js";

/** A row of a waveform that shows a signal's value in words, such as the instruction at an address. */
export interface VcdText {
  /** The signal's hierarchical name. */
  readonly signal: string;
  /** The words for a value. It is not called while any bit is X or Z: the row then shows `x`. */
  readonly text: (value: bigint) => string;
}

/** A string has no spaces in a dump, so those and anything unusual become the octal escapes that GTKWave reads. */
function escaped(text: string): string {
  const bytes = [...Buffer.from(text || " ")];
  return bytes
    .map((byte) =>
      byte > 32 && byte < 127 && byte !== 92 ? String.fromCharCode(byte) : `\\${byte.toString(8).padStart(3, "0")}`,
    )
    .join("");
}

export function signalsOfTexts(netlist: Netlist, texts: Readonly<Record<string, VcdText>>): Signal[] {
  const entries = Object.entries(texts);
  const byPath = new Map(
    entries.length === 0 ? [] : netlist.signals.map((signal) => [signalPath(netlist, signal), signal]),
  );
  return entries.map(([name, row]) => {
    if (typeof row?.text !== "function" || typeof row.signal !== "string")
      throw new LatchworkError(
        `the text "${name}" cannot be ${showHostValue(row)}`,
        "Give { signal, text: (value) => string }.",
      );
    if (byPath.has(row.signal)) return byPath.get(row.signal)!;
    throw new LatchworkError(
      `${netlist.name} has no signal "${row.signal}"`,
      suggestNames(row.signal, byPath.keys(), "signals"),
    );
  });
}

/** The string variables of a dump. */
export class TextChanges {
  private readonly rows: { signal: Signal; text: VcdText["text"]; code: string; bits: Logic[]; shown?: string }[];

  constructor(texts: readonly VcdText[], signals: readonly Signal[], codes: readonly string[]) {
    this.rows = texts.map(({ text }, row) => ({ signal: signals[row], text, code: codes[row], bits: [] }));
  }

  /** Writes the rows whose text is new. */
  write(out: { text(text: string): void }, values: Uint8Array): void {
    for (const row of this.rows) {
      const { nets, signed } = row.signal;
      if (nets.every((net, bit) => values[net] === row.bits[bit])) continue;
      row.bits = nets.map((net) => values[net]);
      const text = row.bits.every((bit) => bit <= HIGH) ? String(row.text(bitsToInteger(row.bits, signed))) : "x";
      if (text !== row.shown) out.text(`s${escaped(text)} ${row.code}\n`);
      row.shown = text;
    }
  }
}
