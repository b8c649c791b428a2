import { type ClockEdge, type EdgePair, NO_EDGE, type Schedule } from "./schedule.js";

/** Clocks whose pattern is longer than this are taken to have shown their closest edges by then. */
const MOST_CYCLES = 1000;
/** SDC periods such as 6.6666666666667 stand for exact ratios. */
const SAME_TIME = 0.01;

/**
 * Which edge of one clock goes with which of another. That is settled for the declared waveforms, and then kept while
 * the period and the pulse width are varied. Equal pairs are the same object.
 */
export class EdgePairs {
  private readonly pairs: Map<string, EdgePair> = new Map();
  private readonly closest: Map<number, EdgePair> = new Map();

  constructor(private readonly declared: Schedule) {}

  of(launch: ClockEdge, launchCycle: number, capture: ClockEdge, captureCycle: number): EdgePair {
    const key = `${launch} ${launchCycle} ${capture} ${captureCycle}`;
    if (!this.pairs.has(key)) this.pairs.set(key, { launch, launchCycle, capture, captureCycle });
    return this.pairs.get(key)!;
  }

  /** The capturing edge that comes soonest after a launch. */
  after(launch: ClockEdge, capture: ClockEdge): EdgePair {
    return this.findClosest(launch, capture, true);
  }

  /** The capturing edge that comes least long before a launch, or with it. */
  before(launch: ClockEdge, capture: ClockEdge): EdgePair {
    return this.findClosest(launch, capture, false);
  }

  shifted(pair: EdgePair, launchCycles: number, captureCycles: number): EdgePair {
    if (launchCycles === 0 && captureCycles === 0) return pair;
    return this.of(pair.launch, pair.launchCycle + launchCycles, pair.capture, pair.captureCycle + captureCycles);
  }

  /** The same launch, and the other end of the pulse that the pair's capture starts (1) or ends (-1). */
  otherEnd(pair: EdgePair, edge: ClockEdge, direction: 1 | -1): EdgePair {
    // One edge makes both ends of a generated pulse.
    if (edge === pair.capture) return pair;
    const known = this.declared.timeOf(pair.capture, pair.captureCycle);
    const cycle =
      direction > 0 ? this.lastCycleBy(edge, known + SAME_TIME) + 1 : this.lastCycleBy(edge, known - SAME_TIME);
    return this.of(pair.launch, pair.launchCycle, edge, cycle);
  }

  private periodOf(edge: ClockEdge): number {
    return this.declared.times[edge >> 1].period;
  }

  private lastCycleBy(edge: ClockEdge, time: number): number {
    return Math.floor((time - this.declared.timeOf(edge, 0)) / this.periodOf(edge));
  }

  private findClosest(launch: ClockEdge, capture: ClockEdge, isAfter: boolean): EdgePair {
    const { declared } = this;
    // An input delay without a clock counts from time 0.
    if (launch === NO_EDGE) return this.of(launch, 0, capture, this.lastCycleBy(capture, SAME_TIME) + Number(isAfter));
    const key = 2 * (launch * 2 * declared.times.length + capture) + Number(isAfter);
    if (this.closest.has(key)) return this.closest.get(key)!;
    const [slower, faster] = [this.periodOf(launch), this.periodOf(capture)].sort((a, b) => b - a);
    const candidate = (cycle: number): EdgePair => {
      if (this.periodOf(launch) === slower) {
        const before = this.lastCycleBy(capture, declared.timeOf(launch, cycle) + SAME_TIME);
        return { launch, launchCycle: cycle, capture, captureCycle: before + Number(isAfter) };
      }
      const before = this.lastCycleBy(launch, declared.timeOf(capture, cycle) - SAME_TIME);
      return { launch, launchCycle: before + Number(!isAfter), capture, captureCycle: cycle };
    };
    const distance = (pair: EdgePair): number => Math.abs(declared.separation(pair));
    let best = candidate(0);
    for (let cycle = 1; cycle < MOST_CYCLES; cycle++) {
      if (Math.abs(cycle * slower - Math.round((cycle * slower) / faster) * faster) < SAME_TIME) break;
      if (distance(candidate(cycle)) < distance(best) - SAME_TIME) best = candidate(cycle);
    }
    this.closest.set(key, (best = this.of(launch, best.launchCycle, capture, best.captureCycle)));
    return best;
  }
}
