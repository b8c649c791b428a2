import { writeFileSync } from "node:fs";
import { format, resolveConfig } from "prettier";
import { fromRoot } from "../measure.js";
import { type Paper, verdictOn } from "./claim.js";

export const count = (value: number): string => value.toLocaleString("en");

export function table(
  headings: readonly string[],
  rows: readonly (readonly string[])[],
  numbersFrom: number = headings.length,
): string {
  const rule = headings.map((_, column) => (column < numbersFrom ? "---" : "--:"));
  return [headings, rule, ...rows].map((row) => `| ${row.join(" | ")} |`).join("\n");
}

export function claimTable({ title, claims }: Paper): string {
  return `### ${title}\n\n${table(
    ["Claim", "Verdict", "What we find"],
    claims.map((claim) => [claim.says, `**${verdictOn(claim)}**`, claim.found]),
  )}`;
}

export function tallyOf(papers: readonly Paper[]): string {
  const verdicts = papers.flatMap(({ claims }) => claims.map(verdictOn));
  const tally = (verdict: string): number => verdicts.filter((each) => each === verdict).length;
  return `Of ${verdicts.length},
${tally("holds")} hold on our traces, ${tally("in part")} hold in part, ${tally("does not hold")} do not hold and ${tally("not tested")} could not be tested.`;
}

export async function writePage(path: string, text: string): Promise<void> {
  const filepath = fromRoot(path);
  writeFileSync(filepath, await format(text, { ...(await resolveConfig(filepath)), filepath }));
  console.error(`Wrote ${path}.`);
}
