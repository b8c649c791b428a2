import { checkCount } from "../../../gatesim/options.js";
import { sum } from "../../../netlist/groups.js";
import { refuseUnknownOptions } from "../../../netlist/spelling.js";
import { Counts } from "./counts.js";
import { PairNumbers } from "./pair-numbers.js";

/** How much an analysis lists. */
export interface AnalysisOptions {
  /** How many of the worst branches to list. The default is 16. */
  readonly worst?: number;
  /** The branches in each of `windows`. The default is 2,000,000. */
  readonly window?: number;
}

/** One of the static branches with the most misses. */
export interface WorstBranch {
  /** Its address in hexadecimal, as far as the predictor sees it: with zeros for the dropped bits, and at most 32 others. */
  readonly address: string;
  /** How often it ran. */
  readonly executions: number;
  /** How often it was taken. */
  readonly taken: number;
  /** How often it was missed. */
  readonly mispredictions: number;
}

/** The misses in a stretch of the trace, and those of its 8 and 16 worst branches. */
export interface Concentration {
  /** All of them. */
  readonly mispredictions: number;
  /** Those of the 8 worst. */
  readonly worst8: number;
  /** Those of the 16 worst. */
  readonly worst16: number;
}

/** What can be told of any predictor, from addresses and misses alone. */
export interface BranchAnalysis {
  /** How many different addresses there are. */
  readonly staticBranches: number;
  /** The fewest static branches that make up 90% of the executions. */
  readonly footprint: number;
  /** Executions of branches that go only one way: in the whole trace, and up to and including that execution. */
  readonly oneWay: { readonly wholeTrace: number; readonly soFar: number };
  /** The static branches with the most misses, the worst first. */
  readonly worst: readonly WorstBranch[];
  /** How far the misses of the whole trace come from a few branches. */
  readonly concentration: Concentration;
  /** The same for each stretch of `window` branches. */
  readonly windows: readonly Concentration[];
}

const descending = (values: readonly number[]): number[] => values.toSorted((a, b) => b - a);

function concentrationOf(misses: readonly number[]): Concentration {
  const sorted = descending(misses);
  return { mispredictions: sum(sorted), worst8: sum(sorted.slice(0, 8)), worst16: sum(sorted.slice(0, 16)) };
}

/** What can be told from the addresses alone. */
export class StaticBranches {
  private readonly numbers: PairNumbers = new PairNumbers();
  private readonly counts: Counts = new Counts();
  private readonly windows: Concentration[] = [];
  private missesBeforeWindow: readonly number[] = [];
  private inWindow: number = 0;
  private oneWaySoFar: number = 0;
  private readonly mostListed: number;
  private readonly windowLength: number;

  constructor(options: AnalysisOptions) {
    refuseUnknownOptions(options, ["worst", "window"]);
    this.mostListed = checkCount(options.worst ?? 16, "worst");
    this.windowLength = checkCount(options.window ?? 2_000_000, "window");
  }

  /** Gives the static branch's number. */
  add(pc: number, taken: number, missed: number): number {
    const branch = this.numbers.numberOf(pc, 0);
    this.counts.add(branch, taken, missed);
    if (this.isOneWay(branch)) this.oneWaySoFar++;
    if (++this.inWindow === this.windowLength) this.endWindow();
    return branch;
  }

  finish(pcShift: number): BranchAnalysis {
    const { executions, taken, misses } = this.counts;
    const addresses = this.numbers.firsts;
    if (this.inWindow > 0) this.endWindow();
    const [busiest, total] = [descending(executions), sum(executions)];
    let footprint = 0;
    for (let covered = 0; 10 * covered < 9 * total;) covered += busiest[footprint++];
    const worst = [...misses.keys()]
      .filter((branch) => misses[branch] > 0)
      .sort((a, b) => misses[b] - misses[a] || addresses[a] - addresses[b])
      .slice(0, this.mostListed)
      .map((branch) => ({
        address: `0x${(BigInt(addresses[branch]) << BigInt(pcShift)).toString(16)}`,
        executions: executions[branch],
        taken: taken[branch],
        mispredictions: misses[branch],
      }));
    return {
      staticBranches: executions.length,
      footprint,
      oneWay: { wholeTrace: sum(executions.filter((_, branch) => this.isOneWay(branch))), soFar: this.oneWaySoFar },
      worst,
      concentration: concentrationOf(misses),
      windows: this.windows,
    };
  }

  private isOneWay(branch: number): boolean {
    return this.counts.taken[branch] === 0 || this.counts.taken[branch] === this.counts.executions[branch];
  }

  private endWindow(): void {
    const { misses } = this.counts;
    this.windows.push(concentrationOf(misses.map((count, branch) => count - (this.missesBeforeWindow[branch] ?? 0))));
    [this.missesBeforeWindow, this.inWindow] = [[...misses], 0];
  }
}
