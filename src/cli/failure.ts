import { CommanderError } from "commander";
import { findUserFrame } from "../dsl/caller.js";
import { formatProblem, LatchworkError, SimulationError } from "../netlist/errors.js";

export const ExitStatus = { ok: 0, circuitFailed: 1, badInput: 2, ourFault: 3 } as const;

/** Prints what went wrong, without a stack trace unless the fault is ours, and gives the exit status. */
export function reportFailure(error: unknown): number {
  if (error instanceof CommanderError) return error.exitCode === 0 ? ExitStatus.ok : ExitStatus.badInput;
  if (error instanceof LatchworkError) {
    console.error(`error: ${error.message}`);
    return error instanceof SimulationError ? ExitStatus.circuitFailed : ExitStatus.badInput;
  }
  const place = error instanceof Error ? findUserFrame(error.stack ?? "") : undefined;
  if (place || !(error instanceof Error)) {
    console.error(`error: ${formatProblem(`your code threw ${String(error)}`, undefined, place)}`);
    return ExitStatus.badInput;
  }
  console.error(`error: this is a fault in Latchwork; please report it.\n${error.stack}`);
  return ExitStatus.ourFault;
}
