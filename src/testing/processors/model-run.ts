import { formatProblem, plural, SimulationError, type SourceLocation } from "../../netlist/errors.js";
import { addressesOf, type Disassembly } from "./listing.js";
import type { Execution, ModelStep, Program } from "./program.js";
import type { RunResult } from "./run.js";

/** The program did nothing wrong, but had not finished. */
export class CycleLimitError extends SimulationError {
  /** What the model had done by the limit, if that was at least one word. */
  result?: RunResult;
}

/** Leads from an address back to the user's text. */
export class ProgramPlaces {
  constructor(
    readonly program: Program,
    readonly code: Disassembly,
  ) {}

  of(address: number, slot?: number): SourceLocation {
    const sources = this.program.sources[this.code.indexOf(address) ?? -1] ?? [];
    return sources[slot ?? -1] ?? sources.find(Boolean) ?? { file: this.program.file, line: 0 };
  }

  /** A scheduled word holds instructions from several lines, so the error shows it whole. */
  withWord(address: number, cure?: string): string {
    const word = `${this.program.addresses ? `At address ${address}` : `Word ${address}`} is: ${this.code.slotsAt(address).join("; ")}`;
    return cure ? `${word}\n  ${cure}` : word;
  }

  errorAt(address: number, problem: string, cure?: string, slot?: number): SimulationError {
    return new SimulationError(problem, this.withWord(address, cure), this.of(address, slot));
  }
}

/** One program's run on a model, and what it counted. */
export class ModelRun {
  words: number = 0;
  last: ModelStep | undefined;
  readonly slotUse: number[];
  readonly warnings: Map<string, string> = new Map();
  /** The last word to change the flow of control, and the slot that did. */
  private jump: { address: number; slot?: number } = { address: 0 };

  constructor(
    readonly places: ProgramPlaces,
    private readonly listeners: { onStep?: (step: ModelStep) => void; onWarning?: (message: string) => void },
  ) {
    this.slotUse = places.code.slotsAt(0).map(() => 0);
  }

  /** Gives the error if the program does not stop as it should. */
  toTheEnd(model: Execution<ModelStep>, maxCycles: number): SimulationError | undefined {
    const { places } = this;
    while (this.last?.stop === undefined) {
      const step = model.step();
      if (places.code.indexOf(step.address) === undefined) {
        const last = addressesOf(places.program).at(-1)!;
        const reason = step.address > last ? `but its last word is at ${last}` : "where no word starts";
        const problem = `the program went from here to address ${step.address}, ${reason}`;
        const cure = "Look for a return address that was lost, or a jump through the wrong register.";
        return places.errorAt(this.jump.address, problem, cure, this.jump.slot);
      }
      if (step.error) return places.errorAt(step.error.address ?? step.address, step.error.problem, step.error.cure);
      if (step.cycles > maxCycles) {
        const problem = `the program was still running here at the limit of ${plural(maxCycles, "cycle")}`;
        const cure = "If it is meant to take longer, raise the limit with --max-cycles, or the option maxCycles.";
        return new CycleLimitError(problem, places.withWord(step.address, cure), places.of(step.address));
      }
      this.count(step);
    }
    return undefined;
  }

  private count(step: ModelStep): void {
    const { address, slots, warnings, steeredBy } = (this.last = step);
    this.words++;
    if (steeredBy !== undefined) this.jump = { address, slot: steeredBy };
    for (let slot = 0; slots >> slot !== 0; slot++) this.slotUse[slot] += (slots >> slot) & 1;
    for (const { slot, problem, cure } of warnings) {
      const place = this.places.of(address, slot);
      const key = `${place.line}:${place.column}:${cure}`;
      if (this.warnings.has(key)) continue;
      this.warnings.set(key, formatProblem(problem, cure, place));
      this.listeners.onWarning?.(this.warnings.get(key)!);
    }
    this.listeners.onStep?.(step);
  }
}
