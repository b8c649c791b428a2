import type { Bit, UInt } from "../../dsl/bits.js";
import { constant, mux } from "../../dsl/combine.js";
import { bundle, unsigned } from "../../dsl/shape.js";
import { prefixAdder } from "../adders.js";
import { saturatingStep } from "../saturating.js";
import { CONFIDENCE_BITS, placeEntries, type ValueGuess, type ValueScheme } from "./value-scheme.js";

/** The confidence counts right guesses in a row. A miss is never right, even about 0. */
function confidenceAfter({ hit, guess, confidence }: ValueGuess, value: UInt): ValueGuess["confidence"] {
  const isRight: Bit = hit.and(guess.eq(value)).named("isRight");
  return mux(isRight, saturatingStep(confidence, constant(1, 1)), 0);
}

const difference = (value: UInt, last: UInt): UInt =>
  prefixAdder(value, last.not(), { carryIn: constant(1, 1) }).sum.named("difference");

/** Guesses the last value again. */
export const lastValue: ValueScheme = (request, sizes) => {
  const entry = bundle({ last: unsigned(sizes.valueBits), confidence: CONFIDENCE_BITS });
  const { hit, data, next } = placeEntries(request, sizes, entry);
  const answer = { hit, guess: data.last, confidence: data.confidence };
  next.assign({ last: request.value, confidence: confidenceAfter(answer, request.value) });
  return answer;
};

/** Adds the last step, but only while it equals the one before. */
export const stride: ValueScheme = (request, sizes) => {
  const word = unsigned(sizes.valueBits);
  const entry = bundle({ last: word, step: word, isSteady: 1, confidence: CONFIDENCE_BITS });
  const { hit, data, next } = placeEntries(request, sizes, entry);
  const guess = prefixAdder(data.last, mux(data.isSteady, data.step, 0)).sum;
  const answer = { hit, guess, confidence: data.confidence };
  const step = difference(request.value, data.last);
  next.assign({
    last: request.value,
    step: mux(hit, step, 0),
    isSteady: hit.and(step.eq(data.step)),
    confidence: confidenceAfter(answer, request.value),
  });
  return answer;
};

/** Adds the last step that came twice running, so that a loop's restart costs one wrong guess. */
export const twoDelta: ValueScheme = (request, sizes) => {
  const word = unsigned(sizes.valueBits);
  const entry = bundle({ last: word, step: word, lastStep: word, confidence: CONFIDENCE_BITS });
  const { hit, data, next } = placeEntries(request, sizes, entry);
  const answer = { hit, guess: prefixAdder(data.last, data.step).sum, confidence: data.confidence };
  const step = difference(request.value, data.last);
  next.assign({
    last: request.value,
    step: mux(hit, mux(step.eq(data.lastStep), step, data.step), 0),
    lastStep: mux(hit, step, 0),
    confidence: confidenceAfter(answer, request.value),
  });
  return answer;
};
