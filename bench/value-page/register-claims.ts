import { predictTrace } from "latchwork";
import { registerMetapredictor } from "latchwork/designs";
import { type Paper, rate, rates, rises } from "../predictor-page/claim.js";
import { inTurn, mean, type Settings } from "../predictor-page/suite.js";
import { type RecordTrace, resultsOf, type Suite } from "./suite.js";

const LEAST_LOCALITY = 70;

/** The registers that the paper would give a predictor, as a parameter. */
async function favourableIn({ records }: RecordTrace): Promise<string> {
  const { registers } = await predictTrace(registerMetapredictor, records, {
    parameters: { scheme: "last" },
    analyze: true,
  });
  return registers!.flatMap(({ register, locality }) => (locality[16] > LEAST_LOCALITY ? register : [])).join();
}

export async function metapredictorPaper({ values, programs }: Suite): Promise<Paper> {
  const all = await inTurn([values, ...programs], async (trace) => ({ trace, registers: await favourableIn(trace) }));
  const chosen = all.filter(({ registers }) => registers !== "");
  const scoreOf = async (sizes: Settings): Promise<{ accuracy: number; confidence: number }> => {
    const scores = await inTurn(chosen, async ({ trace, registers }) => {
      const [result] = await resultsOf(registerMetapredictor, { ...sizes, registers }, [trace]);
      return result.values!;
    });
    const [accuracy, confidence] = (["accuracy", "confidence"] as const).map((name) =>
      mean(scores.flatMap((score) => score[name] ?? [])),
    );
    return { accuracy, confidence };
  };
  const schemes = {
    heuristic: await inTurn([1, 2, 3], (threshold) => scoreOf({ scheme: "heuristic", threshold })),
    automaton: await inTurn([2, 3], (threshold) => scoreOf({ scheme: "automaton", threshold })),
    neural: await inTurn([0, 5, 9], (outputTenths) => scoreOf({ scheme: "neural", outputTenths })),
  };
  const fixed = (await scoreOf({ scheme: "fixed" })).accuracy;
  const loosest = [schemes.heuristic[0], await scoreOf({ scheme: "automaton", threshold: 1 }), schemes.neural[0]].map(
    ({ accuracy }) => accuracy,
  );
  const shown = Object.entries(schemes).map(
    ([name, scores]) =>
      `${name} ${scores.map(({ accuracy, confidence }) => `${accuracy.toFixed(0)}/${confidence.toFixed(0)}`).join(", ")}`,
  );
  return {
    title: "Register value metapredictors",
    claims: [
      {
        says: "A higher threshold lowers accuracy and raises confidence.",
        checks: Object.values(schemes).flatMap((scores) => [
          ...rises(scores.map(({ accuracy }) => -accuracy)),
          ...rises(scores.map(({ confidence }) => confidence)),
        ]),
        found: `Accuracy/confidence on the registers with a locality over ${LEAST_LOCALITY}% at depth 16, in ${chosen.length} traces: ${shown.join("; ")}.`,
      },
      {
        says: "At their loosest thresholds (here 1, 1 and 0) the metapredictors edge out fixed priority.",
        checks: loosest.map((accuracy) => accuracy > fixed),
        found: `Heuristic, automaton and neural have accuracies of ${rates(loosest)}, against ${rate(fixed)}.`,
      },
      {
        says: "The neural one trails the other two.",
        checks: loosest.slice(0, 2).map((accuracy) => accuracy > loosest[2]),
        found: "From the same figures.",
      },
    ],
  };
}
