import type { InputValues, Model, Random } from "latchwork";

/** Exact to the cycle while the two clocks run together. For unrelated clocks, see scoreboard.ts. */
export const fifoModel =
  (depth: number): Model =>
  () => {
    const queue: bigint[] = [];
    // Each side learns of the other's work two cycles late.
    const unseenWrites = [false, false];
    const unseenReads = [false, false];
    const count = (events: boolean[]): number => events.filter(Boolean).length;

    return ({ write, writeData, read }) => {
      const full = queue.length + count(unseenReads) === depth;
      const empty = queue.length === count(unseenWrites);
      const readData = empty ? null : queue[0]!;

      const writes = write === 1n && !full;
      const reads = read === 1n && !empty;
      if (writes) queue.push(writeData!);
      if (reads) queue.shift();
      unseenWrites.splice(0, 2, unseenWrites[1]!, writes);
      unseenReads.splice(0, 2, unseenReads[1]!, reads);
      return { full, empty, readData };
    };
  };

/** Favours each side by turns, since even odds would seldom fill a deep FIFO. */
export function* fifoStimulus(width: number, depth: number, random: Random): Generator<InputValues> {
  for (let writeChance = 0.8; ; writeChance = 1 - writeChance) {
    for (let cycle = 0; cycle < 4 * depth; cycle++) {
      yield { write: random.chance(writeChance), writeData: random.bits(width), read: random.chance(1 - writeChance) };
    }
  }
}
