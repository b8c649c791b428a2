import { Cell, type CellKind } from "../../netlist/cells.js";
import type { Net } from "../../netlist/logic.js";
import type { CellUse, Recipe } from "./cell-use.js";

const bitsOn = (use: CellUse, pins: string): Net[] => Array.from(pins, (pin) => use.bit(pin));

/** One of our cells, whose inputs are the pins with these letters. */
const direct =
  (kind: CellKind, pins: string): Recipe =>
  (use) =>
    use.place(kind, bitsOn(use, pins), use.output("Y", 1));

/** One of our cells, with some gates in front of it. */
const compound =
  (kind: CellKind, pins: string, inputsOf: (use: CellUse, bits: Net[]) => Net[]): Recipe =>
  (use) =>
    use.place(kind, inputsOf(use, bitsOn(use, pins)), use.output("Y", 1));

const wideMux =
  (selects: string): Recipe =>
  (use) =>
    use.drive("Y", [
      use.gates.select(bitsOn(use, selects), bitsOn(use, "ABCDEFGHIJKLMNOP".slice(0, 2 ** selects.length))),
    ]);

/** Yosys's combinational gate cells. */
export const GATE_RECIPES: Readonly<Record<string, Recipe>> = {
  $_BUF_: direct(Cell.buf, "A"),
  $_NOT_: direct(Cell.not, "A"),
  $_AND_: direct(Cell.and, "AB"),
  $_NAND_: direct(Cell.nand, "AB"),
  $_OR_: direct(Cell.or, "AB"),
  $_NOR_: direct(Cell.nor, "AB"),
  $_XOR_: direct(Cell.xor, "AB"),
  $_XNOR_: direct(Cell.xnor, "AB"),
  $_MUX_: direct(Cell.mux, "SBA"),
  $_TBUF_: direct(Cell.triState, "EA"),
  $_ANDNOT_: compound(Cell.and, "AB", ({ gates }, [a, b]) => [a, gates.not(b)]),
  $_ORNOT_: compound(Cell.or, "AB", ({ gates }, [a, b]) => [a, gates.not(b)]),
  $_NMUX_: compound(Cell.not, "SBA", ({ gates }, [s, b, a]) => [gates.mux(s, b, a)]),
  $_AOI3_: compound(Cell.nor, "ABC", ({ gates }, [a, b, c]) => [gates.and(a, b), c]),
  $_OAI3_: compound(Cell.nand, "ABC", ({ gates }, [a, b, c]) => [gates.or(a, b), c]),
  $_AOI4_: compound(Cell.nor, "ABCD", ({ gates }, [a, b, c, d]) => [gates.and(a, b), gates.and(c, d)]),
  $_OAI4_: compound(Cell.nand, "ABCD", ({ gates }, [a, b, c, d]) => [gates.or(a, b), gates.or(c, d)]),
  $_MUX4_: wideMux("ST"),
  $_MUX8_: wideMux("STU"),
  $_MUX16_: wideMux("STUV"),
};
