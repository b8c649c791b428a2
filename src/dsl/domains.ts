import type { Net } from "../netlist/logic.js";
import { type Bit, unsignedOf } from "./bits.js";
import { checkChoice, checkOptions, designError } from "./caller.js";
import type { Domain, Edge, ResetKind } from "./clocking.js";
import { currentModule } from "./module-build.js";
import { bitOf } from "./value.js";

/** A clock in place of the one in force. */
export interface ClockOptions {
  /** Any one-bit signal: a port, or a gated or divided clock. */
  readonly clock?: Bit;
  /** The default is `"rising"`. */
  readonly edge?: Edge;
}

/** For `withClock`. What is left out stays as it is outside. */
export interface DomainOptions extends ClockOptions {
  /** High during reset. */
  readonly reset?: Bit;
  /** Low during reset: in place of `reset`. */
  readonly resetLow?: Bit;
  /** The default is `"sync"`. */
  readonly resetKind?: ResetKind;
}

function resetOf({ reset, resetLow }: DomainOptions): Net | undefined {
  if (reset !== undefined && resetLow !== undefined) throw designError("give reset or resetLow, not both");
  if (resetLow !== undefined) return currentModule().gates().not(bitOf(resetLow, "a reset"));
  const net = reset === undefined ? undefined : bitOf(reset, "a reset");
  if (net === undefined || !currentModule().clocking.activeLow.has(net)) return net;
  throw designError("this port is active low, but reset is active high", "Pass it as resetLow.");
}

export function domainOf(options: DomainOptions): Domain {
  const { clock, edge, resetKind } = options;
  checkChoice("edge", edge, ["rising", "falling"]);
  checkChoice("resetKind", resetKind, ["sync", "async"]);
  return {
    clock: clock === undefined ? undefined : bitOf(clock, "a clock"),
    reset: resetOf(options),
    edge,
    resetKind,
  };
}

/** Gives a clock and a reset to every register, memory, assertion and instance made in `body`. */
export function withClock<T>(options: DomainOptions, body: () => T): T {
  checkOptions(options, ["clock", "edge", "reset", "resetLow", "resetKind"]);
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
