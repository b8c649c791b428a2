import {
  array,
  type Bit,
  type Bundle,
  bundle,
  constant,
  defineModule,
  input,
  type ModuleOf,
  mux,
  output,
  type Shape,
  type UInt,
  type Vec,
} from "latchwork";
import { addOrSubtract, anyHigh, bitwise, selectOneHot } from "latchwork/parts";
import { SHIFTS } from "../isa/encoding.js";
import type { SlotDecoder } from "./slot-decoder.js";

/** `both`, `onlyFirst` and `onlySecond` are the truth table of a logic operation. `shifts` is one-hot, and starts with none. */
export type AluControl = Bundle<{
  adds: Bit;
  subtracts: Bit;
  usesCarry: Bit;
  trapsOnOverflow: Bit;
  both: Bit;
  onlyFirst: Bit;
  onlySecond: Bit;
  shifts: Vec<Bit>;
}>;

const controlShape = (shifts: readonly number[]): Shape<AluControl> =>
  bundle({
    adds: 1,
    subtracts: 1,
    usesCarry: 1,
    trapsOnOverflow: 1,
    both: 1,
    onlyFirst: 1,
    onlySecond: 1,
    shifts: array(shifts.length + 1, 1),
  });

/** For any other kind of instruction, the ALU gives zeros. */
export function aluControl(decoder: SlotDecoder, shifts: readonly number[]): AluControl {
  const lines = shifts.map((shift) =>
    decoder.field("shift").eq(SHIFTS.indexOf(shift)).and(decoder.field("isShort").not()),
  );
  return constant(controlShape(shifts), {
    adds: decoder.is("ADD", "ADDV", "ADDC", "SUB", "SUBV", "SUBC"),
    subtracts: decoder.is("SUB", "SUBV", "SUBC"),
    usesCarry: decoder.is("ADDC", "SUBC"),
    trapsOnOverflow: decoder.is("ADDV", "SUBV"),
    both: decoder.is("AND", "OR"),
    onlyFirst: decoder.is("OR", "EOR", "BIC"),
    onlySecond: decoder.is("OR", "EOR"),
    shifts: [anyHigh(lines).not(), ...lines],
  });
}

type Inputs = { control: AluControl; first: UInt; second: UInt; other: UInt; carry: Bit };
type Outputs = { result: UInt; carryOut: Bit; overflow: Bit };

/** The shifter and the ALU. `other` is a result from another unit, or zeros, which joins ahead of the slow sum. */
export function Alu(width: number, shifts: readonly number[]): ModuleOf<Inputs, Outputs> {
  const ports = {
    control: input(controlShape(shifts)),
    first: input(width),
    second: input(width),
    other: input(width),
    carry: input(1),
    result: output(width),
    carryOut: output(1),
    overflow: output(1),
  };
  return defineModule("Alu", ports, (io) => {
    const { control, second } = io;
    const shiftedBy = (places: number): UInt =>
      places >= 0 ? io.first.shl(places) : io.first.asSigned().shr(-places).asUnsigned();
    const first = selectOneHot(
      [0, ...shifts].map((places, line) => [control.shifts.at(line), shiftedBy(places)]),
    ).named("shifted");

    // The stored carry is a borrow in a subtraction, so it is inverted on the way in and on the way out.
    const carryIn = io.carry.and(control.usesCarry).xor(control.subtracts);
    const { sum, carry, overflow } = addOrSubtract(first, second, control.subtracts, carryIn);
    io.carryOut.assign(carry.xor(control.subtracts));
    io.overflow.assign(control.trapsOnOverflow.and(overflow));

    const { both, onlyFirst, onlySecond } = control;
    const logic = bitwise(first, second, { both, onlyFirst, onlySecond });
    io.result.assign(mux(control.adds, sum.named("sum"), logic.or(io.other)));
  });
}
