import type { Bit } from "../dsl/bits.js";
import { checkOptions, designError } from "../dsl/caller.js";
import { cell } from "../dsl/cells.js";
import { currentClock } from "../dsl/domains.js";
import { latch } from "../dsl/registers.js";

/** Two clocks for latches, named for the level of the clock that opens them. */
export interface Phases {
  /** High while the clock is. */
  readonly high: Bit;
  /** High while the clock is low. */
  readonly low: Bit;
}

/** A clock that pulses only in the cycles when `enable` is high. A latch keeps a late change from cutting a pulse. */
export function clockGate(
  name: string,
  enable: Bit,
  options: {
    /** The clock to gate. The default is the module's. */
    readonly clock?: Bit;
  } = {},
): Bit {
  checkOptions(options, ["clock"]);
  const { clock = currentClock() } = options;
  const held = latch(`${name}Enable`, 1, { enable: clock, activeLow: true });
  held.assign(enable);
  return cell.and(clock, held, { name });
}

/**
 * Two phases that do not overlap: each opens `gap` buffers after the other has shut. It has no feedback, so the compiled
 * engine runs it, as the clock and its inverse.
 */
export function phaseGenerator(
  name: string,
  options: {
    /** The default is the module's. */
    readonly clock?: Bit;
    /** From 1 to 1,000 buffers. The default is 3. */
    readonly gap?: number;
  } = {},
): Phases {
  checkOptions(options, ["clock", "gap"]);
  const { clock = currentClock(), gap = 3 } = options;
  if (!Number.isInteger(gap) || gap < 1 || gap > 1000)
    throw designError(`the gap is a number of buffers from 1 to 1,000, not ${gap}`);
  let late = clock;
  for (let count = 0; count < gap; count++) late = cell.buf(late);
  return { high: cell.and(clock, late, { name: `${name}High` }), low: cell.nor(clock, late, { name: `${name}Low` }) };
}
