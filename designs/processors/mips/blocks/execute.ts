import { type Bit, concat, constant, defineModule, input, type ModuleOf, mux, output, type UInt } from "latchwork";
import { addOrSubtract, barrelShift, bitwise, selectOneHot } from "latchwork/parts";
import { byteAddress, countUp, widened, type Word, type WordAddress } from "../../in-order/signals.js";
import { Cause, EXIT_SERVICE } from "../isa.js";
import { type Condition, conditionShape, type Operation, operationShape } from "./controls.js";

type Inputs = { operation: Operation; condition: Condition; a: Word; b: Word; pc: WordAddress; target: WordAddress };
type Outputs = {
  result: Word;
  taken: Bit;
  destination: WordAddress;
  afterSlot: WordAddress;
  stops: Bit;
  cause: UInt<4>;
};

/** The ALU and the branch comparator. */
export function Execute(): ModuleOf<Inputs, Outputs> {
  const ports = {
    operation: input(operationShape()),
    condition: input(conditionShape()),
    a: input(32),
    b: input(32),
    pc: input(30),
    target: input(30),
    result: output(32),
    taken: output(1),
    destination: output(30),
    afterSlot: output(30),
    stops: output(1),
    cause: output(4),
  };
  return defineModule("Execute", ports, (io) => {
    const { operation, condition, a, b } = io;
    const { immediate, ifOne } = operation;
    const extended = widened(immediate, operation.extendsSign);
    const operand = mux(operation.usesImmediate, extended, b);
    const { sum, carry, overflow, isLess } = addOrSubtract(a, operand, operation.subtracts);
    const amount = mux(operation.shiftsByRegister, a.slice(4, 0), immediate.slice(10, 6));
    const afterSlot = countUp(io.pc, 2);
    const table = { both: operation.ifBoth, onlyFirst: ifOne, onlySecond: ifOne, neither: operation.ifNeither };
    io.result.assign(
      selectOneHot<Word>([
        [operation.givesSum, sum],
        [operation.givesLess, isLess.extend(32)],
        [operation.givesBelow, carry.not().extend(32)],
        [
          operation.givesShift,
          barrelShift(b, amount, { left: operation.shiftsLeft, arithmetic: operation.shiftsSign }),
        ],
        [operation.givesUpper, concat(immediate, constant(16, 0))],
        [operation.givesLink, byteAddress(afterSlot)],
      ]).or(bitwise(a, operand, table)),
    );

    io.taken.assign(mux(a.eq(b), condition.ifEqual, mux(a.msb(), condition.ifNegative, condition.ifPositive)));
    io.destination.assign(mux(condition.isIndirect, a.slice(31, 2), io.target));
    io.afterSlot.assign(afterSlot);

    const [overflows, jumpsAstray] = [
      overflow.and(operation.trapsOnOverflow),
      condition.isIndirect.and(a.slice(1, 0).any()),
    ];
    io.stops.assign(overflows.or(jumpsAstray, operation.isReserved, operation.isBreak, operation.isSyscall));
    io.cause.assign(
      selectOneHot([
        [overflows, constant(4, Cause.overflow)],
        [jumpsAstray, constant(4, Cause.loadAddress)],
        [operation.isReserved, constant(4, Cause.reserved)],
        [operation.isSyscall.and(a.ne(EXIT_SERVICE)), constant(4, Cause.syscall)],
      ]),
    );
  });
}
