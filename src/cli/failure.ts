import { CommanderError } from "commander";
import { SimulationError } from "../netlist/errors.js";
import { asUserError, neverSettled } from "./user-errors.js";

export const ExitStatus = { ok: 0, circuitFailed: 1, badInput: 2, ourFault: 3 } as const;

/** Prints how the circuit failed a check, and sets the exit status. The command goes on. */
export function failCheck(message: string): void {
  console.error(`error: ${message}`);
  process.exitCode = ExitStatus.circuitFailed;
}

/** Prints what went wrong, without a stack trace unless the fault is ours, and gives the exit status. */
function reportError(thrown: unknown, isStray?: boolean): number {
  if (thrown instanceof CommanderError) return thrown.exitCode === 0 ? ExitStatus.ok : ExitStatus.badInput;
  const error = asUserError(thrown, isStray);
  if (!error) {
    const detail = thrown instanceof Error ? thrown.stack : String(thrown);
    console.error(`error: this is a fault in Latchwork; please report it.\n${detail}`);
    return ExitStatus.ourFault;
  }
  console.error(`error: ${error.message}`);
  return error instanceof SimulationError ? ExitStatus.circuitFailed : ExitStatus.badInput;
}

const exitOnStray = (thrown: unknown): never => process.exit(reportError(thrown, true));
const reportStall = (): void => void (process.exitCode = reportError(neverSettled()));

/** Runs a command, and turns each way in which it can go wrong into a message and an exit status. */
export async function reportingErrors(command: () => Promise<void>): Promise<void> {
  // These stay, since a user's timer or promise may outlive the command.
  for (const event of ["uncaughtException", "unhandledRejection"])
    process.off(event, exitOnStray).on(event, exitOnStray);
  process.once("beforeExit", reportStall);
  try {
    await command();
  } catch (error) {
    process.exitCode = reportError(error);
  } finally {
    process.off("beforeExit", reportStall);
  }
}
