import { formatLocation, LatchworkError, listSome, plural } from "../netlist/errors.js";
import { Findings } from "./findings.js";
import type { SavedJournal } from "./journal.js";
import { candidatesOf, digestOf, type Plan, workOf } from "./plan.js";

const ASPECTS: Readonly<Record<string, (journal: SavedJournal) => unknown>> = {
  "number of shards": ({ shard }) => shard.count,
  "list of traces": ({ plan }) => plan.traces,
  "--pc-shift or --branches": ({ plan }) => [plan.pcShift, plan.branches],
  "list of predictors": ({ plan }) => plan.predictors.map(({ label }) => label),
  "version of a predictor's code": ({ plan }) => plan.predictors.map(({ fingerprint }) => fingerprint),
  "choice of sizes or parameters": ({ plan }) => plan.predictors.map(({ settings }) => settings),
};

const nameOf = ({ file }: SavedJournal): string => formatLocation({ file, line: 0 });

function refuse({ file }: SavedJournal, problem: string, cure: string): never {
  throw new LatchworkError(problem, cure, { file, line: 0 });
}

function checkSet(journals: readonly SavedJournal[]): void {
  const [first] = journals;
  for (const [aspect, of] of Object.entries(ASPECTS)) {
    const expected = digestOf(of(first));
    const stranger = journals.find((journal) => digestOf(of(journal)) !== expected);
    if (stranger)
      refuse(
        stranger,
        `this is not from the same sweep as ${nameOf(first)}: it has another ${aspect}`,
        "Run every shard with one command.",
      );
  }
  const byIndex = new Map<number, SavedJournal>();
  for (const journal of journals) {
    const { index } = journal.shard;
    if (byIndex.has(index))
      refuse(journal, `this is shard ${index}, and so is ${nameOf(byIndex.get(index)!)}`, "Name each shard once.");
    byIndex.set(index, journal);
  }
  const { count } = first.shard;
  const missing = Array.from({ length: count }, (_, at) => at + 1).filter((index) => !byIndex.has(index));
  if (missing.length === 0) return;
  throw new LatchworkError(
    `${missing.length === 1 ? "shard" : "shards"} ${listSome(missing.map(String), 40)} of ${count} ${missing.length === 1 ? "is" : "are"} missing`,
    `Run the sweep with --shard ${missing[0]}/${count}${missing.length > 1 ? ", and so on" : ""}, then merge again.`,
  );
}

/** Joins the journals of all the shards of one sweep. Anything missing or at odds is an error. */
export function mergeJournals(journals: readonly SavedJournal[]): { plan: Plan; findings: Findings } {
  checkSet(journals);
  const { plan } = journals[0];
  const [candidates, findings] = [candidatesOf(plan), new Findings()];
  for (const journal of journals) {
    const own = new Findings();
    for (const entry of journal.entries) own.add(entry);
    const { runs, timings } = workOf(plan, candidates, journal.shard);
    const runsLeft = runs.flatMap(({ trace, candidates }) =>
      candidates.filter((each) => own.runOf(each, trace) === undefined),
    );
    // A sweep without shards times only its winners.
    const timingsLeft = journal.shard.count > 1 ? timings.filter(({ key }) => !own.timings.has(key)) : [];
    const { index, count } = journal.shard;
    if (runsLeft.length + timingsLeft.length > 0)
      refuse(
        journal,
        `shard ${index} of ${count} is unfinished, with ${plural(runsLeft.length + timingsLeft.length, "job")} left`,
        `Run it again with --shard ${index}/${count}: it resumes.`,
      );
    const changed = [...own.traces.values()].find((trace) => {
      const earlier = findings.traces.get(trace.file) ?? trace;
      return earlier.digest !== trace.digest || earlier.records?.digest !== trace.records?.digest;
    });
    if (changed)
      refuse(
        journal,
        `this shard read other branches from ${changed.file} than an earlier one did`,
        "Run the shards again on one copy of the trace.",
      );
    for (const entry of journal.entries) findings.add(entry);
  }
  return { plan, findings };
}
