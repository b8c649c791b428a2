import type { Bit, UInt } from "../dsl/bits.js";
import { checkChoice, checkOptions } from "../dsl/caller.js";
import { cast, constant, mux, shapeOf } from "../dsl/combine.js";
import { type ClockOptions, currentReset } from "../dsl/domains.js";
import { latch, register } from "../dsl/registers.js";
import type { Shape } from "../dsl/shape.js";
import type { Source, Value } from "../dsl/value.js";
import { wire } from "../dsl/wires.js";
import type { Integer } from "../netlist/integers.js";
import { phaseGenerator, type Phases } from "./clocks.js";

const STORAGE = ["flipFlop", "twoPhase"] as const;

/** The options of `stageStorage`. */
export interface StageStorageOptions {
  /** The default is flip-flops. */
  readonly storage?: (typeof STORAGE)[number];
  /** For latches. The default is a `phaseGenerator` of their own. */
  readonly phases?: Phases;
  /** What resets the values that have a `reset`. The default is the module's. */
  readonly reset?: Bit;
  /** With 0, every stored bit starts at 0. */
  readonly initial?: 0;
}

/**
 * The storage of a pipeline that has loops or several paths, whose kind is one setting. Every path must pass `middle` and
 * `end` by turns. With latches both are latches, on opposite phases; with flip-flops only `end` stores.
 */
export class StageStorage {
  /** For a memory that is written as a cycle ends, from values that have passed `middle`. */
  readonly atEnd: ClockOptions;
  /** For one that is written half way through a cycle, from values that have passed `end`. */
  readonly atMiddle: ClockOptions;
  /** @internal */ private readonly options: StageStorageOptions;
  /** @internal */ private readonly phases: Phases | undefined;
  /** @internal */ private heldReset: Bit | undefined;

  /** @internal */
  constructor(options: StageStorageOptions) {
    this.options = options;
    this.phases = options.storage === "twoPhase" ? (options.phases ?? phaseGenerator("phase")) : undefined;
    this.atEnd = this.phases ? { clock: this.phases.high } : {};
    this.atMiddle = this.phases ? { clock: this.phases.low } : { edge: "falling" };
  }

  /** The same value, kept steady into the next cycle. Logic on either side can borrow time from the other. */
  middle<V extends Value>(name: string, value: V): V {
    return this.phases ? this.stored(name, value, this.phases.low) : value.named(name);
  }

  /** The value in the next cycle. */
  end<V extends Value>(
    name: string,
    value: V,
    options: {
      /** Its value after a cycle of reset. By default a reset leaves it alone. */
      readonly reset?: Source<V>;
    } = {},
  ): V {
    checkOptions(options, ["reset"]);
    if (options.reset === undefined) return this.stored(name, value, this.phases?.high);
    this.heldReset ??= this.middle("resetting", this.options.reset ?? currentReset());
    return this.end(name, mux(this.heldReset, constant(shapeOf(value), options.reset), value as never));
  }

  /** A value that depends on itself: `next` gives it for the next cycle, from values that have passed `end`. */
  state<W extends number>(
    name: string,
    width: W,
    next: (now: UInt<W>) => UInt<W>,
    options?: {
      /** Its value after a cycle of reset. By default a reset leaves it alone. */
      readonly reset?: Integer;
    },
  ): UInt<W>;
  /** The same for a value of any shape. */
  state<V extends Value>(
    name: string,
    shape: Shape<V>,
    next: (now: V) => V,
    options?: {
      /** Its value after a cycle of reset. By default a reset leaves it alone. */
      readonly reset?: Source<V>;
    },
  ): V;
  state(
    name: string,
    shape: Shape | number,
    next: (now: never) => Value,
    options?: { readonly reset?: unknown },
  ): Value {
    const coming = wire(`${name}Next`, shape as number);
    const now = this.end(name, this.middle(`${name}Middle`, coming), options as never);
    coming.assign(next(now as never) as UInt);
    return now;
  }

  /** @internal */
  private stored<V extends Value>(name: string, value: V, enable: Bit | undefined): V {
    const shape = shapeOf(value);
    const initial = this.options.initial === undefined ? undefined : (cast(shape, constant(shape.width, 0)) as never);
    const storage = enable ? latch(name, shape, { enable, initial }) : register(name, shape, { initial });
    storage.assign(value);
    return storage;
  }
}

/** Storage for a pipeline with loops or several paths, which is flip-flops or two-phase latches by one setting. */
export function stageStorage(options: StageStorageOptions = {}): StageStorage {
  checkOptions(options, ["storage", "phases", "reset", "initial"]);
  checkChoice("storage", options.storage, STORAGE);
  checkChoice("initial", options.initial, [0]);
  return new StageStorage(options);
}
