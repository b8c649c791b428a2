import { cachedCorrelated, pathMgap } from "latchwork/designs";
import { type Paper, range, rate, rates, rises } from "../predictor-page/claim.js";
import { inTurn, type Settings } from "../predictor-page/suite.js";
import { meanMissRate, meanOf, missRate, namesOf, type RecordTrace, resultsOf, type Suite } from "./suite.js";

export async function pathPaper({ programs, transfers }: Suite): Promise<Paper> {
  const paths = await inTurn(range(1, 5), (pathLength) => resultsOf(pathMgap, { pathLength }, programs));
  const pathRates = paths.slice(0, 3).map((results) => meanOf(results, missRate));
  const outcomeRates = await inTurn([9, 18, 27], (pathLength) =>
    meanMissRate(pathMgap, { history: "outcomes", pathLength }, programs),
  );
  const onPublic = await inTurn<Settings, number>([{}, { history: "outcomes" }], (sizes) =>
    meanMissRate(pathMgap, sizes, transfers),
  );
  const [shortest, longest] = [paths[0], paths.at(-1)!];
  const evicts = (at: number): boolean => longest[at].counts!.evictions > longest[at].branches / 100;
  const isWorse = (at: number): boolean => missRate(longest[at]) > Math.min(...paths.map((each) => missRate(each[at])));
  const helps = (at: number): boolean => missRate(longest[at]) < missRate(shortest[at]);
  const steady = [...programs.keys()].filter((at) => !evicts(at));
  return {
    title: "The full-path predictor",
    claims: [
      {
        says: "With a small table, MGAp beats GAp at equal history bits.",
        checks: pathRates.map((own, at) => own < outcomeRates[at]),
        found: `On our programs, at 9, 18 and 27 bits: ${rates(pathRates)} against ${rates(outcomeRates)}. The public traces overflow 100 entries: ${rate(onPublic[0])} against ${rate(onPublic[1])} at 18 bits.`,
      },
      {
        says: "Longer paths help only until evictions set in (here, on over 1% of transfers).",
        checks: programs.map((_, at) => (evicts(at) ? isWorse(at) : helps(at))),
        found: `At k = 5 these evict: ${namesOf(programs, evicts)}; of them, a shorter path is better on ${namesOf(programs, (at) => evicts(at) && isWorse(at))}. Of the other ${steady.length}, k = 5 beats k = 1 on ${steady.filter(helps).length}.`,
      },
    ],
  };
}

const LONG_HISTORY = 20;

/** Cached at 16K entries, the best of three conventional schemes, and the target cache alone. */
async function rankingOf(scheme: "global" | "local", traces: readonly RecordTrace[]): Promise<number[]> {
  const rateOf = (sizes: Settings): Promise<number> => meanMissRate(cachedCorrelated, sizes, traces);
  const baselines = [..."gsp"].map((suffix) => (scheme === "global" ? "GA" : "PA") + suffix);
  return [
    await rateOf({ scheme, historyBits: LONG_HISTORY, cacheBits: 14 }),
    Math.min(...(await inTurn(baselines, (each) => rateOf({ scheme: each, historyBits: LONG_HISTORY })))),
    await rateOf({ scheme: "btc" }),
  ];
}

export async function cachedPaper({ programs, transfers }: Suite): Promise<Paper> {
  const rankings = await inTurn(["global", "local"] as const, (scheme) => rankingOf(scheme, programs));
  const lengths = range(1, 8).map((step) => 4 * step);
  const bestLengths = await inTurn([10, 14], async (cacheBits) => {
    const curve = await inTurn(lengths, (historyBits) =>
      meanMissRate(cachedCorrelated, { cacheBits, historyBits }, programs),
    );
    return lengths[curve.indexOf(Math.min(...curve))];
  });
  const starts = transfers.map(({ name, records }) => ({ name, records: records.slice(0, records.length / 20) }));
  const byLength = await inTurn([starts, transfers], (traces) => rankingOf("global", traces));
  const gains = byLength.map(([cached, conventional]) => 100 * (1 - cached / conventional));
  const bits = [8, 16, 24].map((historyBits) => cachedCorrelated.storageBits({ historyBits }));
  return {
    title: "The cached correlated predictor",
    claims: [
      {
        says: `With long histories (here, ${LONG_HISTORY} bits), cached beats conventional, which beats the target cache alone.`,
        checks: rankings.flatMap(rises),
        found: `On our programs, global: ${rates(rankings[0])}. Local: ${rates(rankings[1])}.`,
      },
      {
        says: "Its cost is linear in the history.",
        checks: [bits[2] - bits[1] === bits[1] - bits[0]],
        found: `With 4K entries and 8, 16 and 24 bits: ${bits.map((each) => each / 8192).join(", ")} KB.`,
      },
      {
        says: "A small cache stops improving at a shorter history.",
        checks: rises(bestLengths),
        found: `In steps of 4, the best is ${bestLengths[0]} bits with 1K entries and ${bestLengths[1]} with 16K.`,
      },
      {
        says: "The gain comes largely from faster warm-up, so it is less on long traces.",
        checks: [gains[1] < gains[0]],
        found: `It has ${rate(gains[0])} fewer misses than conventional on the first twentieth of the public traces, and ${rate(gains[1])} on the whole.`,
      },
    ],
  };
}
