// Checks of what a user's definition and model give back.
import { LatchworkError, showHostValue } from "../../netlist/errors.js";

export function checkMethods<Model extends object>(model: Model, methods: readonly (keyof Model & string)[]): Model {
  const missing = methods.find((method) => typeof model?.[method] !== "function");
  if (missing === undefined) return model;
  throw new LatchworkError(
    `the predictor's model is ${showHostValue(model)} without the method ${missing}()`,
    `model(parameters) must return an object with these methods: ${methods.join(", ")}.`,
  );
}

export const badAnswer = (answer: string): LatchworkError =>
  new LatchworkError(`the predictor's model predicted ${answer}`, "Return true for taken, and false for not taken.");

/** A model's answer as 1 or 0. */
export function asPrediction(answer: unknown): number {
  if (Number(answer) === 0 || Number(answer) === 1) return Number(answer);
  throw badAnswer(showHostValue(answer));
}

/** A whole number from one of the predictor's functions, or from a method of its model. */
export function checkAnswer(value: unknown, most: number, what: string, least: number = 0): number {
  if (Number.isInteger(value) && (value as number) >= least && (value as number) <= most) return value as number;
  throw new LatchworkError(
    `the predictor gave ${showHostValue(value)} for ${what}`,
    `Give a whole number from ${least} to ${most}.`,
  );
}
