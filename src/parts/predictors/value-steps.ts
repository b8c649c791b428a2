import type { UInt } from "../../dsl/bits.js";
import { constant, mux } from "../../dsl/combine.js";
import { bundle, type Shape, unsigned } from "../../dsl/shape.js";
import type { Value } from "../../dsl/value.js";
import { prefixAdder } from "../adders.js";
import { addOrSubtract } from "../processors/alu.js";
import { runAfter } from "./counter-steps.js";
import { CONFIDENCE_BITS, type Entry, placeEntries, type ValueScheme } from "./value-scheme.js";

/** A scheme whose confidence counts its right guesses in a row. `guessAndTrain` assigns the entry's other fields. */
function countingRuns<V extends Value>(
  fieldsOf: (word: Shape<UInt>) => Shape<V>,
  guessAndTrain: (entry: Entry<V>, value: UInt) => UInt,
): ValueScheme {
  return (request, sizes) => {
    const fields = fieldsOf(unsigned(sizes.valueBits));
    if (!sizes.hasConfidence) {
      const entry = placeEntries(request, sizes, fields);
      return { hit: entry.hit, guess: guessAndTrain(entry, request.value), confidence: constant(CONFIDENCE_BITS, 0) };
    }
    const { hit, data, next } = placeEntries(request, sizes, bundle({ fields, confidence: CONFIDENCE_BITS }));
    const guess = guessAndTrain({ hit, data: data.fields, next: next.fields }, request.value);
    // A miss is never right, even about 0.
    next.confidence.assign(runAfter(hit.and(guess.eq(request.value)).named("isRight"), data.confidence));
    return { hit, guess, confidence: data.confidence };
  };
}

const difference = (value: UInt, last: UInt): UInt =>
  addOrSubtract(value, last, constant(1, 1)).sum.named("difference");

/** Guesses the last value again. */
export const lastValue: ValueScheme = countingRuns(
  (word) => word,
  ({ data: last, next }, value) => {
    next.assign(value);
    return last;
  },
);

/** Adds the last step, but only while it equals the one before. */
export const stride: ValueScheme = countingRuns(
  (word) => bundle({ last: word, step: word, isSteady: 1 }),
  ({ hit, data, next }, value) => {
    const guess = prefixAdder(data.last, mux(data.isSteady, data.step, 0)).sum;
    const step = difference(value, data.last);
    next.assign({ last: value, step: mux(hit, step, 0), isSteady: hit.and(step.eq(data.step)) });
    return guess;
  },
);

/** Adds the last step that came twice running, so that a loop's restart costs one wrong guess. */
export const twoDelta: ValueScheme = countingRuns(
  (word) => bundle({ last: word, step: word, lastStep: word }),
  ({ hit, data, next }, value) => {
    const guess = prefixAdder(data.last, data.step).sum;
    const step = difference(value, data.last);
    next.assign({
      last: value,
      step: mux(hit, mux(step.eq(data.lastStep), step, data.step), 0),
      lastStep: mux(hit, step, 0),
    });
    return guess;
  },
);
