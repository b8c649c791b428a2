import { fileURLToPath } from "node:url";
import type { Module } from "../../dsl/module.js";
import { Assembly, type Dialect } from "../../formats/assembly/assembly.js";
import { readText } from "../../formats/read-file.js";
import type { TraceField } from "../../formats/trace/records.js";
import type { VcdText } from "../../formats/vcd/texts.js";
import type { Simulator } from "../../gatesim/simulator.js";
import { LatchworkError, showHostValue } from "../../netlist/errors.js";
import { refuseUnknownChoices, refuseUnknownOptions } from "../../netlist/spelling.js";
import { Design, type DesignSpec } from "../design.js";
import type { ParametersOf, ParameterSpecs } from "../parameters.js";
import { listing } from "./listing.js";
import type { Execution, FreeRun, ModelStep, Program } from "./program.js";
import { type ProgramTrace, recordsOfRun } from "./program-trace.js";
import { DEFAULT_MAX_CYCLES, runProgram, type RunOptions, type RunResult } from "./run.js";

/** What clocked and clockless processors both give to `defineProcessor`. */
interface SharedSpec<Specs extends ParameterSpecs, M extends Module> extends DesignSpec<Specs, M> {
  /** What the shared assembler must know of its programs. */
  readonly dialect: (parameters: ParametersOf<Specs>) => Dialect;
  /** The ways in which the assembler can schedule code, if it has a choice. */
  readonly schedules?: readonly string[];
  /** Turns the parsed lines into words. `schedule` is one of `schedules`, if the user chose one. */
  readonly assemble: (assembly: Assembly, parameters: ParametersOf<Specs>, schedule?: string) => Program;
  /** The text of each slot of a word. `labelOf` names an address of code. */
  readonly disassemble: (
    word: bigint,
    address: number,
    parameters: ParametersOf<Specs>,
    labelOf: (address: number) => string,
  ) => readonly string[];
  /** The instruction-level model. Unless `isTraced`, nothing reads its steps' `records`, so it may leave them empty. */
  readonly start: (program: Program, parameters: ParametersOf<Specs>, isTraced: boolean) => Execution<ModelStep>;
  /** What those records hold beyond the addresses and outcomes of conditional branches. */
  readonly traceFields?: readonly TraceField[] | ((parameters: ParametersOf<Specs>) => readonly TraceField[]);
  /** What a trap that stops a program means. */
  readonly explainTrap?: (cause: number) => string;
  /** Rows of text for the waveform. `slotsAt` disassembles the word at an address. */
  readonly waveTexts?: (
    parameters: ParametersOf<Specs>,
    slotsAt: (address: number) => readonly string[],
  ) => Readonly<Record<string, VcdText>>;
}

/** Loads a program into a simulator that has just been reset. The model took `cycles` to run it. */
type GatesRunner<Specs extends ParameterSpecs, Result> = (
  program: Program,
  parameters: ParametersOf<Specs>,
  sim: Simulator,
  cycles: number,
) => Result;

/** A clocked processor has `startGates`, and is followed word by word. A clockless one has `runGates`. */
export type ProcessorSpec<Specs extends ParameterSpecs, M extends Module = Module> = SharedSpec<Specs, M> &
  (
    | {
        /** Loads a program into a simulator that has just been reset, to be followed word by word. */
        readonly startGates: GatesRunner<Specs, Execution>;
        /** Only for a clockless processor. */
        readonly runGates?: undefined;
      }
    | {
        /** Loads a program into a simulator that has just been reset, and runs it to its end. */
        readonly runGates: GatesRunner<Specs, FreeRun>;
        /** Only for a clocked processor. */
        readonly startGates?: undefined;
      }
  );

/** The options of `Processor.assemble`. */
export interface AssembleOptions<Specs extends ParameterSpecs> {
  /** Of the processor that is to run it. The rest have their defaults. */
  readonly parameters?: Partial<ParametersOf<Specs>>;
  /** One of the processor's `schedules`. */
  readonly schedule?: string;
  /** The name that errors give to the text. */
  readonly file?: string;
}

/** A program, with the parameters of the processor that it was assembled for. */
export type ProgramFor<Specs extends ParameterSpecs> = Program & {
  /** All of them, with defaults filled in. */
  readonly parameters: ParametersOf<Specs>;
};

/** A design that `latchwork run` can run a program on. */
export class Processor<Specs extends ParameterSpecs = ParameterSpecs, M extends Module = Module> extends Design<
  Specs,
  M
> {
  /** The choices for `schedule`, or none if it has no scheduler. */
  readonly schedules: readonly string[];
  /** Its gates run free, and so have a time but no cycles. */
  readonly isClockless: boolean;
  /** @internal */ private readonly processorSpec: ProcessorSpec<Specs, M>;
  /** @internal Many programs run on one elaboration. */ private readonly circuits: Map<string, M> = new Map();

  /** @internal */
  constructor(spec: ProcessorSpec<Specs, M>) {
    super(spec);
    this.processorSpec = spec;
    this.schedules = spec.schedules ?? [];
    this.isClockless = spec.runGates !== undefined;
  }

  /** The circuit for these parameters. It is the same object each time. */
  override circuit(given?: Partial<ParametersOf<Specs>>): M {
    const key = JSON.stringify(this.resolve(given));
    if (!this.circuits.has(key)) this.circuits.set(key, super.circuit(given));
    return this.circuits.get(key)!;
  }

  /** Assembles a program's text. One error lists up to 20 problems, each with its line. */
  assemble(text: string, options: AssembleOptions<Specs> = {}): ProgramFor<Specs> {
    refuseUnknownOptions(options, ["parameters", "schedule", "file"]);
    if (typeof text !== "string")
      throw new LatchworkError(`assemble() needs a program's text, not ${showHostValue(text)}`);
    if (options.file === undefined && /^\S+\.s$/.test(text))
      throw new LatchworkError(
        `assemble() needs a program's text, not the name ${showHostValue(text)}`,
        "Use assembleFile().",
      );
    if (options.schedule !== undefined && this.schedules.length === 0)
      throw new LatchworkError(`${this.name} has no scheduler`);
    refuseUnknownChoices(options, { schedule: this.schedules });
    const parameters = this.resolve(options.parameters);
    const assembly = new Assembly(text, options.file ?? "program", this.processorSpec.dialect(parameters));
    return { ...this.processorSpec.assemble(assembly, parameters, options.schedule), parameters };
  }

  /** Assembles the program in a file. */
  assembleFile(file: string | URL, options: Omit<AssembleOptions<Specs>, "file"> = {}): ProgramFor<Specs> {
    const path = typeof file === "string" ? file : fileURLToPath(file);
    return this.assemble(readText(path), { ...options, file: path });
  }

  /** Text that assembles to the same words and data. */
  disassemble(program: ProgramFor<Specs>): string {
    return listing(this.processorSpec, this.checked(program), program.parameters);
  }

  /** Runs it on the model, and with `gates` on the circuit too, in step. */
  run(program: ProgramFor<Specs>, options: RunOptions = {}): RunResult {
    const { parameters } = this.checked(program);
    return runProgram(
      { spec: this.processorSpec, program, parameters, circuit: () => this.circuit(parameters) },
      options,
    );
  }

  /** @internal Runs it on a fresh model, once `run` has shown that it stops or reaches the limit. */
  trace(program: ProgramFor<Specs>, maxCycles: number = DEFAULT_MAX_CYCLES): ProgramTrace {
    const { parameters } = this.checked(program);
    const { traceFields = [] } = this.processorSpec;
    return {
      fields: typeof traceFields === "function" ? traceFields(parameters) : traceFields,
      records: recordsOfRun(this.processorSpec.start(program, parameters, true), maxCycles),
    };
  }

  /** @internal */
  private checked(program: ProgramFor<Specs>): ProgramFor<Specs> {
    if (Array.isArray(program?.code) && program.parameters) return program;
    throw new LatchworkError(
      `this needs a program, not ${showHostValue(program)}`,
      "Make one with assemble() or assembleFile().",
    );
  }
}

/** A design with an assembler and an instruction-level model, which `latchwork run` takes as well as the other commands. */
export function defineProcessor<const Specs extends ParameterSpecs, M extends Module>(
  spec: ProcessorSpec<Specs, M>,
): Processor<Specs, M> {
  return new Processor(spec);
}
