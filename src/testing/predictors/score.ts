import { runInThisContext } from "node:vm";
import type { BranchBatch } from "../../formats/trace/decoder.js";
import { badAnswer, checkAnswer } from "./answers.js";
import type { PredictorModel } from "./model.js";

/** Predicts and trains on each branch, leaves the predictions in `predictions`, and counts the misses. */
export type Scorer = (batch: BranchBatch, predictions: Uint8Array) => number;

/** Its text is compiled again, so it may use nothing from outside. */
function scoreBatch(model: PredictorModel, batch: BranchBatch, predictions: Uint8Array): number {
  const { count, pc, taken } = batch;
  let misses = 0;
  // These two stay 0 while every answer is 0 or 1. Testing each answer would cost a third of the time.
  let notNumbers = 0;
  let highBits = 0;
  for (let branch = 0; branch < count; branch++) {
    const address = pc[branch];
    const outcome = taken[branch];
    const prediction = Number(model.predict(address));
    model.update(address, outcome === 1);
    predictions[branch] = prediction;
    misses += prediction ^ outcome;
    notNumbers += prediction - (prediction | 0);
    highBits |= prediction >> 1;
  }
  return notNumbers === 0 && highBits === 0 ? misses : -1;
}

const loops = new WeakMap<object, typeof scoreBatch>();
let copies = 0;

/** V8 inlines a model's methods only into a loop that has met no other model, so each class gets a copy of the loop. */
export function scorerFor(model: PredictorModel): Scorer {
  // eslint-disable-next-line @typescript-eslint/unbound-method -- only a key
  const key = model.predict;
  if (!loops.has(key))
    loops.set(key, runInThisContext(`(${String(scoreBatch)})`, `latchwork:score-${copies++}`) as typeof scoreBatch);
  const loop = loops.get(key)!;
  return (batch, predictions) => {
    const ownMisses = model.run?.(batch, predictions);
    if (ownMisses !== undefined) return checkAnswer(ownMisses, batch.count, "the misses from run()");
    const misses = loop(model, batch, predictions);
    if (misses >= 0) return misses;
    throw badAnswer("something that is neither true nor false");
  };
}
