import type { TraceResult } from "latchwork";
import { backwardBranch, bimodal, bpru, bpvp, combining, reversalBound, valueHybrid } from "latchwork/designs";
import { type Claim, type Paper, rate, rates, rises } from "../predictor-page/claim.js";
import { inTurn, mean } from "../predictor-page/suite.js";
import { bestWithin, meanMissRate, meanOf, missRate, namesOf, resultsOf, type Suite } from "./suite.js";

/** A model's own counts, summed, as a percentage of its branches. */
const shareOf =
  (...names: string[]) =>
  ({ counts, branches }: TraceResult): number =>
    (100 * names.reduce((sum, name) => sum + counts![name], 0)) / branches;

export async function hybridPaper({ programs }: Suite): Promise<Paper> {
  const [a, b] = await inTurn(["A", "B"], (selector) => resultsOf(valueHybrid, { selector }, programs));
  const order = [
    meanOf(b, shareOf("idealMisses")),
    meanOf(b, missRate),
    meanOf(a, missRate),
    meanOf(b, shareOf("gshareMisses")),
  ];
  const speedUp = (width: number, penalty: number): number =>
    mean(
      b.map(({ mispredictions, counts }, at) => {
        const fetching = programs[at].records.reduce((sum, { instructions }) => sum + instructions, 0) / width;
        const cycles = fetching + penalty * mispredictions + counts!.overrides;
        return 100 * ((fetching + penalty * counts!.gshareMisses) / cycles - 1);
      }),
    );
  const gains = [speedUp(8, 10), speedUp(32, 10), speedUp(8, 40), speedUp(32, 40)];
  const gainsNothing = (at: number): boolean => missRate(a[at]) > 0.99 * shareOf("gshareMisses")(a[at]);
  return {
    title: "The operand-value hybrid",
    claims: [
      {
        says: "An ideal selector beats selector B, which beats A, which beats gshare.",
        checks: rises(order),
        found: `On our programs they miss ${rates(order)}.`,
      },
      {
        says: "The gain grows on wider and deeper machines (here, cycles are fetches, miss penalties and refetches alone).",
        checks: [gains[1] > gains[0], gains[2] > gains[0], gains[3] > Math.max(gains[1], gains[2])],
        found: `Selector B gains ${rates(gains)} at widths and penalties of 8/10, 32/10, 8/40 and 32/40.`,
      },
      {
        says: "ijpeg and li gain nothing under selector A.",
        checks: [],
        found: `We have neither with operands. Of our programs, A saves under 1% of the misses on ${namesOf(programs, gainsNothing)}.`,
      },
    ],
  };
}

function boundClaim({ programs }: Suite): Claim {
  const bounds = programs.map(({ records }) => reversalBound(records, bpru.resolve()));
  const keys = ["value", "producer", "valueAndBranch", "valueAndProducer", "valueProducerAndPath"] as const;
  const left = keys.map((key) =>
    mean(bounds.map(({ afterReversal, branches }) => (100 * afterReversal[key]) / branches)),
  );
  return {
    says: "With hindsight, the key that includes the path is the best of five.",
    checks: [left.slice(0, -1).every((other) => other > left.at(-1)!)],
    found: `Value; producer; value and branch; value and producer; those with the path: ${rates(left)}. A finer key always gains from hindsight.`,
  };
}

export async function reversalPaper(suite: Suite): Promise<Paper> {
  const { programs } = suite;
  const plain = await resultsOf(bpvp, {}, programs);
  const [confident, doubted] = ["confidentBranchWrong", "doubtedBranchWrong"].map((name) =>
    meanOf(plain, shareOf(name)),
  );
  const allReversed = meanOf(plain, shareOf("confidentBranchWrong", "doubtedValueRight", "doubtedBranchRight"));
  const sizes = [8, 32];
  const alone = await inTurn(sizes, (size) => inTurn([bpru, bpvp], (each) => bestWithin(each, {}, size, programs)));
  const hybrids = await inTurn(sizes, async (size) => [
    ...(await inTurn([bpru, bpvp], (each) => bestWithin(each, { hybrid: true }, size, programs))),
    await bestWithin(combining, {}, size, programs),
  ]);
  const tables = await inTurn([5, 18], (reversalSetBits) => meanMissRate(bpru, { reversalSetBits }, programs));
  const bySize = (rows: readonly number[][]): string =>
    rows.map((row, at) => `At ${sizes[at]} KB: ${rates(row)}.`).join(" ");
  return {
    title: "BPVP and the branch prediction reversal unit",
    claims: [
      {
        says: "Most misses come from inputs that are not confident, yet reversing all of those is worse.",
        checks: [doubted > confident, allReversed > confident + doubted],
        found: `They cause ${doubted.toFixed(2)} of BPVP's ${rate(confident + doubted)}; reversing them all gives ${rate(allReversed)}.`,
      },
      boundClaim(suite),
      {
        says: "With the reversal unit BPVP is better, at equal size.",
        checks: alone.flatMap(rises),
        found: bySize(alone),
      },
      {
        says: "With gshare: the reversal unit's hybrid beats BPVP's, which beats bimodal's.",
        checks: hybrids.flatMap(rises),
        found: bySize(hybrids),
      },
      {
        says: "An unbounded reversal table (here, 4 MB against 512 bytes) is far better (here, by a quarter).",
        checks: [tables[1] < tables[0], tables[1] < 0.75 * tables[0]],
        found: `${rate(tables[1])} against ${rate(tables[0])}.`,
      },
    ],
  };
}

export async function backwardPaper({ programs }: Suite): Promise<Paper> {
  const counters = await resultsOf(bimodal, { counterInit: 1 }, programs);
  const loops = await resultsOf(backwardBranch, { historyBits: 0 }, programs);
  const gain = (at: number): number => counters[at].mispredictions - loops[at].mispredictions;
  const counted = programs.findIndex(({ name }) => name === "matrix-product");
  return {
    title: "The backward branch predictor",
    claims: [
      {
        says: "On loops with a constant step (here, matrix-product) it catches exits that a 2-bit counter misses.",
        checks: [gain(counted) > 0],
        found: `${rate(missRate(loops[counted]))} against ${rate(missRate(counters[counted]))}. It wins on ${namesOf(programs, (at) => gain(at) > 0)}, and loses on ${namesOf(programs, (at) => gain(at) < 0)}.`,
      },
    ],
  };
}
