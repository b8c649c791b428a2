import { checkSeed, mix } from "./random.js";
import type { Rows } from "./rows.js";

/** The standard random stimulus: each word of each row is the next xorshift value. */
export class StandardStimulus {
  private state: number;

  constructor(seed: number) {
    this.state = checkSeed(seed) | 0;
  }

  fill(words: Int32Array, count: number): void {
    let state = this.state;
    for (let word = 0; word < count; word++) words[word] = state = mix(state);
    this.state = state;
  }
}

export const hashText = (hash: number): string => (hash >>> 0).toString(16).padStart(8, "0");

/** A hash of every sampled output. */
export class Signature {
  private hash: number = 1;
  private unknown: number = 0;

  add({ outputs, unknownOutputs }: Rows, words: number): void {
    let { hash, unknown } = this;
    for (let word = 0; word < words; word++) {
      hash = mix(hash ^ outputs[word]);
      unknown |= unknownOutputs[word];
    }
    [this.hash, this.unknown] = [hash, unknown];
  }

  /** Eight hex digits, or null once an output has been X or Z. */
  get text(): string | null {
    return this.unknown === 0 ? hashText(this.hash) : null;
  }
}
