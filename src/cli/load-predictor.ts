import type { PcShift } from "../formats/trace/decoder.js";
import { formatProblem, LatchworkError, type SourceLocation } from "../netlist/errors.js";
import { suggestNames } from "../netlist/spelling.js";
import { type AnyPredictor, Predictor } from "../testing/predictors/predictor.js";
import { loadBuiltIns } from "./built-ins.js";
import { importSource } from "./import-source.js";
import { chooseExport } from "./load-design.js";
import { warn } from "./output.js";
import { isSourceFile } from "./source-files.js";

const isPredictor = (value: unknown): value is AnyPredictor => value instanceof Predictor;

/** A built-in predictor, or one that a file exports. */
export async function loadPredictor(argument: string, top: string | undefined): Promise<AnyPredictor> {
  if (isSourceFile(argument)) {
    const chosen = chooseExport(argument, await importSource(argument), { top });
    if (isPredictor(chosen)) return chosen;
    throw new LatchworkError(
      `the export "${top ?? "default"}" is not a branch predictor`,
      "Make one with definePredictor({ name, model, storageBits }).",
      { file: argument, line: 0 },
    );
  }
  const builtIns = await loadBuiltIns();
  const found = builtIns.find(({ name }) => name === argument);
  if (found && top !== undefined)
    throw new LatchworkError(`--top chooses among a file's exports, and ${argument} is built in`);
  if (isPredictor(found)) return found;
  const names = builtIns.filter(isPredictor).map(({ name }) => name);
  throw new LatchworkError(
    found ? `${argument} is not a branch predictor` : `there is no predictor "${argument}"`,
    `${suggestNames(argument, names, "predictors")} A file's name must end in .ts or .js.`,
  );
}

/** Warns the first time that it is called. */
export function droppedBitsWarning(pcShift: PcShift, before: () => void): (place: SourceLocation) => void {
  let hasWarned = false;
  return (place) => {
    if (hasWarned) return;
    hasWarned = true;
    before();
    const cure = "If the instructions are not aligned, use --pc-shift 0.";
    warn(formatProblem(`--pc-shift ${pcShift} drops address bits that are not zero`, cure, place));
  };
}
