import { Cell, CellFlag } from "../netlist/cells.js";
import type { Integer } from "../netlist/integers.js";
import { HIGH, LOW, type Net } from "../netlist/logic.js";
import { wrap } from "./aggregates.js";
import type { Bit, UInt } from "./bits.js";
import { caller, checkOptions, designError } from "./caller.js";
import type { ResetKind } from "./clocking.js";
import { type ClockOptions, domainOf } from "./domains.js";
import { checkName, currentModule } from "./module-build.js";
import { layoutOf, type Shape } from "./shape.js";
import { STORAGE_TIMING, type StorageTiming, timingDetails } from "./timing-options.js";
import { bitOf, constantFor, type Source, type Value } from "./value.js";

/** How storage gets its first value. */
export interface StartOptions<Literal> {
  /** The value during reset. Without one, reset leaves it alone. */
  readonly reset?: Literal;
  /** The value at power-up. Without one it starts unknown. */
  readonly initial?: Literal;
}

/** For `register`. */
export interface RegisterOptions<Literal> extends StartOptions<Literal>, StorageTiming, ClockOptions {
  /** It keeps its value while this is low. Reset does not wait for it. */
  readonly enable?: Bit;
  /** The default is `"sync"`, unless `withClock` says otherwise. */
  readonly resetKind?: ResetKind;
}

/** For `latch`. */
export interface LatchOptions<Literal> extends StartOptions<Literal>, StorageTiming {
  /** The latch is transparent while this is high. */
  readonly enable: Bit;
  /** Transparent while `enable` is low instead. */
  readonly activeLow?: boolean;
}

/** The clear and preset pins that take a bit to `value` while `reset` is high. */
export function resetPins(reset: Net, value: Net | undefined): [clear: Net, preset: Net] {
  return [value === LOW ? reset : LOW, value === HIGH ? reset : LOW];
}

interface Storage {
  readonly kind: typeof Cell.flipFlop | typeof Cell.latch;
  readonly clock: Net;
  readonly inverted: boolean;
  readonly enable: Net;
  readonly syncReset: boolean;
  readonly checkAssignment?: () => void;
}

function declareStorage(
  name: string,
  shape: Shape | number,
  start: StartOptions<unknown> & StorageTiming,
  storage: Storage,
): Value {
  const module = currentModule();
  const layout = layoutOf(shape);
  const site = module.site(caller());
  const literal = (which: "reset" | "initial"): readonly Net[] | undefined =>
    start[which] === undefined ? undefined : constantFor(layout, start[which], `the ${which} value of "${name}"`);
  const [resetValue, initial] = [literal("reset"), literal("initial")];
  const details = timingDetails(start);
  const reset = resetValue ? module.clocking.reset() : LOW;
  const nets = module.builder.addNets(layout.width);
  module.addSignal(name, layout, nets, "register", site.source);

  const build = (values: readonly Net[]): void => {
    const gates = module.gates(site.source);
    const flags = storage.inverted ? CellFlag.invertedClock : 0;
    const enabled = gates.muxWord(storage.enable, values, nets);
    const next = resetValue && storage.syncReset ? gates.muxWord(reset, resetValue, enabled) : enabled;
    nets.forEach((stored, bit) => {
      const pins = [...resetPins(reset, storage.syncReset ? undefined : resetValue?.[bit]), storage.clock, next[bit]];
      module.builder.addCell(storage.kind, pins, [stored], { ...site, flags, details, initial: initial?.[bit] });
    });
  };
  const holds = storage.kind === Cell.flipFlop;
  module.addTarget({
    description: `${holds ? "register" : "latch"} "${name}"`,
    nets,
    source: site.source,
    holds,
    checkAssignment: storage.checkAssignment,
    build,
  });
  return wrap({ layout, nets, owner: module, name });
}

/** Flip-flops. Reading gives the present value, `assign` sets the next, and where nothing assigns it, it holds. */
export function register<W extends number>(name: string, width: W, options?: RegisterOptions<Integer>): UInt<W>;
export function register<V extends Value>(
  name: string,
  shape: Shape<V>,
  options?: RegisterOptions<NoInfer<Source<V>>>,
): V;
export function register(name: string, shape: Shape | number, options: RegisterOptions<unknown> = {}): Value {
  checkName(name, "a signal");
  checkOptions(options, ["reset", "initial", "enable", "clock", "edge", "resetKind", ...STORAGE_TIMING]);
  const { clocking } = currentModule();
  const clockAround = clocking.domain.clock;
  return clocking.within(domainOf({ ...options, reset: undefined }), () => {
    const clock = clocking.clock();
    // In Verilog the block that assigns a register gives it its clock, so this mistake is an easy one.
    const checkAssignment = (): void => {
      if ([undefined, clock, clockAround].includes(clocking.domain.clock)) return;
      currentModule().warn(
        `register "${name}" is assigned inside withClock() of a clock that is not its own`,
        "A register takes the clock in force where it is made. Make it inside the same withClock().",
        caller(),
      );
    };
    return declareStorage(name, shape, options, {
      kind: Cell.flipFlop,
      clock,
      checkAssignment,
      inverted: clocking.domain.edge === "falling",
      enable: options.enable === undefined ? HIGH : bitOf(options.enable, `the enable of "${name}"`),
      syncReset: clocking.domain.resetKind !== "async",
    });
  });
}

/** Transparent latches. `assign` gives their data input, on every path. Their reset is asynchronous. */
export function latch<W extends number>(name: string, width: W, options: LatchOptions<Integer>): UInt<W>;
export function latch<V extends Value>(name: string, shape: Shape<V>, options: LatchOptions<NoInfer<Source<V>>>): V;
export function latch(name: string, shape: Shape | number, options?: LatchOptions<unknown>): Value {
  checkName(name, "a signal");
  if (!options) throw designError(`latch "${name}" needs an enable`, "Pass { enable: signal }.");
  checkOptions(options, ["reset", "initial", "enable", "activeLow", ...STORAGE_TIMING]);
  const clock = bitOf(options.enable, `the enable of "${name}"`);
  return declareStorage(name, shape, options, {
    kind: Cell.latch,
    clock,
    inverted: options.activeLow === true,
    enable: HIGH,
    syncReset: false,
  });
}
