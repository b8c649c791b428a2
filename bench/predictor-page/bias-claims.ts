import { bimodePlus, gsharePlus, missBias } from "latchwork/designs";
import { atSizes, COSTS, type Evidence, type Paper, rate, rates, rises } from "./claim.js";
import { inTurn, mean, meanRateOf, meanSharesOf, type Settings } from "./suite.js";

export async function bimodePlusPaper({ curves, traces }: Evidence): Promise<Paper> {
  const coverageOf = async (parameters: Settings): Promise<number> =>
    (await meanSharesOf(bimodePlus, parameters, traces, ({ sources }) => [sources!["plus mode"].branches]))[0];
  const sizes = [8, 11, 14, 17];
  const coverage = await inTurn(sizes, (choiceBits) => coverageOf({ indexBits: 12, choiceBits }));
  const otherBanks = await coverageOf({ indexBits: 6, historyBits: 2, choiceBits: 11 });
  const gains = COSTS.map((size) => curves.at("even-bimode", size) - curves.at("bimode-plus", size));
  return {
    title: "Kise, Katagiri, Honda and Yuba's Bimode-Plus",
    claims: [
      {
        says: "At equal cost, with s = n in both, bi-mode wins when small and Plus when large.",
        checks: [gains[0] < 0, gains.at(-1)! > 0],
        found: `Plus gains ${gains.map((gain) => gain.toFixed(2)).join(", ")} points at ${COSTS.join(", ")} KB.`,
      },
      {
        says: "Plus mode's coverage rises with s and levels off, whatever n and m are.",
        checks: [...rises(coverage), coverage[3] - coverage[2] < coverage[1] - coverage[0], otherBanks === coverage[1]],
        found: `At s = ${sizes.join(", ")}: ${rates(coverage)}. With other banks at s = 11: ${rate(otherBanks)}.`,
      },
    ],
  };
}

export async function gsharePlusPaper({ curves, traces }: Evidence): Promise<Paper> {
  const tables = await inTurn(["simple", "history", "dual"], (biasTable) =>
    meanSharesOf(gsharePlus, { biasTable }, traces, ({ sources }) => [
      sources!["bias table"].branches,
      sources!["bias table"].mispredictions,
    ]),
  );
  const [coverage, missRates] = [
    tables.map(([covered]) => covered),
    tables.map(([covered, missed]) => (100 * missed) / covered),
  ];
  const order = (size: number): number[] =>
    (["gshare-plus", "bimode", "gshare"] as const).map((name) => curves.at(name, size));
  return {
    title: "Kise's dual-indexed bias table and gshare+",
    claims: [
      {
        says: "Coverage rises from the simple table to the history-indexed and the dual-indexed, which costs a little accuracy.",
        checks: [...rises(coverage), missRates[2] > missRates[1]],
        found: `At 4 KB they cover ${rates(coverage)}, and miss ${rates(missRates)} of that.`,
      },
      atSizes(
        "With a roomy bias table, gshare+ beats bi-mode, which beats gshare.",
        [8, 16, 32, 64],
        (size) => rises(order(size)).every(Boolean),
        `At 16 KB: ${rates(order(16))}.`,
      ),
    ],
  };
}

export async function missBiasPaper({ curves, traces }: Evidence): Promise<Paper> {
  const worst = (key: "worst8" | "worst16"): number =>
    mean(traces.map(({ analysis: { concentration } }) => (100 * concentration[key]) / concentration.mispredictions));
  const [small, large] = [8, 64].map((size) => curves.within("combining", size));
  const { indexBits, historyBits } = small.parameters;
  const wrapped = await meanRateOf(
    missBias,
    { indexBits, historyBits: Math.min(Number(indexBits), Number(historyBits)) },
    traces,
  );
  return {
    title: "Meng and Oyanagi's add-on for the branches that miss most",
    claims: [
      {
        says: "Misses cluster in a few static branches (here, half of them in 16).",
        checks: [worst("worst16") > 50],
        found: `Under a gshare of 4 KB the worst 8 cause ${rate(worst("worst8"))}, and the worst 16 ${rate(worst("worst16"))}.`,
      },
      {
        says: "An 8 KB base with the add-on is about as good as a 64 KB base (here, within a twentieth).",
        checks: [wrapped < 1.05 * large.missRate],
        found: `Combining: ${rate(small.missRate)} at 8 KB, ${rate(wrapped)} with the add-on, ${rate(large.missRate)} at 64 KB.`,
      },
    ],
  };
}
