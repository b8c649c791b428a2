import { type Bit, concat, defineModule, input, type ModuleOf, mux, output, type UInt } from "latchwork";
import { addOrSubtract, bitwise, extractLane, insertLane, selectOneHot } from "latchwork/parts";
import type { Word } from "../../in-order/signals.js";
import { type Operation, operationShape } from "./controls.js";

/** The low word of `high:low` after a shift to the right. Each step keeps only the bits that can still reach it. */
function funnelShift(high: Word, low: Word, amount: UInt<5>): Word {
  let bits: UInt = concat(high, low);
  for (let step = amount.width - 1; step >= 0; step--) {
    const [distance, width] = [2 ** step, 31 + 2 ** step];
    bits = mux(amount.bit(step), bits.slice(distance + width - 1, distance), bits.truncate(width));
  }
  return bits.truncate(32);
}

/** `amount` is the count of a shift, or the byte offset of the part to extract or insert. */
export function Execute(): ModuleOf<
  { operation: Operation; a: Word; b: Word; amount: UInt<5> },
  { result: Word; address: Word; specialValue: Word; overflows: Bit; addressCarries: Bit }
> {
  const ports = {
    operation: input(operationShape()),
    a: input(32),
    b: input(32),
    amount: input(5),
    result: output(32),
    address: output(32),
    specialValue: output(32),
    overflows: output(1),
    addressCarries: output(1),
  };
  return defineModule("Execute", ports, ({ operation, a, b, amount, ...io }) => {
    const { subtracts, shiftsSign, isHalf, ifOne } = operation;
    const { sum, carry, overflow } = addOrSubtract(a, b, subtracts);
    // Part 0 is the most significant, and lane 0 the least.
    const byteLane = amount.slice(1, 0).not();
    const halfLane = byteLane.msb();
    const shifted = funnelShift(mux(shiftsSign, a.msb().repeat(32).truncate(32), a), mux(shiftsSign, a, b), amount);
    const table = { both: operation.ifBoth, onlyFirst: ifOne, onlySecond: ifOne, neither: operation.ifNeither };
    io.result.assign(
      selectOneHot<Word>([
        [operation.givesSum, sum],
        [operation.givesShift, shifted],
        [operation.givesUpper, concat(b.slice(15, 0), a.slice(15, 0))],
        [operation.extracts, mux(isHalf, extractLane(a, halfLane).extend(32), extractLane(a, byteLane).extend(32))],
        [operation.inserts, mux(isHalf, insertLane(a, halfLane, b), insertLane(a, byteLane, b))],
      ]).or(bitwise(a, b, table)),
    );
    io.address.assign(mux(operation.pops, a, sum));
    const borrowOrCarry = carry.xor(subtracts).extend(32);
    io.specialValue.assign(
      mux(operation.setsCarry, borrowOrCarry, mux(operation.setsBytePointer, sum.slice(1, 0).extend(32), sum)),
    );
    io.overflows.assign(operation.checksOverflow.and(overflow));
    io.addressCarries.assign(operation.checksAddress.and(carry));
  });
}
