import type { Bit, UInt } from "../../dsl/bits.js";
import { input, output, type Port } from "../../dsl/module.js";
import { asPrediction, checkMethods } from "./answers.js";
import type { PredictorModel } from "./model.js";
import type { Protocol } from "./protocol.js";

/** The ports of a predictor that takes one branch a cycle. */
export type PredictorPorts = {
  /** While this is high, the clock edge trains. */
  readonly valid: Port<"input", Bit>;
  /** The low bits of the branch's address, after the shift. */
  readonly pc: Port<"input", UInt>;
  /** Its outcome, for training only. */
  readonly taken: Port<"input", Bit>;
  /** It follows `pc` in the same cycle; high is taken. */
  readonly prediction: Port<"output", Bit>;
};

/** One branch a cycle: `prediction` follows `pc` at once, and if `valid` is high the clock edge trains on `taken`. */
export function predictorPorts(pcWidth: number): PredictorPorts {
  return { valid: input(1), pc: input(pcWidth), taken: input(1), prediction: output(1) };
}

/** Each branch is trained before the next is predicted. */
export function oneAtATime(makeModel: () => PredictorModel): Protocol {
  const start = (): PredictorModel => checkMethods(makeModel(), ["predict", "update"]);
  return {
    ports: predictorPorts(1),
    portsFunction: "predictorPorts(pcWidth)",
    start,

    startInStep(sim, pcMask) {
      sim.set({ valid: 1 });
      let masked = new Uint32Array(0);
      return {
        model: start(),
        follow({ count, pc, taken }) {
          if (masked.length < count) masked = new Uint32Array(pc.length);
          for (let branch = 0; branch < count; branch++) masked[branch] = pc[branch] & pcMask;
          return { predictions: sim.run(count, { pc: masked, taken }).prediction };
        },
      };
    },

    cycleModel() {
      const model = start();
      return ({ valid, pc, taken }: Record<string, bigint>) => {
        const prediction = asPrediction(model.predict(Number(pc)));
        if (valid === 1n) model.update(Number(pc), taken === 1n);
        return { prediction };
      };
    },

    *cycles(branches, random, pcWidth) {
      for (const { pc, taken } of branches) {
        // In an idle cycle the other inputs carry noise.
        if (random.chance(0.05))
          yield { valid: 0, pc: random.chance(0.5) ? pc : random.bits(pcWidth), taken: random.chance(0.5) };
        yield { valid: 1, pc, taken };
      }
    },
  };
}
