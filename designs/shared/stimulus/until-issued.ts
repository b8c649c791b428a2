import type { InputValues, Model } from "latchwork";

/** Offers each instruction until the machine takes it. Stimulus cannot see the gates, so it asks a model of its own. */
export function* untilIssued(model: Model, instructions: Iterable<Record<string, bigint>>): Generator<InputValues> {
  const step = model();
  for (const inputs of instructions) {
    do yield inputs;
    while (!step(inputs).issued && inputs.valid === 1n);
  }
}
