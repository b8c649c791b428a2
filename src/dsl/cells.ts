import { Cell, CellFlag, type CellKind } from "../netlist/cells.js";
import { LOW, type Net } from "../netlist/logic.js";
import type { CellDetails } from "../netlist/netlist.js";

import { type Bit, type UInt, unsignedOf } from "./bits.js";
import { checkChoice, checkOptions, designError } from "./caller.js";
import type { Edge } from "./clocking.js";
import { currentModule } from "./module-build.js";
import { resetPins } from "./registers.js";
import { layoutOf } from "./shape.js";
import { type CellDelay, STORAGE_TIMING, type StorageTiming, timingDetails } from "./timing-options.js";
import { bitOf, constantFor, netsFor, netsOf, Value } from "./value.js";

/** What every `cell` takes as its last argument. */
export interface CellOptions {
  /** Names the output, so that it can be probed and shows in waveforms. */
  readonly name?: string;
  /** Overrides the delay model. */
  readonly delay?: CellDelay;
}

/** For the cells that hold a value. */
export interface StorageCellOptions extends CellOptions {
  /** Asynchronous and active high. Clear beats preset. */
  readonly clear?: Bit;
  readonly preset?: Bit;
  /** The value at power-up. */
  readonly initial?: 0 | 1;
}

/** For `cell.cElement`. */
export interface CElementOptions extends StorageCellOptions {
  /** Inputs that must be high for the output to rise, and play no part in its fall. */
  readonly rise?: readonly Bit[];
  /** Inputs that must be low for the output to fall, and play no part in its rise. */
  readonly fall?: readonly Bit[];
  /** The output while the module's reset is active. */
  readonly reset?: 0 | 1;
}

const CELL_OPTIONS = ["name", "delay"];
const STORAGE_OPTIONS = [...CELL_OPTIONS, "clear", "preset", "initial"];

interface Extras {
  readonly flags?: number;
  readonly details?: CellDetails;
  readonly outputsEach?: number;
}

/** Places one cell for each list of pins, and gives their outputs as one value. */
function place<W extends number>(
  kind: CellKind,
  pinLists: readonly (readonly Net[])[],
  options: StorageCellOptions,
  extras: Extras = {},
): UInt<W> {
  const module = currentModule();
  const timing = timingDetails(options);
  const details = timing ? { ...extras.details, ...timing } : extras.details;
  const initial =
    options.initial === undefined ? undefined : constantFor(layoutOf(1), options.initial, "the initial value")[0];
  const site = { ...module.site(), flags: CellFlag.placed | (extras.flags ?? 0), details, initial };
  const outputs = pinLists.flatMap((pins) => {
    const nets = module.builder.addNets(extras.outputsEach ?? 1);
    module.builder.addCell(kind, pins, nets, site);
    return nets;
  });
  if (options.name === undefined) return unsignedOf(outputs);
  if (kind !== Cell.flipFlop && kind !== Cell.latch) return unsignedOf<W>(outputs).named(options.name);
  // As a register, the name is the one by which timing knows the cell, whatever else its output is called.
  module.addSignal(options.name, layoutOf(outputs.length), outputs, "register");
  return unsignedOf(outputs);
}

/** For each bit of the words, `shared` followed by that bit of each word. */
function perBit(shared: readonly Net[], words: readonly UInt[]): Net[][] {
  const layout = layoutOf(netsOf(words[0], "a cell").length);
  const nets = words.map((word) => netsFor(layout, word, "each input of the cell"));
  return nets[0].map((_, bit) => [...shared, ...nets.map((word) => word[bit])]);
}

type InputsThenOptions<Input, Options> = Input[] | [...inputs: Input[], options: Options];

function splitOptions<Input, Options>(
  args: InputsThenOptions<Input, Options>,
  known: readonly string[],
): [Input[], Partial<Options>] {
  const last = args.at(-1);
  if (typeof last !== "object" || last === null || last instanceof Value) return [args as Input[], {}];
  if (Array.isArray(last))
    throw designError("a cell takes its inputs one by one, not as an array", "Spread them: cell.and(...inputs).");
  checkOptions(last, known);
  return [args.slice(0, -1) as Input[], last];
}

type ManyInputGate = <W extends number>(
  first: UInt<W>,
  ...others: InputsThenOptions<UInt<NoInfer<W>>, CellOptions>
) => UInt<W>;
type OneInputGate = <W extends number>(input: UInt<W>, options?: CellOptions) => UInt<W>;

function gate(kind: CellKind): ManyInputGate {
  return (...args) => {
    const [inputs, options] = splitOptions<UInt, CellOptions>(args, CELL_OPTIONS);
    return place(kind, perBit([], inputs), options);
  };
}

function oneInputGate(kind: CellKind): OneInputGate {
  return (input, options = {}) => {
    if (options instanceof Value) throw designError("this cell takes one input");
    return gate(kind)(input, options);
  };
}

function overridePins({ clear, preset }: StorageCellOptions): [Net, Net] {
  return [clear === undefined ? LOW : bitOf(clear, "clear"), preset === undefined ? LOW : bitOf(preset, "preset")];
}

/** The netlist's cells, placed exactly as written: no pass removes or merges them. Wider inputs give one cell a bit. */
export const cell = {
  buf: oneInputGate(Cell.buf),
  not: oneInputGate(Cell.not),
  and: gate(Cell.and),
  nand: gate(Cell.nand),
  or: gate(Cell.or),
  nor: gate(Cell.nor),
  xor: gate(Cell.xor),
  xnor: gate(Cell.xnor),
  /** Joins tri-state drivers: Z when none drives, X when they disagree. */
  bus: gate(Cell.bus),

  /** `whenOne` while `select` is high, else `whenZero`. */
  mux<W extends number>(select: Bit, whenOne: UInt<W>, whenZero: UInt<NoInfer<W>>, options: CellOptions = {}): UInt<W> {
    checkOptions(options, CELL_OPTIONS);
    return place(Cell.mux, perBit([bitOf(select, "the select")], [whenOne, whenZero]), options);
  },

  /** `data` while `enable` is high, else Z. */
  triState<W extends number>(enable: Bit, data: UInt<W>, options: CellOptions = {}): UInt<W> {
    checkOptions(options, CELL_OPTIONS);
    return place(Cell.triState, perBit([bitOf(enable, "the enable")], [data]), options);
  },

  /** Passes every pulse after `delay`, where a gate would swallow the short ones. */
  delayLine<W extends number>(input: UInt<W>, delay: CellDelay, options: Pick<CellOptions, "name"> = {}): UInt<W> {
    checkOptions(options, ["name"]);
    if (delay === undefined) throw designError("a delay line needs its delay", 'Write cell.delayLine(input, "2ns").');
    return place(Cell.delayLine, perBit([], [input]), { ...options, delay });
  },

  /** Takes `data` at each rising edge of `clock`, or each falling one with `{ edge: "falling" }`. */
  flipFlop<W extends number>(
    clock: Bit,
    data: UInt<W>,
    options: StorageCellOptions & StorageTiming & { readonly edge?: Edge } = {},
  ): UInt<W> {
    checkOptions(options, [...STORAGE_OPTIONS, ...STORAGE_TIMING, "edge"]);
    checkChoice("edge", options.edge, ["rising", "falling"]);
    const flags = options.edge === "falling" ? CellFlag.invertedClock : 0;
    return place(Cell.flipFlop, perBit([...overridePins(options), bitOf(clock, "the clock")], [data]), options, {
      flags,
    });
  },

  /** Transparent while `enable` is high, or low with `activeLow`. */
  latch<W extends number>(
    enable: Bit,
    data: UInt<W>,
    options: StorageCellOptions & StorageTiming & { readonly activeLow?: boolean } = {},
  ): UInt<W> {
    checkOptions(options, [...STORAGE_OPTIONS, ...STORAGE_TIMING, "activeLow"]);
    const flags = options.activeLow ? CellFlag.invertedClock : 0;
    return place(Cell.latch, perBit([...overridePins(options), bitOf(enable, "the enable")], [data]), options, {
      flags,
    });
  },

  /** Rises when all its inputs are high, falls when all are low, and otherwise holds. */
  cElement(...args: InputsThenOptions<Bit, CElementOptions>): Bit {
    const [both, options] = splitOptions<Bit, CElementOptions>(args, [...STORAGE_OPTIONS, "rise", "fall", "reset"]);
    const { rise = [], fall = [], reset } = options;
    if (both.length + rise.length === 0 || both.length + fall.length === 0)
      throw designError("a C-element needs an input for each direction");
    if (reset !== undefined && (options.clear ?? options.preset) !== undefined)
      throw designError("a C-element takes reset, or clear and preset, not both");
    const overrides =
      reset === undefined
        ? overridePins(options)
        : resetPins(currentModule().clocking.reset(), constantFor(layoutOf(1), reset, "the reset value")[0]);
    const inputs = [...both, ...rise, ...fall].map((input) => bitOf(input, "a C-element"));
    const cElement = { both: both.length, rise: rise.length, fall: fall.length };
    return place(Cell.cElement, [[...overrides, ...inputs]], options, { details: { cElement } });
  },

  /** Grants at most one of two requests, and holds that grant until its request falls. The seed settles a tie. */
  mutex(first: Bit, second: Bit, options: CellOptions = {}): [first: Bit, second: Bit] {
    checkOptions(options, CELL_OPTIONS);
    const grants = place(Cell.mutex, [[bitOf(first, "a request"), bitOf(second, "a request")]], options, {
      outputsEach: 2,
    });
    return [grants.bit(0), grants.bit(1)];
  },
} as const;
