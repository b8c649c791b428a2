import { LatchworkError, withCommas } from "../netlist/errors.js";
import { grouped } from "../netlist/groups.js";
import {
  cureFor,
  defaultOf,
  type ParameterValue,
  type ParameterValues,
  refuseUnknownParameters,
  valuesOf,
} from "../testing/parameters.js";
import type { AnyPredictor } from "../testing/predictors/predictor.js";
import { formatSize, parseSizes } from "./sizes.js";

/** The values that the user wants tried, for some parameters. */
export type GivenValues = Readonly<Record<string, readonly ParameterValue[]>>;

/** One set of parameters, and the budgets for which it is a candidate. */
export interface Setting {
  readonly parameters: ParameterValues;
  readonly storageBits: number;
  readonly budgets: readonly number[];
}

export const USUAL_SIZES = "256B..64KB";
const MOST_SETTINGS = 200_000;

/** Which parameters vary, and how. */
class Space {
  readonly grow: string | undefined;
  readonly searched: readonly string[];

  constructor(
    private readonly predictor: AnyPredictor,
    private readonly given: GivenValues,
  ) {
    const { name, parameters, scaling } = predictor;
    const usual = (key: string): string[] => (key in parameters ? [key] : []);
    const { grow = usual("indexBits").at(0), search = usual("historyBits"), follow = {} } = scaling;
    const named = [...(grow ? [grow] : []), ...search, ...Object.keys({ ...follow, ...given })];
    refuseUnknownParameters(name, Object.fromEntries(named.map((key) => [key, 0])), Object.keys(parameters));
    this.grow = grow === undefined || grow in given ? undefined : grow;
    this.searched = [...new Set([...search, ...Object.keys(given)])].filter((key) => key !== this.grow);
  }

  /** Every setting whose values are all allowed. */
  all(): ParameterValues[] {
    let settings: ParameterValues[] = [{}];
    for (const [name, spec] of Object.entries(this.predictor.parameters)) {
      const extended = settings.flatMap((earlier) =>
        this.valuesFor(name, earlier)
          .filter((value) => cureFor(spec, value, earlier) === undefined)
          .map((value) => ({ ...earlier, [name]: value })),
      );
      const unused = this.given[name]?.find((value) => !extended.some((setting) => setting[name] === value));
      // Resolving it says why no setting could take it.
      if (unused !== undefined) this.predictor.resolve({ ...settings.at(-1), [name]: unused } as Record<string, never>);
      if ((settings = extended).length > MOST_SETTINGS)
        throw new LatchworkError(
          `${this.predictor.name} has over ${withCommas(MOST_SETTINGS)} settings to try`,
          "Fix some with -p.",
        );
    }
    return settings;
  }

  private valuesFor(name: string, earlier: ParameterValues): readonly ParameterValue[] {
    const spec = this.predictor.parameters[name];
    if (name in this.given) return this.given[name];
    if (name === this.grow || this.searched.includes(name)) return valuesOf(spec, earlier);
    const wanted = this.predictor.scaling.follow?.[name]?.(earlier as Record<string, never>);
    if (wanted === undefined) return [defaultOf(spec, earlier)];
    // A parameter that this form of the design lacks is allowed only its default.
    const allowed = valuesOf(spec, earlier).filter((value) => !cureFor(spec, value, earlier)) as number[];
    return [allowed.findLast((value) => value <= wanted) ?? allowed[0]];
  }
}

/**
 * The settings to run. For each budget they are those that fit and cost more than half of the dearest that does, with the
 * growing parameter at its greatest. A budget that buys nothing more than the one before it is left out.
 */
export function chooseSettings(predictor: AnyPredictor, given: GivenValues, sizes?: readonly number[]): Setting[] {
  const space = new Space(predictor, given);
  const { grow, searched } = space;
  const all = space.all().map((parameters) => ({
    parameters,
    storageBits: predictor.storageBits(parameters as Record<string, never>),
    budgets: [] as number[],
  }));
  const costs = [...new Set(all.map(({ storageBits }) => storageBits))].sort((a, b) => a - b);
  const budgets = sizes ?? (grow ? parseSizes(USUAL_SIZES) : costs.map((cost) => 2 ** Math.ceil(Math.log2(cost || 1))));
  let before: number | undefined;
  for (const budget of budgets) {
    const dearest = costs.findLast((cost) => cost <= budget);
    if (dearest === undefined || dearest === before) continue;
    before = dearest;
    const fitting = all.filter(
      ({ storageBits }) => storageBits === dearest || (storageBits < dearest && 2 * storageBits > dearest),
    );
    const shapes = grouped(fitting, ({ parameters }) => JSON.stringify(searched.map((name) => parameters[name])));
    for (const shape of shapes.values()) shape.at(-1)!.budgets.push(budget);
  }
  if (before !== undefined) return all.filter((setting) => setting.budgets.length > 0);
  throw new LatchworkError(
    `${predictor.name} fits none of the sizes: it needs at least ${formatSize(costs[0])}`,
    "Add a larger one to --sizes.",
  );
}
