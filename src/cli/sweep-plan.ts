import { statSync } from "node:fs";
import { withFile } from "../formats/file-errors.js";
import type { PcShift } from "../formats/trace/decoder.js";
import { formatProblem, LatchworkError } from "../netlist/errors.js";
import type { Plan, PlannedPredictor } from "../sweep/plan.js";
import { planPredictor } from "../sweep/plan-predictor.js";
import type { GivenValues } from "../sweep/settings.js";
import { formatSize } from "../sweep/sizes.js";
import { isText, type ParameterValue, refuseUnknownParameters } from "../testing/parameters.js";
import type { AnyPredictor } from "../testing/predictors/predictor.js";
import { addParameter, parameterValue, type TypedParameters } from "./flag-values.js";
import { loadPredictor } from "./load-predictor.js";
import type { DesignFlags } from "./options.js";
import { warn } from "./output.js";
import { isFile, isSourceFile, withImports } from "./source-files.js";

export interface PlanFlags extends Pick<DesignFlags, "param" | "top"> {
  readonly traces?: readonly string[];
  readonly sizes?: readonly number[];
  readonly pcShift: PcShift;
  readonly branches?: number;
}

const LONGEST_RANGE = 10_000;

/** `3`, `2..4` or `G1,G2`. */
function valuesIn(list: string): ParameterValue[] {
  const items = list.split(",").flatMap((item) => {
    const [, first, last] = (/^(\d+)\.\.(\d+)$/.exec(item.trim()) ?? []).map(Number);
    if (first === undefined) return [parameterValue(item.trim())];
    if (last < first || last - first > LONGEST_RANGE)
      throw new LatchworkError(
        `"${item}" is not a range that can be swept`,
        "Write it as 2..6, with at most 10,000 values.",
      );
    return Array.from({ length: last - first + 1 }, (_, step) => first + step);
  });
  return [...new Set(items)];
}

/** `name:key=value:key=value`. */
function splitArgument(text: string): { argument: string; suffix: string; own: TypedParameters } {
  const [, argument, suffix] = /^(.*?)((?::\w+=[^:]*)*)$/s.exec(text)!;
  return {
    argument,
    suffix,
    own: suffix
      .split(":")
      .slice(1)
      .reduce((earlier, each) => addParameter(each, earlier), {}),
  };
}

const sourcesOf = (argument: string): string[] => (isSourceFile(argument) ? withImports(argument).filter(isFile) : []);

function refuseRepeats(names: readonly string[], kind: string): void {
  const repeated = names.find((name, at) => names.indexOf(name) < at);
  if (repeated !== undefined) throw new LatchworkError(`the ${kind} ${repeated} is named twice`, "Name each once.");
}

function warnOfUnusedSizes({ label, settings }: PlannedPredictor, sizes: readonly number[]): void {
  const unused = sizes.filter((size) => !settings.some(({ budgets }) => budgets.includes(size)));
  if (unused.length === 0) return;
  const cure =
    settings.length === 1
      ? "To vary it, give a range such as -p size=8..16, or scaling: { grow } in its definition."
      : undefined;
  warn(
    formatProblem(
      `${label} has no point at ${unused.map(formatSize).join(", ")}: no setting fits, or none that a smaller size lacks`,
      cure,
    ),
  );
}

export async function planSweep(texts: readonly string[], flags: PlanFlags): Promise<Plan> {
  const { traces, pcShift, branches, param: shared = {} } = flags;
  if (texts.length === 0 || !traces)
    throw new LatchworkError(
      `a sweep needs ${traces ? "a predictor" : "traces"}`,
      "Write it as: latchwork sweep gshare bimode --traces FILE...",
    );
  refuseRepeats(texts, "predictor");
  refuseRepeats(traces, "trace");
  for (const file of traces) if (file !== "-") withFile("read", file, () => statSync(file));

  const named = texts.map(splitArgument);
  const hasFiles = named.some(({ argument }) => isSourceFile(argument));
  const tops = named.map(({ argument }) => (isSourceFile(argument) || !hasFiles ? flags.top : undefined));
  const loaded: AnyPredictor[] = [];
  for (const [at, { argument }] of named.entries()) loaded.push(await loadPredictor(argument, tops[at]));
  const known = [...new Set(loaded.flatMap(({ parameters }) => Object.keys(parameters)))];
  refuseUnknownParameters(loaded.length > 1 ? "this sweep" : loaded[0].name, shared, known);

  const labels = named.map(({ suffix }, at) => loaded[at].name + suffix);
  const predictors = named.map(({ argument, own }, at): PlannedPredictor => {
    const predictor = loaded[at];
    const assignments = [
      ...Object.entries(shared).filter(([key]) => key in predictor.parameters),
      ...Object.entries(own),
    ];
    // Commas and dots may be part of a text, so it is never a list or a range.
    const given: GivenValues = Object.fromEntries(
      assignments.map(([key, text]) => [key, isText(predictor.parameters[key]) ? [text] : valuesIn(text)]),
    );
    const label = labels.indexOf(labels[at]) === labels.lastIndexOf(labels[at]) ? labels[at] : texts[at];
    return planPredictor(predictor, { argument, top: tops[at], label, files: sourcesOf(argument) }, given, flags.sizes);
  });
  for (const predictor of predictors) warnOfUnusedSizes(predictor, flags.sizes ?? []);
  return { predictors, traces, pcShift, branches };
}
