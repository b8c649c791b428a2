import type { Module } from "../../dsl/module.js";
import type { EngineName } from "../../gatesim/engine.js";
import { checkCount, SIMULATOR_OPTIONS } from "../../gatesim/options.js";
import { LatchworkError, SimulationError } from "../../netlist/errors.js";
import { refuseUnknownOptions } from "../../netlist/spelling.js";
import type { ParametersOf, ParameterSpecs } from "../parameters.js";
import { netlistOf, recordWaveform, resetIfItCan, simulate, type SimulateOptions } from "../simulate.js";
import { disassembly, readValues } from "./listing.js";
import { compareFreeRun, runInStep, stateOf } from "./lock-step.js";
import { CycleLimitError, ModelRun, ProgramPlaces } from "./model-run.js";
import type { ProcessorSpec } from "./processor.js";
import type { Counts, Execution, ModelStep, Program, State } from "./program.js";

export const DEFAULT_MAX_CYCLES = 1_000_000;

/** The options of `simulate` are for the gates, and imply them. */
export interface RunOptions extends SimulateOptions {
  /** Runs the circuit in step with the model, and throws at the first difference. */
  readonly gates?: boolean;
  /** It is an error to run for longer. The default is 1,000,000. */
  readonly maxCycles?: number;
  /** Hears of each word as the model runs it. */
  readonly onStep?: (step: ModelStep) => void;
  /** Hears of each warning at once, so also of those that lead up to an error. */
  readonly onWarning?: (message: string) => void;
  /** How far the gates have got, from 0 to 1. */
  readonly onProgress?: (fraction: number) => void;
}

/** What a program did. */
export interface RunResult {
  /** Set if the gates ran. The registers and data are then theirs. */
  readonly engine?: EngineName;
  /** A clockless processor has no cycles, so for it these are the words run. */
  readonly cycles: number;
  /** The picoseconds that a clockless processor's gates took. */
  readonly time?: number;
  /** What this processor counts, such as stalls. */
  readonly counts: Counts;
  /** The instruction words that ran. */
  readonly words: number;
  /** The instructions in them that took effect. */
  readonly instructions: number;
  /** For each slot, how many of those instructions it ran. */
  readonly slotUse: readonly number[];
  /** At the end, by name, as signed numbers. */
  readonly registers: Readonly<Record<string, bigint>>;
  /** The values under each label of data: bytes unsigned, and the rest signed. */
  readonly data: Readonly<Record<string, readonly bigint[]>>;
  /** The trap that stopped it, unless it came to its own end. */
  readonly trap?: {
    /** Its number. */
    readonly cause: number;
    /** What it means, and the line that it came from. */
    readonly message: string;
  };
  /** Each is given once for its line. */
  readonly warnings: readonly string[];
}

/** A program with its processor. */
export interface Job<Specs extends ParameterSpecs> {
  readonly spec: ProcessorSpec<Specs>;
  readonly program: Program;
  readonly parameters: ParametersOf<Specs>;
  readonly circuit: () => Module;
}

/** Runs the gates in step with a fresh model, as far as the first got, and gives their final state. */
function runGates<Specs extends ParameterSpecs>(
  { spec, program, parameters, circuit }: Job<Specs>,
  { places, last }: ModelRun,
  { vcd, ...options }: SimulateOptions,
  onProgress: RunOptions["onProgress"],
): State & Pick<RunResult, "engine" | "time"> & { counts?: Counts } {
  const sim = simulate(netlistOf(circuit(), "run()"), options);
  try {
    if (vcd !== undefined) {
      const own = typeof vcd === "string" ? { file: vcd } : vcd;
      recordWaveform(sim, { ...own, texts: { ...spec.waveTexts?.(parameters, places.code.slotsAt), ...own.texts } });
    }
    const cycles = last?.cycles ?? 0;
    const model = spec.start(program, parameters, false);
    resetIfItCan(sim);
    if (spec.startGates) {
      const gates = spec.startGates(program, parameters, sim, cycles);
      return { ...runInStep(gates, model, cycles, places, onProgress), engine: sim.engine };
    }
    const gates = spec.runGates(program, parameters, sim, cycles);
    if (last?.stop !== undefined) compareFreeRun(gates, model, places);
    return { ...gates, engine: sim.engine };
  } finally {
    sim.close();
  }
}

export function runProgram<Specs extends ParameterSpecs>(job: Job<Specs>, options: RunOptions): RunResult {
  refuseUnknownOptions(options, [
    ...SIMULATOR_OPTIONS,
    "vcd",
    "gates",
    "maxCycles",
    "onStep",
    "onWarning",
    "onProgress",
  ]);
  const { gates, maxCycles = DEFAULT_MAX_CYCLES, onStep, onWarning, onProgress, ...simulateOptions } = options;
  const implying = Object.entries(simulateOptions).find(([, value]) => value !== undefined)?.[0];
  if (gates === false && implying)
    throw new LatchworkError(`"${implying}" is an option of the gates, but gates is false`);
  const { spec, program, parameters } = job;
  const places = new ProgramPlaces(program, disassembly(spec, program, parameters));

  // The model goes first and alone, so a program that goes astray costs no time on the gates, unless its waveform is wanted.
  const model = spec.start(program, parameters, onStep !== undefined);
  const run = new ModelRun(places, { onStep, onWarning });
  const failure = run.toTheEnd(model, checkCount(maxCycles, "maxCycles"));
  if (failure) {
    try {
      if (simulateOptions.vcd !== undefined) runGates(job, run, simulateOptions, onProgress);
    } catch (error) {
      // Clockless gates hang or run on where their program is wrong, and the model says better why.
      if (!(spec.runGates && error instanceof SimulationError)) throw error;
    }
    if (failure instanceof CycleLimitError && run.last) {
      // The first model has already run the word that passed the limit.
      const again = spec.start(program, parameters, false);
      for (let word = 0; word < run.words; word++) again.step();
      failure.result = resultOf(job, run, again);
    }
    throw failure;
  }
  const onGates = gates || implying ? runGates(job, run, simulateOptions, onProgress) : undefined;
  return resultOf(job, run, model, onGates);
}

function resultOf<Specs extends ParameterSpecs>(
  { spec, program }: Job<Specs>,
  run: ModelRun,
  model: Execution<ModelStep>,
  onGates?: ReturnType<typeof runGates>,
): RunResult {
  const { places } = run;
  const { cycles, stop, address, steeredBy } = run.last!;
  const { registers, memory } = onGates ?? stateOf(model);
  return {
    engine: onGates?.engine,
    cycles,
    time: onGates?.time,
    counts: { ...model.counts?.(), ...onGates?.counts },
    words: run.words,
    instructions: run.slotUse.reduce((sum, count) => sum + count),
    slotUse: run.slotUse,
    registers,
    data: Object.fromEntries(program.dataItems.map((item) => [item.name, readValues(memory, item)])),
    trap: stop
      ? {
          cause: stop,
          message: places.errorAt(
            address,
            `the program was stopped by trap ${stop}`,
            spec.explainTrap?.(stop),
            steeredBy,
          ).message,
        }
      : undefined,
    warnings: [...run.warnings.values()],
  };
}
