import { definePredictor, LatchworkError, type ParametersOf, type ParameterSpecs, type Predictor } from "latchwork";
import { PC_BITS } from "../common-parameters.js";
import { MissBias } from "./circuit.js";
import { MissBiasModel } from "./model.js";
import { addOnParameters, type MissBiasParameters } from "./parameters.js";
import { withNearMisses } from "./stimulus.js";

function addedBits(sizes: MissBiasParameters): number {
  const { missTableWays, missTableSetBits, missCounterBits, hardBranches, patternBits, failureBits } = sizes;
  const bufferWord = PC_BITS + patternBits + 1 + failureBits;
  return missCounterBits * missTableWays * 2 ** missTableSetBits + hardBranches * (bufferWord + 4 * 2 ** patternBits);
}

/** Any predictor with the miss-bias add-on round it. The result has the parameters of both, and `name` and `summary` if given. */
export function withMissBias<Specs extends ParameterSpecs>(
  base: Predictor<Specs>,
  {
    name = `${base.name}+miss-bias`,
    summary = `${base.name} with the miss-bias add-on`,
  }: { name?: string; summary?: string } = {},
): Predictor<Specs & typeof addOnParameters> {
  const clash = Object.keys(addOnParameters).find((key) => key in base.parameters);
  if (clash)
    throw new LatchworkError(`${base.name} and the add-on both have a parameter "${clash}"`, "Rename the base's.");
  type Sizes = ParametersOf<Specs & typeof addOnParameters>;
  const ofBase = (sizes: Sizes): ParametersOf<Specs> =>
    Object.fromEntries(Object.entries(sizes).filter(([key]) => key in base.parameters)) as ParametersOf<Specs>;

  return definePredictor<Specs & typeof addOnParameters>({
    name,
    summary,
    parameters: { ...base.parameters, ...addOnParameters },
    circuit: base.hasCircuit ? (sizes) => MissBias(base.circuit(ofBase(sizes)), sizes) : undefined,
    model: (sizes) => new MissBiasModel(base.start(ofBase(sizes)), sizes),
    storageBits: (sizes) => base.storageBits(ofBase(sizes)) + addedBits(sizes),
    branches: (_, random) => withNearMisses(random),
    scaling: base.scaling,
  });
}
