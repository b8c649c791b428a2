import { Random } from "latchwork";
import { gshare, historyFixup, tournament, twoLevel } from "latchwork/designs";
import { type Claim, type Evidence, type Paper, rate, rates, rises } from "./claim.js";
import { inTurn, mean, meanRateOf, meanSharesOf, ratesOf, type Settings, type SuiteTrace } from "./suite.js";

const [RESET_VALUES, MANY_BRANCHES] = [12, 2000];

/** PAg without tags, and with them at each trace's best reset value from a sample. */
async function tagsCompared(
  sizes: Settings,
  traces: readonly SuiteTrace[],
): Promise<[tagless: number, tagged: number]> {
  const [random, values] = [new Random(1), 2 ** Number(sizes.historyBits)];
  const resets = [0, values - 1, ...Array.from({ length: RESET_VALUES - 2 }, () => random.below(values))];
  const byReset = await inTurn(resets, (resetHistory) =>
    ratesOf(twoLevel, { ...sizes, tagged: true, resetHistory }, traces),
  );
  return [
    await meanRateOf(twoLevel, sizes, traces),
    mean(traces.map((_, trace) => Math.min(...byReset.map((each) => each[trace])))),
  ];
}

async function tagClaims(traces: readonly SuiteTrace[]): Promise<Claim[]> {
  const shapes = [
    [8, 7],
    [14, 7],
    [14, 10],
  ].map(([historyBits, historyTableBits]) => ({ scheme: "PAg", historyBits, historyTableBits }));
  const pairs = await inTurn(shapes, (sizes) => tagsCompared(sizes, traces));
  const [tagless, tagged] = await inTurn([false, true], (isTagged) =>
    meanSharesOf(twoLevel, { ...shapes[1], tagged: isTagged }, traces, ({ histories }) => [
      histories!.transitional.mispredictions,
      histories!.steady.mispredictions,
    ]),
  );
  return [
    {
      says: `Tagless beats tagged with few histories or long ones, even at the best reset value (here, of ${RESET_VALUES}).`,
      checks: pairs.map(([without, withTags]) => without < withTags),
      found: `Tagless to tagged: ${pairs.map(([without, withTags], at) => `${rate(without)} to ${rate(withTags)} (${2 ** shapes[at].historyTableBits} of ${shapes[at].historyBits} bits)`).join(", ")}.`,
    },
    {
      says: "The gap lies in the transitional errors.",
      checks: [tagged[0] - tagless[0] > Math.abs(tagged[1] - tagless[1])],
      found: `Transitional and steady, with 128 of 14 bits and a reset value of 0: tagless ${rates(tagless)}; tagged ${rates(tagged)}.`,
    },
  ];
}

export async function taglessPaper({ curves, traces }: Evidence): Promise<Paper> {
  const [small, large] = [0.5, 16].map((size) => curves.within("PAs", size).parameters);
  const shape = (each: Settings): string =>
    `a = ${each.addressBits}, h = ${each.historyBits}, b = ${each.historyTableBits}`;
  const crowded = traces.filter(({ analysis }) => analysis.staticBranches > MANY_BRANCHES);
  const bestOn = (curve: "PAs" | "bimodal", size: number): number =>
    mean(crowded.map(({ file }) => Math.min(...curves.ratesOn(file, curve, size))));
  const [tiny, roomy] = [0.5, 16].map((size) => [bestOn("bimodal", size), bestOn("PAs", size)]);
  return {
    title: "Chen, Lee, Postiff and Mudge's tagless per-address predictors",
    claims: [
      ...(await tagClaims(traces)),
      {
        says: "From 512 B to 16 KB the best design moves from address bits to history bits and more histories.",
        checks: [
          large.addressBits < small.addressBits,
          large.historyBits > small.historyBits,
          large.historyTableBits > small.historyTableBits,
        ],
        found: `At 512 B ${shape(small)}; at 16 KB ${shape(large)}.`,
      },
      {
        says: `With many static branches (here, over ${MANY_BRANCHES.toLocaleString("en")}) bimodal wins at 512 B, and PAs with more room.`,
        checks: [tiny[0] < tiny[1], roomy[1] < roomy[0]],
        found: `Bimodal and PAs on ${crowded.length} traces: ${rates(tiny)} at 512 B; ${rates(roomy)} at 16 KB.`,
      },
    ],
  };
}

export async function fixupPaper({ traces }: Evidence): Promise<Paper> {
  const global = (scheme: string, inFlight: number): Promise<number> =>
    meanRateOf(historyFixup, { scheme, inFlight, indexBits: 14, historyBits: 12 }, traces);
  const local = (scheme: string, historyBits: number): Promise<number> =>
    meanRateOf(historyFixup, { scheme, indexBits: 14, historyBits, historyTableBits: 10 }, traces);
  const depths = [1, 2, 4, 8];
  const [repaired, late] = await inTurn(["G1", "global-commit"], (scheme) =>
    inTurn(depths, (depth) => global(scheme, depth)),
  );
  const policies = [repaired[3], late[3], await global("global-none", 8)];
  const gains = late.map((missRate, at) => missRate - repaired[at]);
  const localGains = await inTurn(
    [4, 12],
    async (bits) => (await local("local-commit", bits)) - (await local("L4", bits)),
  );
  const hybrid = await meanRateOf(tournament, {}, traces);
  const parts = [
    await meanRateOf(gshare, {}, traces),
    await meanRateOf(twoLevel, { scheme: "PAg", historyBits: 10 }, traces),
  ];
  const points = (values: number[]): string => values.map((value) => value.toFixed(2)).join(", ");
  return {
    title: "Skadron, Martonosi and Clark's speculative history update",
    claims: [
      {
        says: "Fix-up beats update at commit, which beats speculation without fix-up.",
        checks: rises(policies),
        found: `Gshare(14, 12) with up to 8 in flight: ${rates(policies)}.`,
      },
      {
        says: "The gain is nil with one branch in flight, and grows with more.",
        checks: [gains[0] === 0, ...rises(gains)],
        found: `With up to ${depths.join(", ")}: ${points(gains)} points.`,
      },
      {
        says: "Local history gains less than global, and more when it is longer.",
        checks: [localGains[1] < gains[3], ...rises(localGains)],
        found: `Local histories of 4 and 12 bits gain ${points(localGains)} points, and the global one ${points([gains[3]])}.`,
      },
      {
        says: "A hybrid beats both of its components.",
        checks: parts.map((part) => hybrid < part),
        found: `Tournament ${rate(hybrid)}; its gshare and PAg ${rates(parts)}.`,
      },
      {
        says: "A hybrid barely cares whether its local part is updated speculatively.",
        checks: [],
        found: "Our tournament predictor has no branches in flight.",
      },
    ],
  };
}
