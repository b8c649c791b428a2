// The formulas of Ramamoorthy and Li, "Pipeline Architecture", 1977. Times are in any one unit, unless they are cycles.
import { LatchworkError, showHostValue } from "../../netlist/errors.js";
import { sum } from "../../netlist/groups.js";
import { checkArguments, COUNT, listOf, NOT_NEGATIVE, optional, POSITIVE, POWER_OF_TWO, upTo } from "./arguments.js";

const greatest = (terms: readonly number[]): number => terms.reduce((most, term) => Math.max(most, term));

/** How well a pipeline does on a run of tasks. */
export interface PipelinePerformance {
  /** From the first task's start to the last one's end. */
  readonly time: number;
  /** Tasks in a unit of time, once the pipe is full. */
  readonly throughput: number;
  /** The share of the segments' time in which they work, by weight. */
  readonly efficiency: number;
  /** What the efficiency tends to with more tasks. */
  readonly peakEfficiency: number;
}

/** How a pipeline does on tasks that are fed to it without gaps. Times are in any one unit. */
export function pipelinePerformance(pipe: {
  /** The time that each segment takes. */
  readonly delays: readonly number[];
  /** How many there are. */
  readonly tasks: number;
  /** Each segment's cost. By default they are equal. */
  readonly weights?: readonly number[];
}): PipelinePerformance {
  const rules = { delays: listOf(POSITIVE), tasks: COUNT, weights: optional(listOf(POSITIVE, pipe?.delays?.length)) };
  const { delays, tasks } = checkArguments("pipelinePerformance", pipe, rules);
  const weights = pipe.weights ?? delays.map(() => 1);
  const slowest = greatest(delays);
  const time = sum(delays) + (tasks - 1) * slowest;
  const work = sum(delays.map((delay, segment) => delay * weights[segment]));
  return {
    time,
    throughput: 1 / slowest,
    efficiency: (tasks * work) / (sum(weights) * time),
    peakEfficiency: work / (sum(weights) * slowest),
  };
}

/** How many segments to cut some logic into, for the least product of period and cost. Of equals, it gives the fewer. */
export function bestSegmentCount(logic: {
  /** Of all the logic, uncut. */
  readonly logicDelay: number;
  /** What each segment's latch adds, in the same unit. */
  readonly latchDelay: number;
  /** What each segment adds to the cost. */
  readonly segmentCost: number;
  /** The rest of the cost. */
  readonly fixedCost: number;
}): {
  /** The best number. */
  readonly segments: number;
  /** The delay of one of them, with its latch. */
  readonly period: number;
  /** The whole cost, with that many. */
  readonly cost: number;
} {
  const rules = { logicDelay: POSITIVE, latchDelay: POSITIVE, segmentCost: POSITIVE, fixedCost: NOT_NEGATIVE };
  const { logicDelay, latchDelay, segmentCost, fixedCost } = checkArguments("bestSegmentCount", logic, rules);
  const ideal = Math.max(1, Math.sqrt((fixedCost * logicDelay) / (segmentCost * latchDelay)));
  const [fewer, more] = [Math.floor(ideal), Math.ceil(ideal)].map((segments) => ({
    segments,
    period: logicDelay / segments + latchDelay,
    cost: segmentCost * segments + fixedCost,
  }));
  return fewer.period * fewer.cost <= more.period * more.cost ? fewer : more;
}

/** The cycles that one pipelined adder takes to sum `count` numbers. Both arguments are powers of two. */
export function reductionTime(reduction: {
  /** How many numbers there are. */
  readonly count: number;
  /** Of the adder. */
  readonly segments: number;
}): number {
  const rules = { count: POWER_OF_TWO, segments: POWER_OF_TWO };
  const { count, segments } = checkArguments("reductionTime", reduction, rules);
  if (count === 1) return 0;
  return count >= 2 * segments
    ? count + segments * Math.log2(segments) - 1
    : count / 2 + segments * Math.log2(count) - 1;
}

/** The cycles that one pipe takes over a tree of operations, issuing the deepest first. */
export function treeTime(tree: {
  /** How many operations there are at each depth, from the root. */
  readonly levels: readonly number[];
  /** Of the pipe. */
  readonly segments: number;
}): number {
  const { levels, segments } = checkArguments("treeTime", tree, { levels: listOf(COUNT), segments: COUNT });
  let [deeper, time] = [sum(levels), 0];
  for (const [depth, operations] of levels.entries()) {
    time = Math.max(time, deeper + segments * (depth + 1) - 1);
    deeper -= operations;
  }
  return time;
}

/** How a pipe compares a read with the writes ahead of it. */
export interface HazardCheck {
  /** The segment that compares, from 1. */
  readonly at: number;
  /** The time that a write takes to show there. */
  readonly update: number;
}

/** The hardware that finds hazards, and the time that they lose. */
export interface HazardCost {
  /** For each check, one for each later segment. */
  readonly comparators: number;
  /** The registers that hold the pending stores' addresses. */
  readonly addressRegisters: number;
  /** Those that hold the pending destinations' numbers. */
  readonly numberRegisters: number;
  /** What a read just behind its write loses. */
  readonly penalties: {
    /** For the fetch of an instruction. */
    readonly instruction: number;
    /** For a register. */
    readonly register: number;
    /** For an operand in memory. */
    readonly operand: number;
  };
}

/** What it costs an in-order pipe to find a read after a write: of an instruction, a register or an operand in memory. */
export function hazardCost(pipe: {
  /** The time that each segment takes. */
  readonly delays: readonly number[];
  /** The check on the fetch of an instruction. */
  readonly instruction: HazardCheck;
  /** The check on a register. */
  readonly register: HazardCheck;
  /** The check on an operand in memory. */
  readonly operand: HazardCheck;
}): HazardCost {
  const check = { wanted: "{ at, update }", allows: (value: unknown) => typeof value === "object" && value !== null };
  const rules = { delays: listOf(POSITIVE), instruction: check, register: check, operand: check };
  const { delays, instruction, register, operand } = checkArguments("hazardCost", pipe, rules);
  const [instructions, registers, operands] = [instruction, register, operand].map(
    (each) => delays.length - checkArguments("hazardCost", each, { at: upTo(delays.length), update: NOT_NEGATIVE }).at,
  );
  const drainFrom = (segment: number): number => sum(delays.slice(segment - 1));
  return {
    comparators: instructions + registers + operands,
    addressRegisters: Math.max(instructions, operands),
    numberRegisters: registers,
    // The paper starts an instruction's sum one segment later than the others.
    penalties: {
      instruction: drainFrom(instruction.at + 1) + instruction.update,
      register: drainFrom(register.at) + register.update,
      operand: drainFrom(operand.at) + operand.update,
    },
  };
}

/** The time of a multiplier that takes four bits a cycle through three carry-save adders, and then a full adder. */
export function multiplyTime(multiplier: {
  /** The bits in each factor. */
  readonly width: number;
  /** Of one carry-save adder. */
  readonly carrySaveDelay: number;
  /** Of the full adder, in the same unit. */
  readonly adderDelay: number;
}): number {
  const rules = { width: COUNT, carrySaveDelay: POSITIVE, adderDelay: NOT_NEGATIVE };
  const { width, carrySaveDelay, adderDelay } = checkArguments("multiplyTime", multiplier, rules);
  return (Math.ceil(width / 4) + 4) * carrySaveDelay + adderDelay;
}

/** A vector pipe against a scalar one. */
export interface VectorTiming {
  /** Of the one vector instruction. */
  readonly vectorTime: number;
  /** Of all the scalar instructions. */
  readonly scalarTime: number;
  /** The least length from which the vector pipe is never slower, or null if there is none. */
  readonly breakEven: number | null;
}

/** One vector instruction against `length` scalar ones. Times are in any one unit. */
export function vectorTiming(pipes: {
  /** The elements in the vector. */
  readonly length: number;
  /** The time before the vector pipe starts. */
  readonly setup: number;
  /** From then to its first result. */
  readonly vectorFlush: number;
  /** Between its results. */
  readonly vectorStep: number;
  /** The time to the scalar pipe's first result. */
  readonly scalarFlush: number;
  /** Between its results. */
  readonly scalarStep: number;
}): VectorTiming {
  const times = { vectorFlush: POSITIVE, vectorStep: POSITIVE, scalarFlush: POSITIVE, scalarStep: POSITIVE };
  const { length, setup, vectorFlush, vectorStep, scalarFlush, scalarStep } = checkArguments("vectorTiming", pipes, {
    length: COUNT,
    setup: NOT_NEGATIVE,
    ...times,
  });
  const [handicap, gain] = [setup + vectorFlush - scalarFlush, scalarStep - vectorStep];
  // Times such as 0.1 are not exact, and a tie must not be rounded up to the next length.
  const stepsToCatchUp = Math.ceil(Number((handicap / gain).toPrecision(12)));
  return {
    vectorTime: setup + vectorFlush + (length - 1) * vectorStep,
    scalarTime: scalarFlush + (length - 1) * scalarStep,
    breakEven: handicap <= 0 && gain >= 0 ? 1 : gain > 0 ? stepsToCatchUp + 1 : null,
  };
}

/** How often a pipe that performs one function at a time must change it, for operations in this order. */
export function countReconfigurations(operations: readonly string[]): number {
  if (!Array.isArray(operations) || operations.some((each) => typeof each !== "string"))
    throw new LatchworkError(
      `countReconfigurations() needs a list of names, not ${showHostValue(operations)}`,
      'Write it as ["multiply", "add"].',
    );
  return operations.filter((operation, at) => at > 0 && operation !== operations[at - 1]).length;
}
