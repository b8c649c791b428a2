// Storage that handshakes write, and that anything may read between them.
import type { Bit } from "../../dsl/bits.js";
import { designError } from "../../dsl/caller.js";
import { cell } from "../../dsl/cells.js";
import type { Channel } from "../../dsl/channels.js";
import { shapeOf } from "../../dsl/combine.js";
import { register } from "../../dsl/registers.js";
import { assignValue, type Value } from "../../dsl/value.js";
import { checkInput, checkUnnamedInput } from "./checks.js";

/** More than any built-in delay model asks for a pulse, or for one gate and a setup, even if this runs 30% fast. */
const STROBE_DELAY = "340ps";

/**
 * Takes every token, and gives a clock that rises while its data is valid, to write registers or a memory. The clock is the
 * acknowledge too, so the data may be worked out from what it overwrites.
 */
export function strobe(input: Channel): Bit {
  checkUnnamedInput("strobe", input, "fourPhase");
  const clock = cell.delayLine(input.req, STROBE_DELAY);
  input.ack.assign(clock);
  return clock;
}

/** Takes every token, and holds the data of the last one. It is 0 after a reset. */
export function variable<V extends Value>(name: string, input: Channel<V>): V {
  checkInput(name, input, "fourPhase");
  if (input.data === undefined)
    throw designError(`"${name}" has nothing to hold, since "${input.name}" carries no data`);
  const held = register(name, shapeOf<Value>(input.data), { clock: strobe(input), reset: 0, resetKind: "async" });
  assignValue(held, input.data);
  return held as V;
}
