// Writes docs/predictor-results.md and its two plots. Every figure and every verdict on it is worked out here.
import { writeFileSync } from "node:fs";
import { gshare } from "latchwork/designs";
import { periodPlot, storagePlot } from "../../src/sweep/plots.js";
import { fromRoot } from "../measure.js";
import { aliasDetectorPaper, bimodePaper, comparisonPaper } from "./aliasing-claims.js";
import { bimodePlusPaper, gsharePlusPaper, missBiasPaper } from "./bias-claims.js";
import { COSTS, type Evidence, type Paper, rate } from "./claim.js";
import { type Curve, Curves, PLOTTED } from "./curves.js";
import { fixupPaper, taglessPaper } from "./history-claims.js";
import { claimTable, count, table, tallyOf, writePage } from "./markdown.js";
import { analysisOf, BRANCHES, inTurn, loadTrace, TRACE_FILES } from "./suite.js";

const PAPERS = [
  bimodePaper,
  comparisonPaper,
  bimodePlusPaper,
  gsharePlusPaper,
  taglessPaper,
  missBiasPaper,
  aliasDetectorPaper,
  fixupPaper,
];

function equalCostTable({ curves }: Evidence): string {
  const least = COSTS.map((size) => Math.min(...PLOTTED.map((name) => curves.at(name, size)).filter(Number.isFinite)));
  const cell = (missRate: number, at: number): string =>
    Number.isNaN(missRate) ? "" : missRate === least[at] ? `**${rate(missRate)}**` : rate(missRate);
  const rows = PLOTTED.toSorted((a, b) => curves.at(a, 8) - curves.at(b, 8)).map((name) => {
    const { cells, minPeriod } = curves.within(name, 8);
    return [name, ...COSTS.map((size, at) => cell(curves.at(name, size), at)), count(cells!), count(minPeriod!)];
  });
  return table(["Predictor", ...COSTS.map((size) => `${size} KB`), "Cells", "Period (ps)"], rows, 1);
}

function pageOf(evidence: Evidence, papers: readonly Paper[]): string {
  const traces = evidence.traces.map(({ name, branches, analysis }) => [
    ...[name, count(branches), count(analysis.staticBranches), count(analysis.footprint)],
    rate((100 * analysis.bias!.classes.weaklyBiased.branches) / branches),
    rate((100 * analysis.concentration.mispredictions) / branches),
  ]);
  return `# The predictors at equal cost

\`npm run docs:predictors\` writes this page and its plots from the public traces in \`../shared/data\`; do not edit it. That takes about 50
minutes of processor time, and resumes if it is interrupted. No figure depends on the machine. [Branch predictors](predictors.md) explains the commands.

A miss rate is the mean over [${traces.length} traces](#the-traces), of up to ${count(BRANCHES)} branches each from a cold start, which is
hard on the largest tables. At each size a predictor has the history length that is best for that mean.

![Miss rate against storage](predictors-storage.svg)

Storage is counted as the papers count it: table bits alone, without the tags of a branch target buffer (agree, filter and miss-bias have one).
Where a predictor has no size of exactly a cost, its rate is read off its line. The cells and the period are those of its best size within 8 KB;
a memory is one cell.

${equalCostTable(evidence)}

PAs is \`two-level\`, at its best split among histories, history bits and address bits. \`miss-bias\` wraps \`combining\`. \`history-fixup\` is a gshare or
a PAs with other timing, so it appears [below](#skadron-martonosi-and-clarks-speculative-history-update) and not in the plots.
\`agree\` and \`filter\` keep a direct-mapped buffer of 1,024 entries at every size, and its conflicts are most of agree's deficit.

![Miss rate against minimum period](predictors-period.svg)

The period is what \`timing\` gives: with generic delays, and half a cycle in which to read the tables and train them. It ranks the circuits, and describes no real process.
\`alias-detector\` and \`miss-bias\` search and reorder an associative list in that cycle, which a real design would spread over several.

## The papers' orderings

The papers' own traces are not public, so their figures cannot be checked, but the orderings that should carry over can. ${tallyOf(papers)} "Here" marks a limit that is ours.

${papers.map(claimTable).join("\n\n")}

## The traces

They come from NC State's ECE 563, UC San Diego's CSE 240A, and the Championship Branch Prediction of 2006, 2016 and 2025. Each is read with
\`--pc-shift auto\`. The last two columns are for a gshare of 4 KB with a full history.

${table(["Trace", "Branches", "Static", "For 90%", "Weakly biased", "Miss rate"], traces, 1)}
`;
}

console.error("Sweeping; an interrupted run resumes.");
const curves = new Curves();
const traces = await inTurn(TRACE_FILES, async (file) => {
  const trace = await loadTrace(file);
  return { ...trace, analysis: await analysisOf(gshare, { indexBits: 14 }, trace) };
});
const papers = await inTurn(PAPERS, (judge) => {
  console.error(`Trying ${judge.name}.`);
  return judge({ curves, traces });
});
const plotted = curves.points.filter(({ predictor }) => PLOTTED.includes(predictor as Exclude<Curve, "even-bimode">));
writeFileSync(fromRoot("docs/predictors-storage.svg"), storagePlot(plotted, traces.length));
writeFileSync(fromRoot("docs/predictors-period.svg"), periodPlot(plotted, traces.length)!);
await writePage("docs/predictor-results.md", pageOf({ curves, traces }, papers));
