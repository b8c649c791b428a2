// LUI against AGI, in cycles of the models, which the tests hold to the gates.
import { readdirSync } from "node:fs";
import { Random } from "latchwork";
import { agiPipe } from "../designs/processors/agi-pipe/index.js";
import { agiInterlocks } from "../designs/processors/agi-pipe/model.js";
import { memoriesWith } from "../designs/processors/in-order/memories.js";
import { luiPipe } from "../designs/processors/lui-pipe/index.js";
import { MipsCore } from "../designs/processors/mips/core.js";
import { fromRoot, type Target } from "./measure.js";

const FOLDER = "designs/processors/mips/programs";
const PREDICTORS = ["notTaken", "taken", "bimodal", "gshare", "bimode"] as const;
const ACCURACIES = [0.95, 0.9, 0.8, 0.7];
const SEEDS = 10;

const harmonicMean = (values: readonly number[]): number =>
  values.length / values.reduce((sum, each) => sum + 1 / each, 0);

/** The mean cycles of AGI when each branch and jump is guessed rightly with probability `accuracy`. */
function agiCycles(file: string, cacheCycles: number, accuracy: number): number {
  const program = agiPipe.assembleFile(file, { parameters: { cacheCycles } });
  const runs = Array.from({ length: accuracy === 1 ? 1 : SEEDS }, (_, seed) => {
    const random = new Random(seed + 1);
    const hazards = { cacheCycles, interlocks: agiInterlocks, mispredicts: () => !random.chance(accuracy) };
    const core = new MipsCore(memoriesWith(program, program.parameters, false), hazards);
    while (!core.stopped) core.step();
    return core.cycle + 2;
  });
  return runs.reduce((sum, each) => sum + each) / runs.length;
}

/** The accuracy at which a speed-up that rises with it reaches 1, or NaN if it never does. */
function tiePoint(speedUpAt: (accuracy: number) => number): number {
  let [low, high] = [0, 1];
  if (speedUpAt(high) < 1) return NaN;
  while (high - low > 0.002) {
    const middle = (low + high) / 2;
    [low, high] = speedUpAt(middle) < 1 ? [middle, high] : [low, middle];
  }
  return 100 * high;
}

function atCacheTime(cacheCycles: number): Target[] {
  const names = readdirSync(fromRoot(FOLDER)).sort();
  const files = names.map((name) => fromRoot(`${FOLDER}/${name}`));
  const lui = files.map((file) => luiPipe.run(luiPipe.assembleFile(file, { parameters: { cacheCycles } })));
  const speedUps = (cycles: readonly number[]): number[] => lui.map((run, index) => run.cycles / cycles[index]);
  const atAccuracy = (accuracy: number): number[] =>
    speedUps(files.map((file) => agiCycles(file, cacheCycles, accuracy)));
  const perfect = files.map((file) => agiCycles(file, cacheCycles, 1));
  // The paper adds N cycles for each miss to a run with perfect prediction.
  const byFormula = (accuracy: number): number[] =>
    speedUps(perfect.map((cycles, index) => cycles + cacheCycles * (1 - accuracy) * lui[index].counts.branches));
  const row = (name: string, values: readonly number[], note: string = ""): Target => ({
    name: `LUI-${cacheCycles} cycles / AGI-${cacheCycles} cycles, ${name}`,
    value: harmonicMean(values),
    detail: `${harmonicMean(values).toFixed(3)}: ${values.map((value, index) => `${names[index]} ${value.toFixed(2)}`).join(", ")}${note}`,
  });
  return [
    row("perfect prediction", speedUps(perfect)),
    ...ACCURACIES.map((accuracy) => row(`${100 * accuracy}% right`, atAccuracy(accuracy))),
    ...PREDICTORS.map((predictor) => {
      const runs = files.map((file) =>
        agiPipe.run(agiPipe.assembleFile(file, { parameters: { cacheCycles, predictor } })),
      );
      const right =
        runs.reduce((sum, { counts }) => sum + 1 - counts.mispredictions / counts.branches, 0) / runs.length;
      return row(predictor, speedUps(runs.map(({ cycles }) => cycles)), `; ${(100 * right).toFixed(1)}% right`);
    }),
    {
      name: `percent of right guesses at which AGI-${cacheCycles} ties with LUI-${cacheCycles}`,
      value: tiePoint((accuracy) => harmonicMean(atAccuracy(accuracy))),
      detail: `${tiePoint((accuracy) => harmonicMean(byFormula(accuracy))).toFixed(1)} by the paper's formula; the paper finds about 80`,
    },
  ];
}

export const mipsPipes = (): Target[] => [1, 2, 3, 4].flatMap(atCacheTime);
