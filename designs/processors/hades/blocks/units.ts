// The units that work out a result from two operands. Each takes as long as its own gates need.
import { type Bit, bitsFor, type Channel, constant, mux, type UInt } from "latchwork";
import {
  addOrSubtract,
  barrelShift,
  bitwise,
  compute,
  merge,
  pipelinedMultiplier,
  selectOutput,
  selfTimedAdder,
} from "latchwork/parts";
import { decoderOf } from "../../../shared/circuits/decoder.js";
import { postponed } from "../../clockless/flow.js";
import { WORD_BITS, type Written } from "../../clockless/host.js";
import { OPCODES, type Operation } from "../isa.js";
import { awaitOperands, type Forward } from "./operands.js";
import { BOOLEAN_BITS, type Task } from "./signals.js";

/** Gives the results of a unit's tasks, in their order. */
export type UnitBody = (tasks: Channel<Task>, forwards: readonly Forward[]) => Channel<Written>;

/** Tells a unit's operations apart by the low bits of their opcodes. */
function operationOf(operation: UInt): (...wanted: Operation[]) => Bit {
  return decoderOf(operation, (name: Operation) => OPCODES[name] % 2 ** operation.width);
}

export const arithmeticUnit: UnitBody = (tasks, forwards) => {
  const job = awaitOperands(tasks, forwards, ({ operation, destination, a, b }) => ({ operation, destination, a, b }));
  const { operation, destination: index, a, b } = job.data;
  const is = operationOf(operation);
  const [toLogic, toAdder] = selectOutput("kind", compute("work", job), is("add", "sub"));
  const either = is("or", "xor");
  const bits = bitwise(a, b, { both: is("and", "or"), onlyFirst: either, onlySecond: either });
  const subtracts = operation.bit(0);
  const total = selfTimedAdder("adder", toAdder, a, b.xor(subtracts.repeat(WORD_BITS)), subtracts);
  const value = merge("value", [compute("logic", toLogic, bits), compute("sum", total, total.data.sum)]);
  return compute("result", value, { index, value: value.data });
};

export const shiftUnit: UnitBody = (tasks, forwards) => {
  const job = awaitOperands(tasks, forwards, ({ operation, destination, a, b }) => ({
    operation: operation.truncate(2),
    destination,
    a,
    b: b.truncate(bitsFor(WORD_BITS)),
  }));
  const { operation, destination: index, a, b } = job.data;
  const is = operationOf(operation);
  return compute("result", job, { index, value: barrelShift(a, b, { left: is("sll"), arithmetic: is("sra") }) });
};

/** `delay` is in picoseconds. */
export const multiplyUnit =
  (delay: number): UnitBody =>
  (tasks, forwards) => {
    const job = awaitOperands(tasks, forwards, ({ destination, a, b }) => ({ destination, a, b }));
    const { destination: index, a, b } = job.data;
    return compute("result", delay === 0 ? job : postponed("slowed", job, `${delay}ps`), {
      index,
      value: pipelinedMultiplier("product", a, b, { latency: 0, width: WORD_BITS }),
    });
  };

export const relationalUnit: UnitBody = (tasks, forwards) => {
  const job = awaitOperands(tasks, forwards, ({ operation, destination, a, b }) => ({
    operation: operation.truncate(2),
    destination: destination.truncate(BOOLEAN_BITS),
    a,
    b,
  }));
  const { operation, destination: index, a, b } = job.data;
  const is = operationOf(operation);
  const isEqual = a.eq(b);
  const { isLess } = addOrSubtract(a, b, constant(1, 1));
  const value = mux(isEqual, is("eq", "le"), is("ne").or(isLess.and(is("lt", "le"))));
  return compute("result", job, { index, value });
};
