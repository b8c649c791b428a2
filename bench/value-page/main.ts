// Writes docs/value-predictor-results.md. Every figure and every verdict on it is worked out here.
import { backwardBranch, bpru, bpvp, cachedCorrelated, gshare, pathMgap, valueHybrid } from "latchwork/designs";
import { rate } from "../predictor-page/claim.js";
import { claimTable, count, table, tallyOf, writePage } from "../predictor-page/markdown.js";
import { inTurn, type Settings, type Subject } from "../predictor-page/suite.js";
import { confidencePaper } from "./confidence-claims.js";
import { cachedPaper, pathPaper } from "./path-claims.js";
import { metapredictorPaper } from "./register-claims.js";
import { loadSuite, missRate, MOST_RECORDS, type RecordTrace, resultsOf } from "./suite.js";
import { backwardPaper, hybridPaper, reversalPaper } from "./value-claims.js";

const PAPERS = [hybridPaper, reversalPaper, confidencePaper, backwardPaper, pathPaper, metapredictorPaper, cachedPaper];
const COMPARED: readonly (readonly [Subject, Settings?])[] = [
  ...([[gshare], [valueHybrid], [bpvp], [bpru], [backwardBranch], [cachedCorrelated]] as const),
  [pathMgap, { targets: false }],
];

async function programRow(trace: RecordTrace): Promise<string[]> {
  const results = (await inTurn(COMPARED, ([subject, sizes = {}]) => resultsOf(subject, sizes, [trace]))).flat();
  return [trace.name, count(trace.records.length), count(results[0].branches), ...results.map(missRate).map(rate)];
}

const suite = await loadSuite();
const papers = await inTurn(PAPERS, (judge) => {
  console.error(`Trying ${judge.name}.`);
  return judge(suite);
});
const headings = ["Program", "Records", "Branches", ...COMPARED.map(([{ name }]) => name)];

await writePage(
  "docs/value-predictor-results.md",
  `# The value, path and confidence predictors against their papers

\`npm run docs:value-predictors\` writes this page, in about five minutes and 3 GB; do not edit it. No figure depends on the machine.
[The predictors' page](record-predictors.md) explains the measures. A rate is the mean over traces, each from a cold start, and sizes are the defaults unless named.

No public trace has branch conditions, so whatever needs them is tried on the MIPS programs in \`bench/programs\` alone. **Those are small kernels**, like
the Stanford programs that two of the papers used and unlike the SPEC programs of the rest. Each has about ten static branches, which hardly alias, so they say little about size.

The public traces are the first ${count(MOST_RECORDS)} records of each of ${suite.transfers.length} traces from the Championship Branch Prediction of 2006, 2016 and 2025. The last two count
their instructions, and the last has register values.

## The papers' orderings

${tallyOf(papers)} "Here" marks a limit that is ours.

${papers.map(claimTable).join("\n\n")}

## Our programs

Conditional branches that are missed. The defaults are not of equal cost.

${table(headings, await inTurn(suite.programs, programRow), 1)}
`,
);
