import { type Bit, constant, defineModule, input, instance, type ModuleOf, mux, output, type UInt } from "latchwork";
import { extractLane, insertLane, selectOneHot } from "latchwork/parts";
import type { Chassis } from "../../in-order/chassis.js";
import { pendingWrite, type Slot, widened, type Word, type WriteFields } from "../../in-order/signals.js";
import { Cause } from "../isa.js";
import { type Access, type Size, sizeShape } from "./controls.js";

/** Takes a load's part out of the word in the memory, and puts a store's part into it. */
function Aligner(): ModuleOf<
  { size: Size; offset: UInt<2>; word: Word; value: Word },
  { loaded: Word; merged: Word; isMisaligned: Bit }
> {
  const ports = {
    size: input(sizeShape()),
    offset: input(2),
    word: input(32),
    value: input(32),
    loaded: output(32),
    merged: output(32),
    isMisaligned: output(1),
  };
  return defineModule("Aligner", ports, ({ size, offset, word, value, ...io }) => {
    const bySize = (make: (lane: UInt) => Word, whole: Word): Word =>
      mux(size.isByte, make(offset), mux(size.isHalf, make(offset.msb()), whole));
    io.loaded.assign(bySize((lane) => widened(extractLane(word, lane), size.isSigned), word));
    io.merged.assign(bySize((lane) => insertLane(word, lane, value), value));
    io.isMisaligned.assign(size.isByte.not().and(mux(size.isHalf, offset.bit(0), offset.any())));
  });
}

/** An instruction in the last stage of the cache. */
export interface Committing {
  readonly access: Access;
  readonly address: Word;
  readonly storeData: Word;
  readonly destination: UInt<5>;
  /** From the ALU. */
  readonly result: Word;
  readonly stops: Bit;
  readonly cause: UInt<4>;
}

/** Reads or writes the memory, or stops the processor. It gives the result for the bypass, and the same for WB. */
export function commit(
  chassis: Chassis,
  slot: Slot,
  from: Committing,
): { bypassed: WriteFields; committed: WriteFields } {
  const { access, address } = from;
  const aligner = instance("aligner", Aligner(), {
    size: access.size,
    offset: address.slice(1, 0),
    value: from.storeData,
  });
  const [badLoad, badStore] = [access.loads, access.stores].map((kind) => kind.and(aligner.isMisaligned));
  const stops = from.stops.or(badLoad, badStore);
  const isLive = slot.valid.and(chassis.clear.not());
  const mayAccess = isLive.and(aligner.isMisaligned.not());
  aligner.word.assign(
    chassis.access({
      read: mayAccess.and(access.loads),
      write: mayAccess.and(access.stores),
      address,
      data: aligner.merged,
    }),
  );
  const addressCause = selectOneHot([
    [badLoad, constant(4, Cause.loadAddress)],
    [badStore, constant(4, Cause.storeAddress)],
  ]);
  chassis.retire(slot, isLive.and(stops), from.cause.or(addressCause));
  const bypassed = pendingWrite(slot, from.destination, mux(access.loads, aligner.loaded, from.result));
  return { bypassed, committed: { ...bypassed, enable: bypassed.enable.and(isLive, stops.not()) } };
}
