import { firstWeights, FRACTION_BITS, learningRate, LOGISTIC, ONE, WEIGHT_BITS } from "./network-constants.js";

const OUTPUTS = 3;
const MOST_WEIGHT = 2 ** (WEIGHT_BITS - 1) - 1;
const LEVELS = Int16Array.from(LOGISTIC);
const MIDDLE_LEVEL = LEVELS.length / 2;
/** The table has a level for each sixteenth. */
const LEVEL_SHIFT = FRACTION_BITS - 4;

const clamp = (value: number, most: number): number => Math.max(-most - 1, Math.min(most, value));
const rescale = (product: number): number => (product + ONE / 2) >> FRACTION_BITS;
const multiply = (a: number, b: number): number => rescale(Math.imul(a, b));
const logistic = (net: number): number => LEVELS[clamp(net >> LEVEL_SHIFT, MIDDLE_LEVEL - 1) + MIDDLE_LEVEL];
const slope = (level: number): number => multiply(level, ONE - level);
const lowestOne = (bits: number): number => 31 - Math.clz32(bits & -bits);

function copies(count: number, layer: number[][]): Int16Array {
  const weights = layer.flat();
  const all = new Int16Array(count * weights.length);
  for (let copy = 0; copy < count; copy++) all.set(weights, copy * weights.length);
  return all;
}

/**
 * Separate fixed-point networks of one shape: `inputs` bits, one hidden unit more than that, and three outputs. Up to 15 inputs,
 * every sum fits the 32 bits that a shift keeps.
 */
export class NetworkModel {
  private readonly units: number;
  private readonly rate: number;
  /** By network, then unit, then input. */
  private readonly hiddenWeights: Int16Array;
  /** By network, then output, then unit. */
  private readonly outputWeights: Int16Array;
  // Scratch, for one pass.
  private readonly hidden: Int32Array;
  private readonly hiddenErrors: Int32Array;
  private readonly outputs: Int32Array = new Int32Array(OUTPUTS);

  constructor(
    networks: number,
    private readonly inputs: number,
    seed: number,
    rateTenths: number,
  ) {
    const { hidden, output } = firstWeights(inputs, seed);
    this.units = hidden.length;
    this.rate = learningRate(rateTenths);
    this.hiddenWeights = copies(networks, hidden);
    this.outputWeights = copies(networks, output);
    this.hidden = new Int32Array(this.units);
    this.hiddenErrors = new Int32Array(this.units);
  }

  /** Bit i of `pattern` is input i. The next call overwrites the result. */
  evaluate(network: number, pattern: number): Int32Array {
    const { inputs, units, hiddenWeights, outputWeights, hidden, outputs } = this;
    for (let unit = 0; unit < units; unit++) {
      const row = (network * units + unit) * inputs;
      let net = 0;
      for (let rest = pattern; rest !== 0; rest &= rest - 1) net += hiddenWeights[row + lowestOne(rest)];
      hidden[unit] = logistic(net);
    }
    for (let output = 0; output < OUTPUTS; output++) {
      const row = (network * OUTPUTS + output) * units;
      let net = 0;
      for (let unit = 0; unit < units; unit++) net += outputWeights[row + unit] * hidden[unit];
      outputs[output] = logistic(net >> FRACTION_BITS);
    }
    return outputs;
  }

  /** One step of back-propagation. Bit c of `targets` is what output c should have been. */
  train(network: number, pattern: number, targets: number): void {
    this.evaluate(network, pattern);
    this.trainOutputLayer(network, targets);
    this.trainHiddenLayer(network, pattern);
  }

  /** Leaves in `hiddenErrors` what comes back through the weights as they were. */
  private trainOutputLayer(network: number, targets: number): void {
    const { units, outputWeights, hidden, hiddenErrors, outputs } = this;
    hiddenErrors.fill(0);
    for (let output = 0; output < OUTPUTS; output++) {
      const row = (network * OUTPUTS + output) * units;
      const delta = multiply(((targets >> output) & 1) * ONE - outputs[output], slope(outputs[output]));
      const step = multiply(delta, this.rate);
      for (let unit = 0; unit < units; unit++) {
        const weight = outputWeights[row + unit];
        hiddenErrors[unit] += Math.imul(weight, delta);
        outputWeights[row + unit] = clamp(weight + multiply(step, hidden[unit]), MOST_WEIGHT);
      }
    }
  }

  private trainHiddenLayer(network: number, pattern: number): void {
    const { inputs, units, hiddenWeights, hidden, hiddenErrors } = this;
    for (let unit = 0; unit < units; unit++) {
      const row = (network * units + unit) * inputs;
      const step = multiply(multiply(rescale(hiddenErrors[unit]), slope(hidden[unit])), this.rate);
      if (step === 0) continue;
      for (let rest = pattern; rest !== 0; rest &= rest - 1) {
        const at = row + lowestOne(rest);
        hiddenWeights[at] = clamp(hiddenWeights[at] + step, MOST_WEIGHT);
      }
    }
  }
}
