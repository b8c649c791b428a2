import {
  array,
  type Bit,
  concat,
  defineModule,
  input,
  type ModuleOf,
  output,
  ram,
  rom,
  type UInt,
  unsigned,
  type Vec,
} from "latchwork";
import { firstWeights, FRACTION_BITS, learningRate, LOGISTIC, ONE, WEIGHT_BITS } from "./network-constants.js";
import {
  product,
  type Range,
  type Ranged,
  ranged,
  saturated,
  signedRange,
  sum,
  type Term,
  term,
  widthOf,
} from "./ranged-numbers.js";

const [OUTPUTS, STEP_BITS] = [3, 8];
/** A step of the logistic table is a sixteenth. */
const STEP_SHIFT = FRACTION_BITS - 4;

const times = (a: number, b: number): number => Math.round((a * b) / ONE);
const rangeOf = (values: readonly number[]): Range => ({ least: Math.min(...values), most: Math.max(...values) });

/** A unit's slope and an output's error follow from its step in the table, so they are tabled too and need no multiplier. */
const SLOPES = LOGISTIC.map((level) => times(level, ONE - level));
const ERRORS = [0, ONE].flatMap((target) => LOGISTIC.map((level, step) => times(target - level, SLOPES[step])));

function table(name: string, values: readonly number[]): (address: UInt) => Ranged {
  const range = rangeOf(values);
  const width = widthOf(range);
  const words = rom(
    name,
    width,
    values.map((value) => value & (2 ** width - 1)),
  );
  return (address) => ranged(words.read(address), range);
}

/** The table starts at the most negative step. */
const stepOf = (sixteenths: Ranged): UInt => saturated(sixteenths, STEP_BITS).xor(2 ** (STEP_BITS - 1));

/** A sum of products of two fractions, to the nearest fraction. */
const rounded = (...products: Term[]): Ranged => sum([...products, term(ONE / 2)], FRACTION_BITS);

interface WeightRow {
  readonly weights: readonly Ranged[];
  add(changes: readonly Ranged[], enable: Bit): void;
}

function weightRow(name: string, row: UInt, first: readonly number[]): WeightRow {
  const memory = ram(name, array(first.length, unsigned<number>(WEIGHT_BITS)), {
    depth: 2 ** row.width,
    initial: () => first,
  });
  const weights = memory.read(row).elements.map((bits) => ranged(bits, signedRange(WEIGHT_BITS)));
  return {
    weights,
    add(changes, enable) {
      const changed = weights.map((weight, at) => saturated(sum([term(weight), term(changes[at])]), WEIGHT_BITS));
      memory.write(row, changed, { enable });
    },
  };
}

interface NetworkOptions {
  /** There are 2^rowBits sets of weights. */
  readonly rowBits: number;
  readonly inputs: number;
  readonly seed: number;
  readonly rateTenths: number;
}

/**
 * A perceptron with one hidden layer, whose `outputs` follow `inputs` through the weights at `row`. While `train` is high, the
 * clock edge takes one step of back-propagation towards `targets`.
 */
export function Network({
  rowBits,
  inputs,
  seed,
  rateTenths,
}: NetworkOptions): ModuleOf<{ row: UInt; inputs: UInt; train: Bit; targets: UInt }, { outputs: Vec<UInt> }> {
  const first = firstWeights(inputs, seed);
  const rate = learningRate(rateTenths);
  const scaledErrors = ERRORS.map((error) => times(error, rate));
  const ports = {
    ...{ row: input(rowBits), inputs: input(inputs), train: input(1), targets: input(OUTPUTS) },
    outputs: output(array(OUTPUTS, unsigned<number>(FRACTION_BITS))),
  };
  return defineModule("Network", ports, (io) => {
    const [levelAt, slopeAt] = [table("logistic", LOGISTIC), table("slopes", SLOPES)];
    const [errorAt, scaledErrorAt] = [table("errors", ERRORS), table("scaledErrors", scaledErrors)];
    // An input's weights share a memory, whose write enable then does the multiplying by that input.
    const fromInputs = io.inputs.bits().map((isOn, at) => ({
      isOn,
      ...weightRow(
        `fromInput${at}`,
        io.row,
        first.hidden.map((unit) => unit[at]),
      ),
    }));
    const toOutputs = first.output.map((weights, at) => weightRow(`toOutput${at}`, io.row, weights));

    const hiddenSteps = first.hidden.map((_, unit) => {
      const terms = fromInputs.map(({ isOn, weights }) => product(weights[unit], ranged(isOn, { least: 0, most: 1 })));
      return stepOf(sum(terms, STEP_SHIFT)).named(`hiddenStep${unit}`);
    });
    const hidden = hiddenSteps.map(levelAt);
    const outputSteps = toOutputs.map(({ weights }, at) => {
      const terms = weights.map((weight, unit) => product(weight, hidden[unit]));
      return stepOf(sum(terms, FRACTION_BITS + STEP_SHIFT)).named(`outputStep${at}`);
    });
    io.outputs.assign(outputSteps.map((step) => levelAt(step).bits));

    const cases = outputSteps.map((step, at) => concat(io.targets.bit(at), step));
    toOutputs.forEach((row, at) => {
      const scaledError = scaledErrorAt(cases[at]);
      row.add(
        hidden.map((level) => rounded(product(scaledError, level))),
        io.train,
      );
    });
    const errors = cases.map(errorAt);
    const hiddenChanges = hiddenSteps.map((step, unit) => {
      const blame = rounded(...toOutputs.map(({ weights }, at) => product(weights[unit], errors[at])));
      return rounded(product(rounded(product(blame, slopeAt(step))), rate));
    });
    for (const row of fromInputs) row.add(hiddenChanges, io.train.and(row.isOn));
  });
}
