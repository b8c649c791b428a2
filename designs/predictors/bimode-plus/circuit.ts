import { bundle, concat, defineModule, type Module, mux, type PredictorPorts, predictorPorts, ram } from "latchwork";
import { saturatingStep } from "latchwork/parts";
import { directionBanks } from "../../bimode/banks.js";
import type { BimodePlusParameters } from "./parameters.js";

/** Until `isCounter` is set, the high bit of `state` says that the branch has been taken, and the low bit that it has not. */
const Choice = bundle({ state: 2, isCounter: 1 });

export function BimodePlus(parameters: BimodePlusParameters): Module<PredictorPorts> {
  const { indexBits, choiceBits } = parameters;
  return defineModule("BimodePlus", predictorPorts(Math.max(indexBits, choiceBits)), (io) => {
    const { valid, taken } = io;
    const choices = ram("choices", Choice, { depth: 2 ** choiceBits, initial: 0 });
    const address = io.pc.truncate(choiceBits);
    const { state, isCounter } = choices.read(address).named("choice");
    const [wasUntaken, wasTaken] = state.bits();

    const banks = directionBanks(io, parameters, state.msb(), valid.and(isCounter));
    io.prediction.assign(mux(isCounter, banks.prediction, wasUntaken.not()));

    // On its first reversal the flags stay as they are, and read as a weak counter for the direction so far.
    const reverses = mux(taken, wasUntaken, wasTaken);
    const flags = mux(reverses, state, concat(taken, taken.not()));
    choices.write(
      address,
      { state: mux(isCounter, saturatingStep(state, taken), flags), isCounter: isCounter.or(reverses) },
      { enable: banks.trainsChoice.or(valid.and(isCounter.not())) },
    );
  });
}
