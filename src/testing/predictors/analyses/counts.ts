/** Some of a trace's branches, and the misses among them. */
export interface Share {
  /** How many there are. */
  branches: number;
  /** How many were missed. */
  mispredictions: number;
}

export const emptyShare = (): Share => ({ branches: 0, mispredictions: 0 });

export function addToShare(share: Share, branches: number, mispredictions: number): void {
  share.branches += branches;
  share.mispredictions += mispredictions;
}

/** The executions, taken outcomes and misses of things that are numbered from 0 as they are met. */
export class Counts {
  readonly executions: number[] = [];
  readonly taken: number[] = [];
  readonly misses: number[] = [];

  add(number: number, taken: number, missed: number): void {
    if (number === this.executions.length) for (const list of [this.executions, this.taken, this.misses]) list.push(0);
    this.executions[number]++;
    this.taken[number] += taken;
    this.misses[number] += missed;
  }
}
