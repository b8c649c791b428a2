import { jrsConfidence, perceptronConfidence } from "latchwork/designs";
import { type Paper, rate, rates, rises } from "../predictor-page/claim.js";
import { inTurn, type Settings, type Subject } from "../predictor-page/suite.js";
import { meanOf, type RecordTrace, resultsOf, type Suite } from "./suite.js";

interface Estimate {
  readonly coverage: number;
  readonly accuracy: number;
}

const curveOf = (
  subject: Subject,
  parameters: Settings,
  thresholds: readonly number[],
  traces: readonly RecordTrace[],
): Promise<Estimate[]> =>
  inTurn(thresholds, async (threshold) => {
    const results = await resultsOf(subject, { ...parameters, threshold }, traces);
    const [coverage, accuracy] = (["coverage", "accuracy"] as const).map((name) =>
      meanOf(results, ({ confidence }) => confidence![name]),
    );
    return { coverage, accuracy };
  });

/** Read off the line between its two neighbours; NaN beyond the curve. */
function accuracyAt(curve: readonly Estimate[], coverage: number): number {
  const above = curve.findIndex((point) => point.coverage >= coverage);
  if (above < 1) return NaN;
  const [from, to] = [curve[above - 1], curve[above]];
  return from.accuracy + ((to.accuracy - from.accuracy) * (coverage - from.coverage)) / (to.coverage - from.coverage);
}

const shown = (curve: readonly Estimate[]): string =>
  curve.map(({ coverage, accuracy }) => `${accuracy.toFixed(0)}/${coverage.toFixed(0)}`).join(", ");

async function gatingOf(subject: Subject, parameters: Settings, traces: readonly RecordTrace[]): Promise<number[]> {
  const results = await resultsOf(subject, parameters, traces);
  return (["fetchSaved", "loss"] as const).map((name) => meanOf(results, ({ gating }) => gating![name]));
}

export async function confidencePaper({ transfers, counted, programs }: Suite): Promise<Paper> {
  const jrs = await curveOf(jrsConfidence, {}, [3, 7, 11, 15], transfers);
  const cic = await curveOf(perceptronConfidence, {}, [25, 0, -25, -50], transfers);
  const tnt = await curveOf(perceptronConfidence, { training: "tnt" }, [1, 5, 10, 20, 40, 75], transfers);
  const tntAccuracies = cic.map(({ coverage }) => accuracyAt(tnt, coverage));
  const of = (curve: readonly Estimate[], name: keyof Estimate): number[] => curve.map((point) => point[name]);
  const timed = [...counted, ...programs];
  const bases = await inTurn(["bimodal", "combining"], (base) =>
    gatingOf(perceptronConfidence, { base, gateAt: 1 }, timed),
  );
  const combined = await gatingOf(perceptronConfidence, { threshold: -76, reversal: true, gateAt: 2 }, timed);
  return {
    title: "Perceptron confidence estimation",
    claims: [
      {
        says: "The perceptron has the higher accuracy, and JRS the higher coverage.",
        checks: [
          Math.min(...of(cic, "accuracy")) > Math.max(...of(jrs, "accuracy")),
          Math.min(...of(jrs, "coverage")) > Math.max(...of(cic, "coverage")),
        ],
        found: `Accuracy/coverage on the public traces: JRS at λ = 3, 7, 11, 15 has ${shown(jrs)}; the perceptron at 25, 0, -25, -50 has ${shown(cic)}.`,
      },
      {
        says: "In each, coverage is bought with accuracy.",
        checks: [jrs, cic].flatMap((curve) => [
          ...rises(of(curve, "coverage")),
          ...rises(of(curve, "accuracy").reverse()),
        ]),
        found: "From the same figures.",
      },
      {
        says: "At equal coverage, training on correctness beats training on direction.",
        checks: cic.flatMap(({ accuracy }, at) =>
          Number.isNaN(tntAccuracies[at]) ? [] : accuracy > tntAccuracies[at],
        ),
        found: `At those four coverages, training on direction has accuracies of ${rates(tntAccuracies)}.`,
      },
      {
        says: "A better base predictor (here, combining against bimodal) leaves gating less to gain.",
        checks: [bases[1][0] < bases[0][0]],
        found: `On the traces with counts, ${rate(bases[1][0])} fewer fetches at a loss of ${rate(bases[1][1])}, against ${rate(bases[0][0])} at ${rate(bases[0][1])}. Gating with reversal saves ${rate(combined[0])} at a loss of ${rate(combined[1])}, where the paper has 10% at none.`,
      },
    ],
  };
}
