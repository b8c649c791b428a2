import { type Bit, constant, instance, mux, register, wire } from "latchwork";
import type { Chassis } from "../../in-order/chassis.js";
import { countUp, type Slot, type WordAddress } from "../../in-order/signals.js";
import { Decoder, type DecoderOutputs } from "./decoder.js";

export interface FrontEnd {
  /** Wires for the pipe to drive. While `steers` is high, this very cycle fetches from `destination`. */
  readonly steers: Bit;
  readonly destination: WordAddress;
  /** The instruction in RD must wait for a register. */
  readonly waits: Bit;
  readonly decoded: DecoderOutputs;
  /** What leaves RD. */
  readonly issued: Slot;
}

/** IF and RD. While `recovers` is high, what RD holds cannot keep the next instruction out. */
export function frontEnd(chassis: Chassis, recovers: Bit): FrontEnd {
  const [steers, destination, waits] = [wire("steers", 1), wire("destination", 30), wire("waits", 1)];
  const valid = register("RD_valid", 1, { reset: 0, initial: 0 });
  valid.assign(chassis.clear.not());
  const stall = valid.and(waits).named("stall");
  const moves = stall.not().or(recovers);

  const next = register("nextPc", 30, { reset: 0, initial: 0 });
  const fetching = mux(steers, destination, next);
  next.assign(mux(chassis.clear, 0, mux(moves, countUp(fetching), fetching)));
  const word = register("RD_word", 32, { initial: 0, enable: moves });
  const pc = register("RD_pc", 30, { initial: 0, enable: moves });
  word.assign(chassis.fetch(fetching));
  pc.assign(fetching);

  const inSlot = register("RD_inSlot", 1, { initial: 0, enable: moves });
  const decoded = instance("decoder", Decoder(), { word, pc, inSlot });
  inSlot.assign(valid.and(recovers.not(), decoded.isBranch.or(decoded.isJump)));
  const never = constant(1, 0);
  chassis.show("RD", { valid, stalled: never, squashed: never, pc });
  return {
    steers,
    destination,
    waits,
    decoded,
    issued: { valid: valid.and(waits.not()), stalled: stall, squashed: never, pc },
  };
}
