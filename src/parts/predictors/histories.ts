import type { Bit, UInt } from "../../dsl/bits.js";
import { checkChoice, checkOptions } from "../../dsl/caller.js";
import { concat, mux } from "../../dsl/combine.js";
import { instance } from "../../dsl/instance.js";
import { ram } from "../../dsl/memories.js";
import { defineModule, input, type ModuleOf, output } from "../../dsl/module.js";
import { register } from "../../dsl/registers.js";
import { unsigned } from "../../dsl/shape.js";
import { checkSize } from "./sizes.js";
import { TaggedTable } from "./tagged-table.js";

/** The history with an outcome, or a wider step of a path, in its lowest bits. As many of the oldest drop out. */
export const shiftIn = <W extends number>(history: UInt<W>, newest: UInt): UInt<W> =>
  concat(history, newest).truncate(history.width as W);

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

/** What drives a global history. */
export interface GlobalHistoryOptions {
  /** While this is high, the clock edge takes in `taken`. */
  readonly shift: Bit;
  /** The outcome. */
  readonly taken: Bit;
  /** The newest outcome enters the lowest bit if it shifts left, which is the default, and else the highest. */
  readonly direction?: "left" | "right";
}

/** Places a `HistoryRegister`. A history of no bits is `undefined`, which the index functions take too. */
export function globalHistory(name: string, width: number, options: GlobalHistoryOptions): UInt | undefined {
  checkOptions(options, ["shift", "taken", "direction"]);
  const { shift, taken, direction } = options;
  return width === 0 ? undefined : instance(name, HistoryRegister(width, direction), { shift, taken }).history;
}

/** The size of a table with a history for each address. */
export interface HistoryTableOptions {
  /** The low bits of an address pick one of 2^indexBits histories. */
  readonly indexBits: number;
  /** The length of a history. A model takes up to 30. */
  readonly historyBits: number;
  /** The address bits above those that are compared. With 0, the default, a branch inherits whatever is in its entry. */
  readonly tagBits?: number;
  /** With tags, what a branch starts from when it takes an entry over. The default is 0. */
  readonly resetHistory?: number;
}

export const HISTORY_TABLE_OPTIONS: readonly (keyof HistoryTableOptions)[] = [
  "indexBits",
  "historyBits",
  "tagBits",
  "resetHistory",
];

/**
 * A history for each address, from 0 at power-up. `history` follows `pc`, which has `indexBits + tagBits` bits. While `shift` is
 * high, the clock edge takes `taken` into its lowest bit.
 */
export function HistoryTable(
  options: HistoryTableOptions,
): ModuleOf<{ pc: UInt; shift: Bit; taken: Bit }, { history: UInt }> {
  checkOptions(options, HISTORY_TABLE_OPTIONS);
  const { indexBits, historyBits, tagBits = 0, resetHistory = 0 } = options;
  checkSize("HistoryTable", "tagBits", tagBits, 0);
  const ports = { pc: input(indexBits + tagBits), shift: input(1), taken: input(1), history: output(historyBits) };
  return defineModule("HistoryTable", ports, (io) => {
    const next = shiftIn(io.history, io.taken);
    if (tagBits === 0) {
      const histories = ram("histories", historyBits, { depth: 2 ** indexBits, initial: 0 });
      io.history.assign(histories.read(io.pc));
      histories.write(io.pc, next, { enable: io.shift });
    } else {
      const table = TaggedTable({ setBits: indexBits, tagBits, data: unsigned(historyBits) });
      const { hit, data } = instance("histories", table, { key: io.pc, write: io.shift, next });
      io.history.assign(mux(hit, data, resetHistory));
    }
  });
}
