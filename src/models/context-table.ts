import { checkOptions } from "../dsl/caller.js";
import { CONTEXT_OPTIONS, type ContextTableOptions } from "../parts/predictors/context-table.js";
import { lowMask } from "./bits.js";
import { checkSize, MOST_INDEX_BITS } from "./sizes.js";

const MOST_DEPTH_BITS = 8;

/**
 * Prediction by partial matching. It finds the longest run of an entry's newest values that came before, and predicts what most
 * often followed it; of equals, what followed most recently.
 */
export class ContextTableModel {
  private readonly indexMask: number;
  private readonly valueMask: number;
  private readonly depth: number;
  private readonly order: number;
  /** `depth` for each entry, the newest first. */
  private readonly values: Int32Array;
  private readonly counts: Uint16Array;
  /** Where each entry's prediction lies in `values`, or -1. Training finds it, so asking twice costs one search. */
  private readonly predictedAt: Int32Array;
  /** Scratch: where the value after each match lies, the most recent first. */
  private readonly successors: Int32Array;

  /** It takes the options of a `ContextTable`. */
  constructor(options: ContextTableOptions) {
    checkOptions(options, CONTEXT_OPTIONS);
    const { indexBits, depth, valueBits, order = 3 } = options;
    const entries = 1 << checkSize("ContextTableModel", "indexBits", indexBits, 0, MOST_INDEX_BITS - MOST_DEPTH_BITS);
    this.depth = checkSize("ContextTableModel", "depth", depth, 2, 2 ** MOST_DEPTH_BITS);
    this.valueMask = lowMask(checkSize("ContextTableModel", "valueBits", valueBits, 1, 32));
    this.order = checkSize("ContextTableModel", "order", order, 1, 2 ** MOST_DEPTH_BITS);
    this.indexMask = entries - 1;
    this.values = new Int32Array(entries * depth);
    this.counts = new Uint16Array(entries);
    this.predictedAt = new Int32Array(entries).fill(-1);
    this.successors = new Int32Array(depth);
  }

  /** Unsigned, or undefined if the newest value is not among the older ones. */
  predict(index: number): number | undefined {
    const at = this.predictedAt[index & this.indexMask];
    return at < 0 ? undefined : this.values[at] >>> 0;
  }

  /** Keeps the low `valueBits` bits of `value`. */
  train(index: number, value: number): void {
    const { values, counts, depth } = this;
    const entry = index & this.indexMask;
    const newest = entry * depth;
    if (counts[entry] < depth) counts[entry]++;
    const end = newest + counts[entry];
    for (let at = end - 1; at > newest; at--) values[at] = values[at - 1];
    values[newest] = value & this.valueMask;
    this.predictedAt[entry] = this.commonestSuccessor(this.findLongestMatches(newest, end));
  }

  /** Fills `successors`, and gives how many there are. */
  private findLongestMatches(newest: number, end: number): number {
    const { values, order, successors } = this;
    let longest = 1;
    let matches = 0;
    for (let at = newest + 1; at < end; at++) {
      let length = 0;
      while (length < order && at + length < end && values[at + length] === values[newest + length]) length++;
      if (length < longest) continue;
      if (length > longest) matches = 0;
      longest = length;
      successors[matches++] = at - 1;
    }
    return matches;
  }

  private commonestSuccessor(matches: number): number {
    const { values, successors } = this;
    let commonest = -1;
    let mostVotes = 0;
    // A value has all its votes at its first match, and the search ends when too few are left to win.
    for (let match = 0; match + mostVotes < matches; match++) {
      const candidate = values[successors[match]];
      let votes = 1;
      for (let older = match + 1; older < matches; older++) votes += Number(values[successors[older]] === candidate);
      if (votes <= mostVotes) continue;
      mostVotes = votes;
      commonest = successors[match];
    }
    return commonest;
  }
}
