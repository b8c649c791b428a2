import { type CElementShape, Cell, CellFlag } from "../../netlist/cells.js";
import { UNKNOWN } from "../../netlist/logic.js";
import type { CellDetails } from "../../netlist/netlist.js";
import type { CellUse, Recipe } from "./cell-use.js";

/** In Verilog the delay is among the parameters; in JSON it is an attribute, and already in the site. */
function delayOf(use: CellUse): CellDetails {
  if (!use.has("RISE")) return {};
  const [riseMax, fallMax] = [use.number("RISE"), use.number("FALL", 0)];
  return {
    delay: { riseMax, fallMax, riseMin: use.number("RISE_MIN", riseMax), fallMin: use.number("FALL_MIN", fallMax) },
  };
}

/** What both writers say of a C-element's inputs, and its recipe reads back. */
export function cElementParameters({ both, rise, fall }: CElementShape): Record<string, number> {
  return { BOTH: both, RISE_ONLY: rise, FALL_ONLY: fall };
}

/** The cells that neither Verilog nor Yosys has, as we write them. */
export const OUR_RECIPES: Readonly<Record<string, Recipe>> = {
  latchwork_delay_line: (use) =>
    use.place(Cell.delayLine, use.input("a", 1), use.output("y", 1), { details: delayOf(use) }),
  latchwork_mutex: (use) => use.place(Cell.mutex, use.input("a", 2), use.output("y", 2), { details: delayOf(use) }),
  latchwork_c_element: (use) => {
    const cElement = {
      both: use.number("BOTH", 2),
      rise: use.number("RISE_ONLY", 0),
      fall: use.number("FALL_ONLY", 0),
    };
    const inputs = [
      use.bit("clear"),
      use.bit("preset"),
      ...use.input("a", cElement.both + cElement.rise + cElement.fall),
    ];
    const initial = Math.min(UNKNOWN, use.bits("INITIAL", 1, UNKNOWN)[0]);
    use.place(Cell.cElement, inputs, use.output("y", 1), { initial, details: { cElement, ...delayOf(use) } });
  },
  latchwork_assertion: (use) => {
    const message = use.text("MESSAGE") ?? use.site.details?.message;
    const flags = use.number("FALLING", 0) === 0 ? 0 : CellFlag.invertedClock;
    use.place(Cell.assertion, [use.bit("clock"), use.bit("condition")], [], { flags, details: { message } });
  },
};
