import { type Bit, unsignedOf } from "./bits.js";
import { checkChoice, checkOptions } from "./caller.js";
import type { Domain, Edge, ResetKind } from "./clocking.js";
import { currentModule } from "./module-build.js";
import { bitOf } from "./value.js";

export interface ClockOptions {
  /** Any one-bit signal: a port, or a gated or divided clock. */
  readonly clock?: Bit;
  /** The default is `"rising"`. */
  readonly edge?: Edge;
}

export interface DomainOptions extends ClockOptions {
  /** Active high, unless it is a port declared with `activeLow`. */
  readonly reset?: Bit;
  /** The default is `"sync"`. */
  readonly resetKind?: ResetKind;
}

export function domainOf({ clock, reset, edge, resetKind }: DomainOptions): Domain {
  checkChoice("edge", edge, ["rising", "falling"]);
  checkChoice("resetKind", resetKind, ["sync", "async"]);
  return {
    clock: clock === undefined ? undefined : bitOf(clock, "a clock"),
    reset: reset === undefined ? undefined : bitOf(reset, "a reset"),
    edge,
    resetKind,
  };
}

/** Gives a clock and a reset to every register, memory, assertion and instance made in `body`. */
export function withClock<T>(options: DomainOptions, body: () => T): T {
  checkOptions(options, ["clock", "edge", "reset", "resetKind"]);
  return currentModule().clocking.within(domainOf(options), body);
}

/** The clock that a register made here would get. */
export function currentClock(): Bit {
  return unsignedOf([currentModule().clocking.clock()]);
}

/** High while a register made here would be reset. */
export function currentReset(): Bit {
  return unsignedOf([currentModule().clocking.reset()]);
}
