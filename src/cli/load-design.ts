import { elaborate } from "../dsl/elaborate.js";
import { Module } from "../dsl/module.js";
import { isNetlistFile, loadNetlist } from "../formats/load-netlist.js";
import { chooseEngine } from "../gatesim/choose-engine.js";
import type { SimulatorOptions } from "../gatesim/options.js";
import { LatchworkError, showHostValue } from "../netlist/errors.js";
import type { Netlist } from "../netlist/netlist.js";
import { lowerMemories } from "../netlist/passes/lower-memories.js";
import { suggestNames } from "../netlist/spelling.js";
import { Design } from "../testing/design.js";
import { refuseUnknownParameters } from "../testing/parameters.js";
import type { AnyModel } from "../testing/recording.js";
import type { Stimulus } from "../testing/stimulus.js";
import type { OrderKeys } from "../testing/streams/expected.js";
import { loadBuiltIns } from "./built-ins.js";
import { callWithParameters } from "./factory-parameters.js";
import { parameterValues } from "./flag-values.js";
import { importSource } from "./import-source.js";
import type { DesignFlags } from "./options.js";
import { warn } from "./output.js";
import { isSourceFile } from "./source-files.js";

/** What `<design>` on the command line stands for, with its parameters applied. */
export interface LoadedDesign {
  readonly name: string;
  readonly design?: Design;
  readonly parameters: Readonly<Record<string, never>>;
  readonly model?: AnyModel;
  readonly stimulus?: (seed: number) => Stimulus;
  readonly orderWithin?: OrderKeys;
  /** Read from a netlist file. */
  readonly isImported?: boolean;
  /** Elaborates on first use, and prints any warnings. */
  netlist(): Netlist;
}

function lazily(make: () => Netlist, flags: DesignFlags): () => Netlist {
  let netlist: Netlist | undefined;
  return () => {
    if (!netlist) (netlist = flags.lowerMemories ? lowerMemories(make()) : make()).warnings.forEach(warn);
    return netlist;
  };
}

export function loadedFrom(design: Design, flags: DesignFlags): LoadedDesign {
  const given = parameterValues(flags.param, design.parameters);
  const parameters = design.resolve(given as Record<string, never>) as Record<string, never>;
  return {
    name: design.name,
    design,
    parameters,
    model: design.model(parameters),
    orderWithin: design.orderWithin,
    stimulus: (seed) => design.stimulus(parameters, seed),
    netlist: lazily(() => elaborate(design.circuit(parameters)), flags),
  };
}

/** The export that `--top` names, or else the default one, or else the only one. */
export function chooseExport(file: string, exports: Record<string, unknown>, flags: DesignFlags): unknown {
  const others = Object.keys(exports).filter((each) => each !== "default");
  const name = flags.top ?? (Object.keys(exports).length === 1 ? Object.keys(exports)[0] : "default");
  if (!Object.hasOwn(exports, name)) {
    const cure = `${flags.top === undefined ? "Add one, or choose with --top. " : ""}${suggestNames(name, others, "exports")}`;
    throw new LatchworkError(
      flags.top === undefined ? "this file has no default export" : `this file does not export "${name}"`,
      cure,
      { file, line: 0 },
    );
  }
  return exports[name];
}

async function loadSource(file: string, flags: DesignFlags): Promise<LoadedDesign> {
  const exports = await importSource(file);
  const chosen = chooseExport(file, exports, flags);
  const given = parameterValues(flags.param);
  if (chosen instanceof Design) return loadedFrom(chosen as Design, flags);
  if (chosen instanceof Module && Object.keys(given).length > 0 && typeof exports[chosen.name] === "function") {
    const problem = `${chosen.name} is exported with its parameters already set, so it has no parameter "${Object.keys(given)[0]}"`;
    throw new LatchworkError(problem, `Add --top ${chosen.name} to call the function instead.`, { file, line: 0 });
  }
  if (chosen instanceof Module) refuseUnknownParameters(chosen.name, given, []);
  const module =
    typeof chosen === "function" ? callWithParameters(chosen as () => unknown, flags.top ?? file, given) : chosen;
  if (!(module instanceof Module)) {
    throw new LatchworkError(
      `${flags.top === undefined ? "its export" : `the export "${flags.top}"`} is ${showHostValue(module)}`,
      "Export a module, a function that returns one, or a design.",
      { file, line: 0 },
    );
  }
  return {
    name: module.name,
    parameters: {},
    model: exports.model as AnyModel | undefined,
    orderWithin: exports.orderWithin as OrderKeys | undefined,
    stimulus: exports.stimulus === undefined ? undefined : (): Stimulus => exports.stimulus as Stimulus,
    netlist: lazily(() => elaborate(module as Module), flags),
  };
}

function loadImported(file: string, flags: DesignFlags): LoadedDesign {
  const { top, clock: clocks, allowLoops, undriven, liberty, sdf } = flags;
  const netlist = loadNetlist(file, {
    top,
    clocks,
    allowLoops,
    liberty,
    sdf,
    parameters: parameterValues(flags.param) as Record<string, number>,
    undriven: undriven === "0" ? 0 : undriven,
  });
  return { name: netlist.name, parameters: {}, isImported: true, netlist: lazily(() => netlist, flags) };
}

/** An imported netlist seldom declares a reset, so unless the flags say otherwise it runs compiled, from all zeros. */
export function startingOptions(design: LoadedDesign, options: SimulatorOptions): SimulatorOptions {
  const fromZero = { ...options, init: 0 as const };
  const isOpen = design.isImported && options.engine === undefined && options.init === undefined;
  return isOpen && chooseEngine(design.netlist(), fromZero) === "compiled" ? fromZero : options;
}

export async function loadDesign(argument: string, flags: DesignFlags): Promise<LoadedDesign> {
  if (isNetlistFile(argument)) return loadImported(argument, flags);
  if ((flags.clock ?? flags.undriven ?? flags.allowLoops ?? flags.liberty ?? flags.sdf) !== undefined)
    throw new LatchworkError(
      `--clock, --undriven, --allow-loops, --liberty and --sdf are for netlist files, and ${argument} is not one`,
      flags.clock && "To give a clock its own period, use --clock-waveform NAME:period=7ns.",
    );
  if (isSourceFile(argument)) return loadSource(argument, flags);
  const builtIns = await loadBuiltIns();
  const builtIn = builtIns.find((design) => design.name === argument);
  if (builtIn && flags.top !== undefined)
    throw new LatchworkError(`--top chooses among a file's modules, and ${argument} is built in`);
  if (builtIn) return loadedFrom(builtIn, flags);
  const names = builtIns.map((design) => design.name);
  throw new LatchworkError(
    `"${argument}" is neither a built-in design nor a .ts, .js, .v, .json, .blif or .bench file`,
    suggestNames(argument, names, "built-in designs"),
  );
}

/** The design with the model from `--model`, and with any stimulus and order from the same file or its design. */
export async function withModelFrom(file: string | undefined, design: LoadedDesign): Promise<LoadedDesign> {
  if (file === undefined) return design;
  const { model, stimulus, orderWithin, default: fallback } = await importSource(file);
  if (model === undefined && fallback instanceof Design) {
    const { model, stimulus, orderWithin } = loadedFrom(fallback as Design, {});
    return { ...design, model, stimulus, orderWithin };
  }
  if ((model ?? fallback) === undefined)
    throw new LatchworkError("this file exports no model", 'Export one as "model", or by default.', { file, line: 0 });
  return {
    ...design,
    model: (model ?? fallback) as AnyModel,
    stimulus: stimulus === undefined ? design.stimulus : (): Stimulus => stimulus as Stimulus,
    orderWithin: (orderWithin as OrderKeys | undefined) ?? design.orderWithin,
  };
}
