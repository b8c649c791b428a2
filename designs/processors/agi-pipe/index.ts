import {
  defineProcessor,
  LatchworkError,
  type ParametersOf,
  type ParameterSpecs,
  type Predictor,
  type Processor,
} from "latchwork";
import { inOrderProcessor } from "../in-order/processor.js";
import { mipsSizes, type MipsSizes } from "../mips/parameters.js";
import { mipsLanguage, mipsMachine } from "../mips/processor.js";
import { AgiPipe } from "./circuit.js";
import { AgiHazards } from "./model.js";
import { agiStages, parameters } from "./parameters.js";
import { chosenPredictor, sized, type SizedPredictor } from "./predictors.js";

function defineAgiPipe<Specs extends ParameterSpecs>(
  identity: { name: string; summary: string; parameters: Specs },
  predictorOf: (values: ParametersOf<Specs>) => SizedPredictor,
): Processor<Specs> {
  // Every caller's parameters include these.
  const sizesOf = (values: ParametersOf<Specs>): MipsSizes => values as unknown as MipsSizes;
  return defineProcessor({
    ...identity,
    circuit: (values) => AgiPipe(sizesOf(values), predictorOf(values).circuit()),
    ...mipsLanguage<Specs>(sizesOf),
    ...inOrderProcessor<Specs>((values) => {
      const sizes = sizesOf(values);
      return mipsMachine(sizes, agiStages(sizes), () => new AgiHazards(sizes.cacheCycles, predictorOf(values).start()));
    }),
  });
}

function withPredictor<Specs extends ParameterSpecs>(predictor: Predictor<Specs>): Processor<Specs & typeof mipsSizes> {
  if (typeof predictor?.start !== "function")
    throw new LatchworkError("withPredictor() needs a predictor", "Make one with definePredictor().");
  const { name } = predictor;
  const clash = Object.keys(mipsSizes).find((key) => key in predictor.parameters);
  if (clash)
    throw new LatchworkError(`${name} and agi-pipe both have a parameter "${clash}"`, "Rename the predictor's.");
  if (predictor.hasCircuit && !("valid" in predictor.circuit().ports))
    throw new LatchworkError(
      `${name} does not have the ports that agi-pipe drives`,
      "Use a predictor of one branch at a time, whose circuit has predictorPorts(pcWidth).",
    );
  return defineAgiPipe(
    {
      name: `agi-pipe+${name}`,
      summary: `agi-pipe with ${name}`,
      parameters: { ...mipsSizes, ...predictor.parameters },
    },
    (values) => {
      const own = Object.entries(values).filter(([key]) => key in predictor.parameters);
      return sized(predictor, Object.fromEntries(own) as ParametersOf<Specs>);
    },
  );
}

/** A MIPS I pipeline whose ALU waits for the cache. `agiPipe.withPredictor(predictor)` builds it round a predictor of your own. */
export const agiPipe: Processor<typeof parameters> & {
  /** The pipe round any `definePredictor`. It has that predictor's parameters, with `cacheCycles`, `codeBits` and `dataBits`. */
  withPredictor<Specs extends ParameterSpecs>(predictor: Predictor<Specs>): Processor<Specs & typeof mipsSizes>;
} = Object.assign(
  defineAgiPipe(
    {
      name: "agi-pipe",
      summary: "A MIPS pipeline whose ALU waits for the cache, with an address-generation interlock and a predictor",
      parameters,
    },
    chosenPredictor,
  ),
  { withPredictor },
);
