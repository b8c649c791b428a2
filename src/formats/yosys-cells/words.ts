import { add, barrelShift, extend, lessThan, multiply, negate, subtract } from "../../netlist/arithmetic.js";
import { Cell, type CellKind } from "../../netlist/cells.js";
import type { Gates } from "../../netlist/gates.js";
import { checkLimit } from "../../netlist/limits.js";
import { HIGH, LOW, type Net } from "../../netlist/logic.js";
import type { CellUse, Recipe } from "./cell-use.js";

type Word = readonly Net[];

const isSigned = (use: CellUse, pins: string): boolean =>
  [...pins].every((pin) => use.number(`${pin}_SIGNED`, 0) !== 0);

/** Operands that are brought to the width of the result. */
const arithmetic =
  (pins: string, operation: (gates: Gates, a: Word, b: Word, use: CellUse) => Word): Recipe =>
  (use) => {
    const [a, b] = Array.from(pins, (pin) => extend(use.input(pin), use.output("Y").length, isSigned(use, pins)));
    use.drive("Y", operation(use.gates, a, b, use));
  };

const bitwise = (kind: CellKind): Recipe =>
  arithmetic("AB", (gates, a, b) => a.map((net, bit) => gates.gate(kind, [net, b[bit]])));

function driveBit(use: CellUse, bit: Net): void {
  use.drive("Y", extend([bit], use.output("Y").length, false));
}

/** Operands that are brought to the wider of their own widths, and a one-bit result. */
const comparison =
  (operation: (gates: Gates, a: Word, b: Word, signed: boolean) => Net): Recipe =>
  (use) => {
    const width = Math.max(use.input("A").length, use.input("B").length);
    const signed = isSigned(use, "AB");
    driveBit(
      use,
      operation(use.gates, extend(use.input("A"), width, signed), extend(use.input("B"), width, signed), signed),
    );
  };

/** One gate with many inputs, which is also how we write our own. */
const reduction =
  (kind: CellKind): Recipe =>
  (use) => {
    const [first, ...rest] = use.output("Y");
    use.place(kind, use.input("A"), [first]);
    for (const net of rest) use.builder.connect(net, LOW, use.site.source);
  };

const logical =
  (kind: CellKind): Recipe =>
  (use) =>
    driveBit(
      use,
      use.gates.gate(kind, [use.gates.tree(Cell.or, use.input("A")), use.gates.tree(Cell.or, use.input("B"))]),
    );

const shift =
  (direction: 1 | -1, keepsSign: boolean): Recipe =>
  (use) => {
    const width = use.output("Y").length;
    const value = extend(use.input("A"), Math.max(width, use.input("A").length), isSigned(use, "A"));
    const fill = keepsSign && isSigned(use, "A") ? value[value.length - 1] : LOW;
    use.drive("Y", barrelShift(use.gates, value, use.input("B"), direction, fill).slice(0, width));
  };

/** A shift down by an amount that may be negative, which is what Yosys makes of `a[i]`. Bits from outside are 0. */
const signedShift: Recipe = (use) => {
  const { gates } = use;
  const [amount, width] = [use.input("B"), use.output("Y").length];
  const value = extend(use.input("A"), Math.max(width, use.input("A").length), isSigned(use, "A"));
  const down = barrelShift(gates, value, amount, -1, LOW).slice(0, width);
  if (!isSigned(use, "B")) return use.drive("Y", down);
  const up = barrelShift(gates, value.slice(0, width), negate(gates, amount), 1, LOW);
  use.drive(
    "Y",
    down.map((net, bit) => gates.mux(amount[amount.length - 1], up[bit], net)),
  );
};

const notEqual = comparison((gates, a, b) => gates.not(gates.equal(a, b)));

/** Yosys's combinational word cells: what `proc; opt` leaves of most designs. */
export const WORD_RECIPES: Readonly<Record<string, Recipe>> = {
  $pos: arithmetic("A", (_, a) => a),
  $not: arithmetic("A", (gates, a) => a.map((net) => gates.not(net))),
  $neg: arithmetic("A", negate),
  $and: bitwise(Cell.and),
  $or: bitwise(Cell.or),
  $xor: bitwise(Cell.xor),
  $xnor: bitwise(Cell.xnor),
  $add: arithmetic("AB", (gates, a, b) => add(gates, a, b)),
  $sub: arithmetic("AB", (gates, a, b) => subtract(gates, a, b)),
  $mul: arithmetic("AB", (gates, a, b, use) => {
    checkLimit("cells", 3 * a.length ** 2, use.site.source);
    return multiply(gates, a, b, a.length, false);
  }),
  $reduce_and: reduction(Cell.and),
  $reduce_or: reduction(Cell.or),
  $reduce_bool: reduction(Cell.or),
  $reduce_xor: reduction(Cell.xor),
  $reduce_xnor: reduction(Cell.xnor),
  $logic_not: reduction(Cell.nor),
  $logic_and: logical(Cell.and),
  $logic_or: logical(Cell.or),
  $eq: comparison((gates, a, b) => gates.equal(a, b)),
  $ne: (use) => {
    const isNand = use.input("B").length === use.input("A").length && use.input("B").every((net) => net === HIGH);
    (isNand ? reduction(Cell.nand) : notEqual)(use);
  },
  $lt: comparison((gates, a, b, signed) => lessThan(gates, a, b, signed)),
  $gt: comparison((gates, a, b, signed) => lessThan(gates, b, a, signed)),
  $le: comparison((gates, a, b, signed) => gates.not(lessThan(gates, b, a, signed))),
  $ge: comparison((gates, a, b, signed) => gates.not(lessThan(gates, a, b, signed))),
  $shl: shift(1, false),
  $shift: signedShift,
  $shiftx: signedShift,
  $sshl: shift(1, false),
  $shr: shift(-1, false),
  $sshr: shift(-1, true),
  $mux: (use) => {
    const a = use.input("A");
    use.drive(
      "Y",
      use.input("B", a.length).map((net, bit) => use.gates.mux(use.bit("S"), net, a[bit])),
    );
  },
  $pmux: (use) => {
    const [fallback, selects] = [use.input("A"), use.input("S")];
    const cases = use.input("B", fallback.length * selects.length);
    const choose = (net: Net, bit: number): Net =>
      selects.reduce((rest, select, index) => use.gates.mux(select, cases[index * fallback.length + bit], rest), net);
    use.drive("Y", fallback.map(choose));
  },
  $tribuf: (use) =>
    use
      .output("Y", use.input("A").length)
      .forEach((net, bit) => use.place(Cell.triState, [use.bit("EN"), use.input("A")[bit]], [net])),
  $lut: (use) => {
    const address = use.input("A");
    use.drive("Y", [
      use.gates.select(address, use.bits("LUT", checkLimit("width", 2 ** address.length, use.site.source))),
    ]);
  },
  $scopeinfo: () => undefined,
};
