import { type Bit, constant, mux, register } from "latchwork";
import type { Chassis } from "../../in-order/chassis.js";
import { countUp, type Slot, type Word, type WordAddress } from "../../in-order/signals.js";

/** What the later stages tell IF and ID. */
export interface Redirections {
  readonly stall: Bit;
  readonly branches: Bit;
  readonly squashesSlot: Bit;
  readonly target: WordAddress;
  readonly returns: Bit;
  readonly returnAddress: WordAddress;
  readonly flush: Bit;
  readonly vector: WordAddress;
}

/** IF, and the registers of ID. */
export function fetch(chassis: Chassis, from: Redirections): { inId: Slot; word: Word; fetching: WordAddress } {
  const { clear } = chassis;
  const moves = from.stall.not().or(from.flush, clear);
  const fetching = register("IF_pc", 30, { reset: 0, initial: 0, enable: moves });
  // An RTU acts one instruction later than a branch, so three in a row name three addresses before the first of them runs.
  const isReturning = register("isReturning", 1, { reset: 0, initial: 0, enable: moves });
  const returnAddress = register("returnAddress", 30, { initial: 0, enable: moves });
  const goesOn = from.flush.or(clear).not();
  isReturning.assign(from.returns.and(goesOn));
  returnAddress.assign(from.returnAddress);
  const inOrder = mux(isReturning, returnAddress, countUp(fetching));
  fetching.assign(mux(from.branches.and(goesOn), from.target, mux(clear, 0, mux(from.flush, from.vector, inOrder))));

  const [valid, squashed] = ["valid", "squashed"].map((key) =>
    register(`ID_${key}`, 1, { reset: 0, initial: 0, enable: moves }),
  );
  const isSquashed = from.flush.or(from.squashesSlot);
  valid.assign(isSquashed.or(clear).not());
  squashed.assign(isSquashed.and(clear.not()));
  const [word, pc] = [
    register("ID_word", 32, { initial: 0, enable: moves }),
    register("ID_pc", 30, { initial: 0, enable: moves }),
  ];
  word.assign(chassis.fetch(fetching));
  pc.assign(fetching);
  return { inId: chassis.show("ID", { valid, squashed, stalled: constant(1, 0), pc }), word, fetching };
}
