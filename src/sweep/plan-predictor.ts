import { readFileSync } from "node:fs";
import { LatchworkError } from "../netlist/errors.js";
import type { AnyPredictor } from "../testing/predictors/predictor.js";
import { RecordProtocol } from "../testing/predictors/records/protocol.js";
import { digestOf, type PlannedPredictor, type PredictorSource } from "./plan.js";
import { chooseSettings, type GivenValues } from "./settings.js";

/** A predictor is made of our parts, so its results depend on our code too. */
const OUR_CODE = ["../bundle/script.js", "../../designs/index.js"];

const digestOfFiles = (files: readonly (string | URL)[]): string =>
  digestOf(files.map((file) => readFileSync(file, "utf8")));

let ourDigest: string | undefined;

/** `files` are those of the predictor's own source, and `sizes` the budgets in bits. */
export function planPredictor(
  predictor: AnyPredictor,
  { argument, top, label, files }: PredictorSource & { readonly label: string; readonly files: readonly string[] },
  given: GivenValues,
  sizes: readonly number[] | undefined,
): PlannedPredictor {
  const settings = chooseSettings(predictor, given, sizes);
  const protocols = settings.map(({ parameters }) => predictor.protocol(parameters as Record<string, never>));
  if (new Set(protocols.map((each) => each instanceof RecordProtocol && each.setting.predicts)).size > 1)
    throw new LatchworkError(
      `these settings of ${label} are scored on different things, so none can be called the best`,
      `Give each a curve of its own, as in ${predictor.name}:key=value.`,
    );
  ourDigest ??= digestOfFiles(OUR_CODE.map((path) => new URL(path, import.meta.url)));
  return {
    argument,
    top,
    label,
    fingerprint: digestOf([predictor.name, top, ourDigest, digestOfFiles(files)]),
    hasCircuit: predictor.hasCircuit,
    readsRecords: protocols[0] instanceof RecordProtocol,
    settings,
  };
}
