import type { Model } from "latchwork";
import type { EarlePipeParameters } from "./parameters.js";

/** Each pulse moves every word on by one latch. A cycle starts with its pulse, so the result is read after it. */
export function earlePipeModel({ stages, width, logicLevels }: EarlePipeParameters): Model {
  const size = 2n ** BigInt(width);
  const segment = (word: bigint): bigint => {
    for (let level = 0; level < logicLevels; level++)
      word = level % 2 === 0 ? word ^ (word / 2n) : size - 1n - (((2n * word) % size) + (2n * word) / size);
    return word;
  };
  return () => {
    let held = new Array<bigint>(stages).fill(0n);
    return ({ data }) => {
      held = [data, ...held.slice(0, -1).map(segment)];
      return { result: held[stages - 1] };
    };
  };
}
