import { bitsFor, type InputValues, type Random } from "latchwork";
import { randomOperand } from "../../shared/stimulus/random-words.js";
import { untilIssued } from "../../shared/stimulus/until-issued.js";
import { commonDataBusModel } from "./model.js";
import { type CommonDataBusParameters, type Operation, OPERATIONS } from "./parameters.js";

/** Loads keep the values from dwindling to 0. The second mix fills the adder's stations, and the third the multiplier's. */
const MIXES: readonly (readonly Operation[])[] = [
  ["Load", "Load", "Load", "Add", "Add", "Subtract", "Multiply", "Multiply", "Divide"],
  ["Load", "Add", "Add", "Add", "Subtract", "Subtract", "Subtract", "Multiply"],
  ["Load", "Load", "Load", "Add", "Multiply", "Multiply", "Divide"],
];
const SPELL = 40;

function* instructions(
  { width, registers, buffers }: CommonDataBusParameters,
  random: Random,
): Generator<Record<string, bigint>> {
  const idle = {
    valid: 0n,
    operation: 0n,
    target: 0n,
    source: 0n,
    fromBuffer: 0n,
    fill: 0n,
    fillBuffer: 0n,
    fillValue: 0n,
  };
  const code = (operation: Operation): bigint => BigInt(OPERATIONS.indexOf(operation));

  // The paper's example, with F1 = 2, FLB1 = 3 and FLB2 = 4.
  if (registers > 1 && buffers > 2 && width > 4) {
    for (const buffer of [0n, 1n, 2n]) yield { ...idle, fill: 1n, fillBuffer: buffer, fillValue: buffer + 2n };
    for (const [buffer, operation] of (["Load", "Add", "Multiply"] as const).entries())
      yield { ...idle, valid: 1n, operation: code(operation), target: 1n, source: BigInt(buffer), fromBuffer: 1n };
    for (let cycle = 0; cycle < 10; cycle++) yield idle;
  }

  const among = (count: number, bits: number = bitsFor(count)): bigint =>
    random.chance(0.03) ? random.bits(bits) : BigInt(random.below(count));
  for (let count = 0; ; count++) {
    const [valid, operation] = [random.chance(0.85), random.pick(MIXES[Math.floor(count / SPELL) % MIXES.length])];
    const fromBuffer = random.chance(operation === "Load" ? 0.8 : 0.4);
    yield {
      valid: BigInt(valid),
      operation: code(operation),
      target: among(registers),
      source: among(fromBuffer ? buffers : registers, bitsFor(Math.max(registers, buffers))),
      fromBuffer: BigInt(fromBuffer),
      fill: BigInt(random.chance(0.5)),
      fillBuffer: among(buffers),
      fillValue: randomOperand(random, width),
    };
  }
}

export function stimulus(sizes: CommonDataBusParameters, random: Random): Iterable<InputValues> {
  return untilIssued(commonDataBusModel(sizes), instructions(sizes, random));
}
