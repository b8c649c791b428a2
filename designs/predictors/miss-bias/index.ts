import { definePredictor, type ParametersOf, type ParameterSpecs, type Predictor } from "latchwork";
import { bimode } from "../../bimode/index.js";
import { agree } from "../agree/index.js";
import { aliasDetector } from "../alias-detector/index.js";
import { bimodal } from "../bimodal/index.js";
import { bimodePlus } from "../bimode-plus/index.js";
import { combining } from "../combining/index.js";
import { filter } from "../filter/index.js";
import { gshare } from "../gshare/index.js";
import { gsharePlus } from "../gshare-plus/index.js";
import { skewed } from "../skewed/index.js";
import { tournament } from "../tournament/index.js";
import { twoLevel } from "../two-level/index.js";
import { withMissBias } from "./add-on.js";
import type { addOnParameters } from "./parameters.js";

const WITH_HISTORY = [
  gshare,
  twoLevel,
  combining,
  tournament,
  agree,
  filter,
  skewed,
  bimode,
  bimodePlus,
  gsharePlus,
  aliasDetector,
];
const BASES = [bimodal, ...WITH_HISTORY] as readonly unknown[] as readonly Predictor[];

const parameters = {
  base: {
    summary: "the predictor that is wrapped",
    default: "combining" as string,
    choices: BASES.map(({ name }) => name),
  },
  indexBits: { summary: "the base's, or two-level's history and address bits together", default: 12, min: 2, max: 22 },
  historyBits: {
    summary: "the length of the base's history",
    default: "indexBits",
    min: 1,
    max: "indexBits",
    needs: { base: WITH_HISTORY.map(({ name }) => name) },
  },
} as const satisfies ParameterSpecs;

type Sizes = ParametersOf<typeof parameters>;

const baseOf = ({ base }: Sizes): Predictor => BASES.find(({ name }) => name === base)!;

function baseSizes({ base, indexBits, historyBits }: Sizes): Record<string, number> {
  if (base === twoLevel.name) return { historyBits, addressBits: indexBits - historyBits };
  return base === bimodal.name ? { indexBits } : { indexBits, historyBits };
}

const anyBuiltIn = definePredictor({
  name: "base",
  parameters,
  circuit: (sizes) => baseOf(sizes).circuit(baseSizes(sizes)),
  model: (sizes) => baseOf(sizes).start(baseSizes(sizes)),
  storageBits: (sizes) => baseOf(sizes).storageBits(baseSizes(sizes)),
});

/** An add-on that gives the few branches which a base predictor misses most a local predictor each. */
export const missBias: Predictor<typeof parameters & typeof addOnParameters> = withMissBias(anyBuiltIn, {
  name: "miss-bias",
  summary: "An add-on that gives the few branches which a base predictor misses most a local predictor each",
});
