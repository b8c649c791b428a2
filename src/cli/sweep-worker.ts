import { LatchworkError } from "../netlist/errors.js";
import type { PredictorSource } from "../sweep/plan.js";
import { type Outcome, perform, type Task } from "../sweep/tasks.js";
import type { AnyPredictor } from "../testing/predictors/predictor.js";
import { loadPredictor } from "./load-predictor.js";

/** An error loses its class between threads, so ours travel as their fields. */
export type Reply =
  Outcome | { readonly refusal: Pick<LatchworkError, "problem" | "cure" | "location"> } | { readonly thrown: unknown };

const loaded = new Map<string, Promise<AnyPredictor>>();

function load({ argument, top }: PredictorSource): Promise<AnyPredictor> {
  const key = JSON.stringify([argument, top]);
  if (!loaded.has(key)) loaded.set(key, loadPredictor(argument, top));
  return loaded.get(key)!;
}

/** It never throws, so a task that the pool rejects is a worker that has died. */
export async function work(task: Task): Promise<Reply> {
  try {
    return await perform(task, load);
  } catch (error) {
    if (!(error instanceof LatchworkError)) return { thrown: error instanceof Error ? error : String(error) };
    return { refusal: { problem: error.problem, cure: error.cure, location: error.location } };
  }
}
