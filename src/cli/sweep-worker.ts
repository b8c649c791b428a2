import type { PredictorSource } from "../sweep/plan.js";
import type { Reply } from "../sweep/pool.js";
import { perform, type Task } from "../sweep/tasks.js";
import type { AnyPredictor } from "../testing/predictors/predictor.js";
import { loadPredictor } from "./load-predictor.js";
import { asUserError } from "./user-errors.js";

const loaded = new Map<string, Promise<AnyPredictor>>();

function load({ argument, top }: PredictorSource): Promise<AnyPredictor> {
  const key = JSON.stringify([argument, top]);
  if (!loaded.has(key)) loaded.set(key, loadPredictor(argument, top));
  return loaded.get(key)!;
}

/** It never throws, so a task that the pool rejects is a worker that has died. */
export async function work(task: Task): Promise<Reply> {
  try {
    const outcome = await perform(task, load);
    // A promise that the predictor has left rejected must end the worker before its result counts.
    await new Promise(setImmediate);
    return outcome;
  } catch (thrown) {
    const error = asUserError(thrown);
    if (!error) return { thrown };
    return { refusal: { problem: error.problem, cure: error.cure, location: error.location } };
  }
}
