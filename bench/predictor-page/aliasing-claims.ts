import type { TraceAnalysis } from "latchwork";
import { agree, bimodal, bimode, filter, gshare, twoLevel } from "latchwork/designs";
import { atSizes, type Claim, COSTS, type Evidence, type Paper, range, rate, rates } from "./claim.js";
import type { Curve } from "./curves.js";
import { analysisOf, inTurn, mean, meanRateOf, meanSharesOf, ratesOf, type Settings } from "./suite.js";

const SIZES = [0.5, ...COSTS, 64];
const [FEW_BRANCHES, WEAK_SHARE] = [700, 0.25];
const isSingle = ({ indexBits, historyBits }: Settings): boolean => indexBits === historyBits;

/** On some of the traces, at 4 KB: whether the best gshare of a kind beats the best bi-mode. */
function gshareWins(says: string, { curves }: Evidence, traces: Evidence["traces"], accepts: typeof isSingle): Claim {
  const results = traces.map(({ name, file }) => ({
    name,
    wins: Math.min(...curves.ratesOn(file, "gshare", 4, accepts)) < Math.min(...curves.ratesOn(file, "bimode", 4)),
  }));
  const names = (wins: boolean): string =>
    results
      .filter((each) => each.wins === wins)
      .map(({ name }) => name)
      .join(", ") || "none";
  return {
    says,
    checks: results.map(({ wins }) => wins),
    found: `At 4 KB it wins on ${names(true)}, and loses on ${names(false)}.`,
  };
}

async function biasClaims({ traces: [gcc] }: Evidence): Promise<Claim[]> {
  const share = (count: number): number => (100 * count) / gcc.branches;
  const roles = ({ bias }: TraceAnalysis): number[] =>
    Object.values(bias!.roles).map(({ branches }) => share(branches));
  const long = roles(await analysisOf(gshare, { indexBits: 8, historyBits: 8 }, gcc));
  const short = roles(await analysisOf(gshare, { indexBits: 8, historyBits: 2 }, gcc));
  const split = roles(await analysisOf(bimode, { indexBits: 7 }, gcc));
  const misses = await inTurn([8, 10, 15], (indexBits) =>
    inTurn([2, indexBits], async (historyBits) => {
      const { stronglyTaken, stronglyNotTaken, weaklyBiased } = (
        await analysisOf(gshare, { indexBits, historyBits }, gcc)
      ).bias!.classes;
      return [stronglyTaken.mispredictions + stronglyNotTaken.mispredictions, weaklyBiased.mispredictions].map(share);
    }),
  );
  return [
    {
      says: "More history shrinks the weakly biased share but enlarges the non-dominant one; bi-mode keeps the first small and enlarges the dominant share.",
      checks: [long[2] < short[2], long[1] > short[1], split[2] < short[2], split[0] > long[0]],
      found: `Dominant, non-dominant and weak on ${gcc.name}, with 256 counters: 2 history bits ${rates(short)}; 8 bits ${rates(long)}; bi-mode ${rates(split)}.`,
    },
    {
      says: "A short history misses less on strongly biased streams than a long one, and more on weakly biased ones.",
      checks: misses.flatMap(([few, many]) => [few[0] < many[0], few[1] > many[1]]),
      found: `On ${gcc.name} with 256, 1K and 32K counters, 2 bits against all: strong ${misses.map(([few, many]) => `${rate(few[0])} to ${rate(many[0])}`).join(", ")}; weak ${misses.map(([few, many]) => `${rate(few[1])} to ${rate(many[1])}`).join(", ")}.`,
    },
  ];
}

export async function bimodePaper(evidence: Evidence): Promise<Paper> {
  const { curves, traces } = evidence;
  const best = curves.of("gshare").map(({ parameters }) => parameters as Record<string, number>);
  const single = (size: number): number =>
    mean(traces.map(({ file }) => curves.ratesOn(file, "gshare", size, isSingle)[0]));
  const few = traces.filter(({ analysis }) => analysis.staticBranches < FEW_BRANCHES);
  const weak = traces.filter(
    ({ analysis, branches }) => analysis.bias!.classes.weaklyBiased.branches > WEAK_SHARE * branches,
  );
  return {
    title: 'Lee, Chen and Mudge, "The Bi-Mode Branch Predictor", 1997',
    claims: [
      {
        says: "Gshare's best history grows with its index, and is shorter than the index.",
        checks: best.flatMap(({ indexBits, historyBits }, at) => [
          historyBits < indexBits,
          historyBits >= (best[at - 1]?.historyBits ?? 0),
        ]),
        found: `For n = ${best[0].indexBits} to ${best.at(-1)!.indexBits} it is ${best.map(({ historyBits }) => historyBits).join(", ")}.`,
      },
      atSizes(
        "Bi-mode beats the best gshare at every size.",
        SIZES,
        (size) => curves.at("bimode", size) < curves.at("gshare", size),
      ),
      atSizes(
        "The best gshare beats one with a full history.",
        SIZES,
        (size) => curves.at("gshare", size) < single(size) - 1e-5,
      ),
      gshareWins(
        `With few static branches (here, under ${FEW_BRANCHES}), gshare with a full history beats bi-mode.`,
        evidence,
        few,
        isSingle,
      ),
      gshareWins(
        `Where weakly biased streams abound (here, over ${100 * WEAK_SHARE}%), gshare with a shorter history beats bi-mode.`,
        evidence,
        weak,
        (each) => !isSingle(each),
      ),
      ...(await biasClaims(evidence)),
    ],
  };
}

async function filterClaim({ curves, traces }: Evidence): Promise<Claim> {
  const { parameters, missRate } = curves.within("filter", 4);
  const tagless = await meanRateOf(filter, { ...parameters, tagBits: 0 }, traces);
  const runs = range(1, 6);
  const byRun = await inTurn(runs, (runBits) => ratesOf(filter, { ...parameters, runBits }, traces));
  const bestRuns = traces.map((_, trace) =>
    runs.reduce((best, run) => (byRun[run - 1][trace] < byRun[best - 1][trace] ? run : best)),
  );
  return {
    says: "The filter degrades markedly without tags (here, by a twentieth), and its best run length differs between programs.",
    checks: [tagless > 1.05 * missRate, new Set(bestRuns).size > 1],
    found: `Within 4 KB, ${rate(missRate)} with tags and ${rate(tagless)} without. The best k is from ${Math.min(...bestRuns)} to ${Math.max(...bestRuns)}.`,
  };
}

export async function comparisonPaper(evidence: Evidence): Promise<Paper> {
  const { curves, traces } = evidence;
  const [leaders, others]: Curve[][] = [
    ["filter", "enhanced skewed", "bimode"],
    ["gshare", "agree"],
  ];
  const ratesAt = (names: Curve[], size: number): number[] => names.map((name) => curves.at(name, size));
  const winner = (size: number): Curve =>
    [...leaders, ...others].reduce((a, b) => (curves.at(b, size) < curves.at(a, size) ? b : a));
  const unbounded = Math.min(
    ...(await inTurn(range(10, 17), (historyBits) =>
      meanRateOf(agree, { indexBits: 17, historyBits, btbBits: 22 }, traces),
    )),
  );
  const [bounded, plain, lastLeader] = [
    curves.at("agree", 32),
    curves.at("gshare", 32),
    Math.max(...ratesAt(leaders, 32)),
  ];
  return {
    title: "Lee, Chen and Mudge's comparison of gshare, agree, filter, skewed and bi-mode",
    claims: [
      atSizes(
        "Filter, enhanced skewed and bi-mode all lead gshare and agree.",
        COSTS,
        (size) => Math.max(...ratesAt(leaders, size)) < Math.min(...ratesAt(others, size)),
      ),
      {
        says: "Of the five, enhanced skewed is best when small, filter or bi-mode when large, and bi-mode when largest.",
        checks: [winner(1) === "enhanced skewed", ["filter", "bimode"].includes(winner(16)), winner(32) === "bimode"],
        found: `The best at ${COSTS.join(", ")} KB: ${COSTS.map(winner).join(", ")}.`,
      },
      {
        says: "Agree falls behind gshare when large, but joins the leaders with unbounded bias bits.",
        checks: [bounded > plain, unbounded <= lastLeader],
        found: `At 32 KB: agree ${rate(bounded)}, gshare ${rate(plain)}; with 4M free bias bits ${rate(unbounded)}, against ${rate(lastLeader)} for the last leader.`,
      },
      await filterClaim(evidence),
    ],
  };
}

export async function aliasDetectorPaper({ traces }: Evidence): Promise<Paper> {
  const subjects = [
    [bimodal, { indexBits: 10 }],
    [twoLevel, { scheme: "GAs", historyBits: 8, addressBits: 2 }],
    [gshare, { indexBits: 10 }],
  ] as const;
  const shares = await inTurn(subjects, ([subject, parameters]) =>
    meanSharesOf(subject, parameters, traces, ({ aliasing }) => [aliasing!.destructive]),
  );
  const [byAddress, gas, xor] = shares.flat();
  return {
    title: "Nishioka, Meng and Oyanagi's detector of destructive aliasing",
    claims: [
      {
        says: "GAp and gshare alias destructively more than bimodal.",
        checks: [gas > byAddress, xor > byAddress],
        found: `With 1K counters: GAs ${rate(gas)} of the branches, gshare ${rate(xor)}, bimodal ${rate(byAddress)}.`,
      },
    ],
  };
}
