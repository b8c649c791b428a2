import { type Bit, unsignedOf } from "../dsl/bits.js";
import { checkChoice, checkOptions, designError } from "../dsl/caller.js";
import { cell } from "../dsl/cells.js";
import { cast, constant, mux, shapeOf } from "../dsl/combine.js";
import { currentClock, currentReset } from "../dsl/domains.js";
import { latch, type LatchOptions, register } from "../dsl/registers.js";
import { netsOf, type Source, type Value } from "../dsl/value.js";
import type { Phases } from "./clocks.js";
import { earleLatch } from "./earle-latch.js";

/** The options of one stage of a `pipeline`. */
export interface StageOptions<V extends Value> {
  /** The stage keeps its value while this is low. */
  readonly enable?: Bit;
  /** Its value after a cycle of reset. */
  readonly reset?: Source<V>;
}

/** The options of `twoPhaseStage`. */
export interface TwoPhaseOptions<Middle extends Value, V extends Value> extends StageOptions<V> {
  /** The default is the clock's own two levels. */
  readonly phases?: Phases;
  /** Logic between the two latches, which can borrow time from either side. */
  readonly between?: (value: Middle) => V;
}

function latched<V extends Value>(name: string, value: V, options: LatchOptions<never>): V {
  const stored = latch(name, shapeOf(value), options);
  stored.assign(value);
  return stored;
}

/** Two latches that together act as a register: the first is open while the clock is low, the second while it is high. */
export function twoPhaseStage<Middle extends Value, V extends Value = Middle>(
  name: string,
  data: Middle,
  options: TwoPhaseOptions<Middle, V> = {},
): V {
  checkOptions(options, ["phases", "between", "enable", "reset"]);
  const { phases, between, enable, reset } = options;
  const first = phases ? { enable: phases.low } : { enable: currentClock(), activeLow: true };
  const middle = latched(`${name}Master`, data, first);
  let next = between ? between(middle) : (middle as Value as V);
  let second = phases?.high ?? currentClock();
  if (reset !== undefined)
    next = mux(latched(`${name}Reset`, currentReset(), first), constant(shapeOf(next), reset), next as never);
  if (enable !== undefined)
    second = cell.and(
      second,
      latched(`${name}Enable`, reset === undefined ? enable : enable.or(currentReset()), first),
    );
  return latched(name, next, { enable: second });
}

const STORAGE = ["flipFlop", "twoPhase", "pulsed", "earle"] as const;

/** The options of `pipeline`. */
export interface PipelineOptions {
  /** The default is flip-flops. The last two are one latch a stage, which needs delays and a narrow pulse. */
  readonly storage?: (typeof STORAGE)[number];
  /** For two-phase latches. */
  readonly phases?: Phases;
}

/** A value that moves on by one stage in each cycle. */
export class Pipeline<V extends Value> {
  /** @internal */ private readonly options: PipelineOptions;

  /** @internal */
  constructor(
    /** The value after the last stage so far. */
    readonly output: V,
    options: PipelineOptions,
  ) {
    this.options = options;
  }

  /** Adds logic and then storage. */
  stage<Next extends Value>(
    name: string,
    logic: (value: V) => Next,
    options?: StageOptions<NoInfer<Next>>,
  ): Pipeline<Next>;
  /** Adds two pieces of logic and then storage. Two-phase storage puts its first latch between them. */
  stage<Middle extends Value, Next extends Value>(
    name: string,
    first: (value: V) => Middle,
    second: (value: Middle) => Next,
    options?: StageOptions<NoInfer<Next>>,
  ): Pipeline<Next>;
  stage(name: string, first: (value: V) => Value, ...rest: unknown[]): Pipeline<Value> {
    const between = typeof rest[0] === "function" ? (rest.shift() as (value: Value) => Value) : undefined;
    const options = (rest[0] ?? {}) as StageOptions<Value>;
    checkOptions(options, ["enable", "reset"]);
    const { storage, phases } = this.options;
    const middle = first(this.output);
    if (storage === "twoPhase")
      return new Pipeline(twoPhaseStage(name, middle, { ...options, phases, between }), this.options);
    return new Pipeline(this.store(name, between ? between(middle) : middle, options), this.options);
  }

  /** @internal */
  private store(name: string, value: Value, { enable, reset }: StageOptions<Value>): Value {
    const { storage = "flipFlop" } = this.options;
    const shape = shapeOf(value);
    if (storage === "flipFlop") {
      const stored = register(name, shape, { enable, reset });
      stored.assign(value);
      return stored;
    }
    if (enable !== undefined)
      throw designError(`a stage of ${storage} latches takes no enable`, "Use flip-flops or two-phase latches.");
    const next = reset === undefined ? value : mux(currentReset(), constant(shape, reset), value as never);
    return storage === "earle"
      ? cast(shape, earleLatch(name, unsignedOf(netsOf(next))))
      : latched(name, next, { enable: currentClock() });
  }
}

/** Starts a pipeline, whose kind of storage is then one setting. */
export function pipeline<V extends Value>(input: V, options: PipelineOptions = {}): Pipeline<V> {
  checkOptions(options, ["storage", "phases"]);
  checkChoice("storage", options.storage, STORAGE);
  return new Pipeline(input, options);
}
