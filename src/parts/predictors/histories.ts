import type { Bit, UInt } from "../../dsl/bits.js";
import { checkChoice } from "../../dsl/caller.js";
import { concat, mux } from "../../dsl/combine.js";
import { instance } from "../../dsl/instance.js";
import { ram } from "../../dsl/memories.js";
import { defineModule, input, type ModuleOf, output } from "../../dsl/module.js";
import { register } from "../../dsl/registers.js";
import { unsigned } from "../../dsl/shape.js";
import { TaggedTable } from "./tagged-table.js";

/** The history with one more outcome in bit 0, and without its oldest. */
export const shiftIn = <W extends number>(history: UInt<W>, taken: Bit): UInt<W> =>
  concat(history, taken).truncate(history.width as W);

/**
 * The last `width` outcomes, the newest in bit 0 or, shifting right, in the top bit. It takes in `taken` while `shift` is high,
 * and resets to 0.
 */
export function HistoryRegister<W extends number>(
  width: W,
  direction: "left" | "right" = "left",
): ModuleOf<{ shift: Bit; taken: Bit }, { history: UInt<W> }> {
  checkChoice("a history's direction", direction, ["left", "right"]);
  return defineModule("HistoryRegister", { shift: input(1), taken: input(1), history: output(width) }, (io) => {
    const outcomes = register("outcomes", width, { reset: 0, enable: io.shift });
    outcomes.assign(
      direction === "left" ? shiftIn(outcomes, io.taken) : shiftIn(outcomes.reverse(), io.taken).reverse(),
    );
    io.history.assign(outcomes);
  });
}

export interface GlobalHistoryOptions {
  readonly shift: Bit;
  readonly taken: Bit;
  readonly direction?: "left" | "right";
}

/** Places a `HistoryRegister`. A history of no bits is `undefined`, which the index functions take too. */
export function globalHistory(
  name: string,
  width: number,
  { shift, taken, direction }: GlobalHistoryOptions,
): UInt | undefined {
  return width === 0 ? undefined : instance(name, HistoryRegister(width, direction), { shift, taken }).history;
}

export interface HistoryTableOptions {
  /** There are 2^tableBits histories. */
  readonly tableBits: number;
  readonly historyBits: number;
  /** Without tags, which is the default, a branch inherits whatever is in its entry. */
  readonly tagBits?: number;
  /** With tags, what a branch starts from. The default is 0. */
  readonly resetHistory?: number;
}

/** A history for each address. `pc` has `tableBits + tagBits` bits. */
export function HistoryTable({
  tableBits,
  historyBits,
  tagBits = 0,
  resetHistory = 0,
}: HistoryTableOptions): ModuleOf<{ pc: UInt; shift: Bit; taken: Bit }, { history: UInt }> {
  const ports = { pc: input(tableBits + tagBits), shift: input(1), taken: input(1), history: output(historyBits) };
  return defineModule("HistoryTable", ports, (io) => {
    const next = shiftIn(io.history, io.taken);
    if (tagBits === 0) {
      const histories = ram("histories", historyBits, { depth: 2 ** tableBits, initial: 0 });
      io.history.assign(histories.read(io.pc));
      histories.write(io.pc, next, { enable: io.shift });
    } else {
      const table = TaggedTable({ setBits: tableBits, tagBits, data: unsigned(historyBits) });
      const { hit, data } = instance("histories", table, { key: io.pc, write: io.shift, next });
      io.history.assign(mux(hit, data, resetHistory));
    }
  });
}
