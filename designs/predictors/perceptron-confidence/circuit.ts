import { type Bit, constant, instance, type Module } from "latchwork";
import { HistoryRegister } from "latchwork/parts";
import { JudgedPredictor } from "../confidence/circuit.js";
import { bitsInRemainder, remainder } from "./arithmetic.js";
import type { PerceptronParameters } from "./parameters.js";
import { Perceptrons, zeroSum } from "./perceptrons.js";

export function PerceptronConfidence(parameters: PerceptronParameters): Module {
  const { training, rows, historyBits, trainingThreshold, threshold, reversal, reverseAbove } = parameters;
  const zero = zeroSum(parameters);
  const learnsMisses = training === "cic";

  return JudgedPredictor("PerceptronConfidence", parameters, {
    pcBits: bitsInRemainder(rows),
    reverses: reversal,
    place({ valid, pc, taken }, base) {
      const { history } = instance("history", HistoryRegister(historyBits), { shift: valid, taken });
      const up = learnsMisses ? base.prediction.ne(taken) : taken;
      const { sum, train } = instance("perceptrons", Perceptrons(parameters), {
        row: remainder(pc, rows),
        history,
        up,
      });
      // y lies strictly below `zero`, and no lower than its negative, but a threshold need not.
      const isAbove = (y: number): Bit => (y < -zero || y >= zero ? constant(1, Number(y < 0)) : sum.gt(zero + y));
      const isWithin = (size: number): Bit => isAbove(-size - 1).and(isAbove(size).not());

      const saysUp = isAbove(learnsMisses ? threshold : -1).named("saysUp");
      train.assign(valid.and(saysUp.ne(up).or(isWithin(trainingThreshold))));
      return {
        isLow: learnsMisses ? saysUp : isWithin(threshold - 1),
        isReversed: reversal ? isAbove(reverseAbove) : undefined,
      };
    },
  });
}
