import type { PartialRecord, TraceField } from "../../formats/trace/records.js";
import type { Execution, ModelStep } from "./program.js";

/** A run's records, which are made as they are read, and can be read once. */
export interface ProgramTrace {
  readonly fields: readonly TraceField[];
  readonly records: Iterable<PartialRecord>;
}

/** For a program that is known to stop, or to reach `maxCycles`, without an error. */
export function* recordsOfRun(model: Execution<ModelStep>, maxCycles: number): Generator<PartialRecord> {
  for (let step = model.step(); step.cycles <= maxCycles; step = model.step()) {
    yield* step.records;
    if (step.stop !== undefined) return;
  }
}
