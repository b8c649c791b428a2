import { array, type Bit, bitsFor, defineModule, input, type ModuleOf, output, ram, type UInt, vec } from "latchwork";
import { saturatingStep } from "latchwork/parts";
import { sumOf } from "./arithmetic.js";
import type { PerceptronParameters } from "./parameters.js";

/** A weight is stored with half its range added, so that no sign has to be extended. This is what `sum` shows for y = 0. */
export const zeroSum = ({ weightBits, historyBits }: PerceptronParameters): number =>
  (historyBits + 1) * 2 ** (weightBits - 1);

/** `sum` is y + `zeroSum` for one row. While `train` is high, the clock edge moves that y up or down. */
export function Perceptrons(
  parameters: PerceptronParameters,
): ModuleOf<{ row: UInt; history: UInt; train: Bit; up: Bit }, { sum: UInt }> {
  const { rows, weightBits, historyBits } = parameters;
  const sumBits = bitsFor(2 * zeroSum(parameters));
  const ports = { row: input(bitsFor(rows)), history: input(historyBits), train: input(1), up: input(1) };

  return defineModule("Perceptrons", { ...ports, sum: output(sumBits) }, (io) => {
    const zeros = new Array<number>(historyBits + 1).fill(2 ** (weightBits - 1));
    const table = ram("weights", array(historyBits + 1, weightBits), { depth: rows, initial: () => zeros });
    const [bias, ...weights] = table.read(io.row).elements;
    const negates = io.history.not().bits();
    // A weight is negated by inverting it and adding one.
    const terms = weights.map((weight, at) => weight.xor(negates[at].repeat(weightBits)));
    io.sum.assign(sumOf([bias, ...terms, ...negates], sumBits));

    const trained = weights.map((weight, at) => saturatingStep(weight, io.up.xor(negates[at])));
    table.write(io.row, vec([saturatingStep(bias, io.up), ...trained]), { enable: io.train });
  });
}
