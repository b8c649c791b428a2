import type { Watcher } from "../../gatesim/run.js";
import { IntList } from "../../netlist/int-list.js";
import { CONSTANT_NETS, UNKNOWN } from "../../netlist/logic.js";
import type { WaveData } from "../data.js";

/** This many changes take about 3 MB of a page at the worst. */
export const WAVE_BUDGET = { changes: 1_500_000 };

const RUN_OUT = 2000;

/** Keeps as much of a run as a page has room for: its start, or else a stretch that takes in the time `wanted`. */
export class WaveRecorder implements Watcher {
  readonly nets: Int32Array;
  /** When it ran out of room. */
  stoppedAt: number = Infinity;
  private readonly present: Uint8Array;
  /** The values before the first instant that is kept. */
  private readonly earlier: Uint8Array;
  private times: number[] = [];
  /** Each instant's changes, as 4 times the net plus the value, start at these places in the log. */
  private starts: number[] = [];
  private log: IntList = new IntList();

  constructor(
    netLimit: number,
    private readonly wanted: number,
  ) {
    this.nets = Int32Array.from({ length: netLimit - CONSTANT_NETS }, (_, index) => CONSTANT_NETS + index);
    this.present = Uint8Array.from({ length: netLimit }, (_, net) => (net < CONSTANT_NETS ? net : UNKNOWN));
    this.earlier = this.present.slice();
  }

  sample(time: number, changed: Int32Array, values: Uint8Array): void {
    if (time >= this.stoppedAt) return;
    if (time !== this.times.at(-1)) {
      if (this.log.length >= WAVE_BUDGET.changes) {
        if (time > this.wanted) return void (this.stoppedAt = time);
        this.forgetOlderHalf();
      }
      this.times.push(time);
      this.starts.push(this.log.length);
    }
    for (const net of changed) {
      // The event engine adds nets of its own, for skew and for the delays of pins.
      if (net >= this.present.length || values[net] === this.present[net]) continue;
      this.present[net] = values[net];
      this.log.push(4 * net + values[net]);
    }
  }

  waves(endOfRun: number): WaveData {
    const { times, starts, log } = this;
    const changes = Array.from(this.earlier, (value) => [value]);
    const lastInstant = new Int32Array(changes.length);
    starts.forEach((start, instant) => {
      for (let at = start; at < (starts[instant + 1] ?? log.length); at++) {
        const [net, value] = [log.items[at] >> 2, log.items[at] & 3];
        if (instant === lastInstant[net]) changes[net].push((changes[net].pop()! & ~3) + value);
        else changes[net].push(4 * (instant - lastInstant[net]) + value);
        lastInstant[net] = instant;
      }
    });
    const steps = times.length === 0 ? [0] : times.map((time, instant) => time - (times[instant - 1] ?? 0));
    // A change at the very end, as before a deadlock, needs some time in which to be seen.
    const end = endOfRun + (endOfRun === times.at(-1) ? Math.max(1, Math.min(RUN_OUT, Math.round(endOfRun / 10))) : 0);
    return { steps, end: Math.min(end, this.stoppedAt), changes };
  }

  private forgetOlderHalf(): void {
    const { starts, log } = this;
    const found = starts.findIndex((start) => start >= log.length / 2);
    const cut = starts[found] ?? log.length;
    for (const change of log.view().subarray(0, cut)) this.earlier[change >> 2] = change & 3;
    this.log = new IntList();
    for (const change of log.view().subarray(cut)) this.log.push(change);
    this.times = found < 0 ? [] : this.times.slice(found);
    this.starts = found < 0 ? [] : starts.slice(found).map((start) => start - cut);
  }
}
