import type { Bit } from "../../dsl/bits.js";
import { checkChoice, checkOptions } from "../../dsl/caller.js";
import { cell } from "../../dsl/cells.js";
import { type Channel, matchedDelay } from "../../dsl/channels.js";
import { shapeOf } from "../../dsl/combine.js";
import { latch } from "../../dsl/registers.js";
import { assignValue } from "../../dsl/value.js";
import { wire } from "../../dsl/wires.js";
import { checkCount, checkInput } from "./checks.js";
import { type Data, offer, placeInLine } from "./part.js";

/** The options of `latchStage`. */
export interface LatchStageOptions {
  /** Muller stages are smaller and quicker, but only every other one can hold a token. The default is semi-decoupled. */
  readonly controller?: "semiDecoupled" | "muller";
}

/** The options of `fifo`. */
export interface FifoOptions extends LatchStageOptions {
  /** The number of stages. */
  readonly depth: number;
}

type Controller = (request: Bit, acknowledge: Bit) => { full: Bit; request: Bit };

const CONTROLLERS: Readonly<Record<string, Controller>> = {
  muller(request, acknowledge) {
    const full = cell.cElement(request, cell.not(acknowledge), { reset: 0, name: "full" });
    return { full, request: full };
  },
  // Each inverter is waited for in both directions, so that it may be as slow as it likes.
  semiDecoupled(request, acknowledge) {
    const offered = wire("offered", 1);
    const free = cell.not(acknowledge, { name: "free" });
    const full = cell.cElement(request, cell.not(offered), { fall: [free], reset: 0, name: "full" });
    offered.assign(cell.cElement(full, { rise: [free], reset: 0 }));
    return { full, request: offered };
  },
};

/** One latch for each bit, and the controller that shuts them on a token. */
export function latchStage<V extends Data>(
  name: string,
  input: Channel<V>,
  options: LatchStageOptions = {},
): Channel<V> {
  checkInput(name, input, "fourPhase");
  checkOptions(options, ["controller"]);
  checkChoice("controller", options.controller, Object.keys(CONTROLLERS));
  const { controller = "semiDecoupled" } = options;
  return placeInLine(name, controller === "muller" ? "MullerStage" : "SemiDecoupledStage", input, (from, to) => {
    const { full, request } = CONTROLLERS[controller](from.req, to.ack);
    // The acknowledge comes from after the latches' driver, so that they are shut before the data may change.
    const shut = cell.buf(full, { name: "shut" });
    from.ack.assign(shut);
    const held = from.data && latch("held", shapeOf(from.data), { enable: shut, activeLow: true });
    if (held !== undefined) assignValue(held, from.data);
    offer(to, matchedDelay(request), held as V);
  });
}

/** Latch stages in a row. */
export function fifo<V extends Data>(name: string, input: Channel<V>, options: FifoOptions): Channel<V> {
  checkInput(name, input, "fourPhase");
  checkOptions(options ?? {}, ["depth", "controller"]);
  const depth = checkCount(options?.depth, 1, "a FIFO's depth");
  return placeInLine(name, "Fifo", input, (from, to) => {
    let last = from;
    for (let stage = 0; stage < depth; stage++)
      last = latchStage(`stage${stage}`, last, { controller: options.controller });
    to.assign(last);
  });
}
