import type { InputValues, Random } from "latchwork";
import { randomOperand } from "../../shared/stimulus/random-words.js";
import { untilIssued } from "../../shared/stimulus/until-issued.js";
import { vectorChainModel } from "./model.js";
import { aBitsOf, exponentBitsOf, type Operation, OPERATIONS, type VectorChainParameters } from "./parameters.js";

type Inputs = Record<string, bigint>;
type Fields = Partial<Record<"i" | "j" | "k" | "a" | "scalar" | "immediate" | "valid", number | bigint | boolean>>;

/** Random programs in which most instructions use a recent result, and so chain. */
class Programmer {
  private recent: number = 0;

  constructor(
    private readonly sizes: VectorChainParameters,
    private readonly random: Random,
  ) {}

  /** Fields that are left out are random, since they should not matter. */
  private instruction(operation: Operation, given: Fields = {}): Inputs {
    const { random, sizes } = this;
    const any = (): number => random.below(sizes.registers);
    const fields = { valid: 1, i: any(), j: any(), k: any(), a: any(), scalar: random.chance(0.25), immediate: 0 };
    const entries = Object.entries({ ...fields, ...given, operation: OPERATIONS.indexOf(operation) });
    return Object.fromEntries(entries.map(([name, value]) => [name, BigInt(value)]));
  }

  private chained(operation: Operation, given: Fields = {}): Inputs {
    const link = this.random.chance(0.6) ? { [this.random.pick(["j", "k"])]: this.recent } : {};
    const inputs = this.instruction(operation, { ...link, ...given });
    this.recent = Number(inputs.i);
    return inputs;
  }

  /** The paper's chain of a load, an add, a shift and an AND, after some stores and loads that give it data. */
  *papersChain(): Generator<Inputs> {
    const { width, elements, registers } = this.sizes;
    const on = (operation: Operation, i: number, j: number, k: number): Inputs =>
      this.instruction(operation, {
        i: i % registers,
        j: j % registers,
        k: k % registers,
        a: 3 % registers,
        scalar: 0,
      });
    for (let length = Math.min(4, elements); length > 0; length--) {
      yield this.instruction("SetLength", { immediate: length });
      yield this.instruction("SetS", { i: 0, immediate: this.random.bits(width) });
      yield this.instruction("SetA", { i: 3 % registers, immediate: 2 });
      yield this.instruction("Store", { j: 0, a: 3 % registers, scalar: 1 });
    }
    yield this.instruction("SetLength", { immediate: Math.min(4, elements) });
    for (const i of [1, 4]) yield on("Load", i, 0, 0);
    yield this.instruction("SetLength", { immediate: elements });
    yield* this.pause(12);
    yield* [on("Load", 0, 0, 0), on("Add", 2, 0, 1), on("ShiftLeft", 3, 2, 0), on("And", 5, 3, 4)];
    yield* this.pause(elements + 8);
  }

  private *pause(clocks: number): Generator<Inputs> {
    while (clocks-- > 0) yield this.instruction(this.random.pick(OPERATIONS), { valid: 0 });
  }

  private addressOrCount(): bigint {
    const { random, sizes } = this;
    if (random.chance(0.1)) return (1n << BigInt(random.below(aBitsOf(sizes.width)))) | random.bits(2);
    return random.chance(0.1) ? random.bits(sizes.width) : BigInt(random.below(random.pick([4, sizes.width])));
  }

  private *integers(): Generator<Inputs> {
    const { random, sizes } = this;
    for (let count = 0; count < 16; count++) {
      const operation = random.chance(0.15) ? "Multiply" : random.pick(OPERATIONS.slice(1));
      if (operation === "SetA") yield this.instruction(operation, { immediate: this.addressOrCount() });
      else if (operation === "SetS")
        yield this.instruction(operation, { immediate: randomOperand(random, sizes.width) });
      else yield this.chained(operation);
      // A fresh scalar keeps the elements from dwindling to 0.
      if (random.chance(0.25)) yield* this.withScalar("Xor", randomOperand(random, sizes.width));
    }
  }

  private *withScalar(operation: Operation, immediate: bigint, given: Fields = {}): Generator<Inputs> {
    const j = this.random.below(this.sizes.registers);
    yield this.instruction("SetS", { i: j, immediate });
    yield this.chained(operation, { ...given, j, scalar: 1 });
  }

  /** Random words are too far apart to add, so these stay near one number, often at an end of the range. */
  private *floats(): Generator<Inputs> {
    const { random, sizes } = this;
    const exponentBits = exponentBitsOf(sizes.width);
    const digits = sizes.width - 1 - exponentBits;
    const base = (randomOperand(random, exponentBits) << BigInt(digits)) | randomOperand(random, digits);
    const near = (): bigint => {
      const gap = random.pick([0n, 0n, 1n, BigInt(random.below(digits)), 1n << BigInt(random.below(exponentBits))]);
      const noise = randomOperand(random, digits) >> BigInt(random.pick([0, random.below(digits)]));
      return BigInt.asUintN(sizes.width, (base ^ noise) + ((random.pick([1n, -1n]) * gap) << BigInt(digits)));
    };
    const i = random.below(sizes.registers);
    yield this.instruction("Xor", { i, j: i, k: i, scalar: 0 });
    yield* this.withScalar("Or", near(), { i, k: i });
    for (let count = 0; count < 6; count++)
      yield* this.withScalar(random.pick(["FloatAdd", "FloatSubtract"]), near(), {
        k: random.pick([i, i, this.recent]),
      });
  }

  /** Short vectors try more instructions in a given time, and long ones fill the registers. */
  *forEver(): Generator<Inputs> {
    const { random, sizes } = this;
    for (;;) {
      const longest = random.chance(0.15) ? sizes.elements : Math.min(sizes.elements, random.pick([2, 6, 12]));
      yield this.instruction("SetLength", { immediate: 1 + random.below(longest) });
      yield* random.chance(0.4) ? this.floats() : this.integers();
      yield* this.pause(random.below(3));
    }
  }
}

export function* stimulus(sizes: VectorChainParameters, random: Random): Generator<InputValues> {
  const programmer = new Programmer(sizes, random);
  function* program(): Generator<Inputs> {
    yield* programmer.papersChain();
    yield* programmer.forEver();
  }
  yield* untilIssued(vectorChainModel(sizes), program());
}
