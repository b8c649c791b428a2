// What each functional unit does between its operand registers and its result.
import { type Bit, bitsFor, constant, type EnumValue, mux, ram, register, type UInt } from "latchwork";
import { addOrSubtract, barrelShift, bitwise, delayed, pipelinedMultiplier } from "latchwork/parts";
import { LATENCIES, type Operation, type UnitName, type VectorChainParameters } from "../parameters.js";
import { floatAdd } from "./float-adder.js";

export interface Operands {
  /** The pair of elements that has just arrived, if `isValid`. The second is there only for a unit that takes one. */
  readonly isValid: Bit;
  readonly first: UInt;
  readonly second: UInt;
  /** The instruction on offer, with the A register that it names. These count only in the clock that `starts`. */
  readonly starts: Bit;
  readonly operation: EnumValue<Operation>;
  readonly a: UInt;
}

export interface UnitFunction {
  readonly operations: readonly Operation[];
  /** How many low bits of the second operand it takes, if not all. */
  readonly secondBits?: number;
  readonly build: (operands: Operands, sizes: VectorChainParameters) => UInt;
}

/** Whether the instruction that the unit is working on is one of these. */
const performs = ({ starts, operation }: Operands, name: string, ...operations: Operation[]): Bit =>
  delayed(name, operation.is(...operations), 1, { enable: starts });

/** Loads and stores share one path and keep their order on it, so neither can overtake the other. */
function memory(operands: Operands, { width, addressBits }: VectorChainParameters): UInt {
  const { isValid, first, second, starts, a } = operands;
  const words = ram("words", width, { depth: 2 ** addressBits, initial: 0 });
  const address = register("address", addressBits, { reset: 0 });
  address.assign(mux(starts, a.extend(Math.max(addressBits, a.width)).truncate(addressBits), address.add(1)));
  const stores = performs(operands, "stores", "Store").or(performs(operands, "masks", "StoreWhere").and(second));
  words.write(address, first, { enable: isValid.and(stores) });
  return delayed("stage", words.read(address), LATENCIES.memory);
}

function add(operands: Operands): UInt {
  const { sum } = addOrSubtract(operands.first, operands.second, performs(operands, "subtracts", "Subtract"));
  return delayed("stage", sum, LATENCIES.add);
}

function shift(operands: Operands, { width }: VectorChainParameters): UInt {
  const { first, starts, a } = operands;
  const count = delayed("count", a.truncate(bitsFor(width)), 1, { enable: starts });
  const clears = delayed("clears", a.shr(count.width).any(), 1, { enable: starts });
  const shifted = barrelShift(first, count, {
    left: performs(operands, "left", "ShiftLeft"),
    arithmetic: constant(1, 0),
  });
  return delayed("stage", mux(clears, 0, shifted), LATENCIES.shift);
}

function logical(operands: Operands): UInt {
  const [both, one] = [performs(operands, "keepsBoth", "And", "Or"), performs(operands, "keepsOne", "Or", "Xor")];
  const result = bitwise(operands.first, operands.second, { both, onlyFirst: one, onlySecond: one });
  return delayed("stage", result, LATENCIES.logical);
}

export const FUNCTIONS: Readonly<Record<UnitName, UnitFunction>> = {
  memory: { operations: ["Load", "Store", "StoreWhere"], secondBits: 1, build: memory },
  add: { operations: ["Add", "Subtract"], build: add },
  shift: { operations: ["ShiftLeft", "ShiftRight"], secondBits: 0, build: shift },
  logical: { operations: ["And", "Or", "Xor"], build: logical },
  floatAdd: {
    operations: ["FloatAdd", "FloatSubtract"],
    build: (operands) => floatAdd(operands.first, operands.second, performs(operands, "subtracts", "FloatSubtract")),
  },
  multiply: {
    operations: ["Multiply"],
    build: ({ first, second }, { width }) =>
      pipelinedMultiplier("stage", first, second, { latency: LATENCIES.multiply, width }),
  },
};
