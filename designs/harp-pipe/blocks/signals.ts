// What the blocks pass to each other. An early signal comes from the storage at the start of a cycle; a late one has
// passed the storage in its middle.
import { type Bit, type Bundle, bundle, type Shape, type UInt, unsigned } from "latchwork";
import { phaseGenerator, type StageStorage, stageStorage } from "latchwork/parts";
import { SLOT_BITS } from "../isa/encoding.js";
import type { HarpMachine } from "../isa/pipelines.js";

export const [REGISTER_BITS, BOOLEAN_BITS] = [5, 3];

/** An instruction as it leaves RF, with its two sources. Late. */
export type Issued = Bundle<{ live: Bit; bits: UInt; first: UInt; second: UInt }>;
export const issuedShape = ({ width }: HarpMachine): Shape<Issued> =>
  bundle({ live: 1, bits: SLOT_BITS, first: unsigned(width), second: unsigned(width) });

/** A value on its way to a register or a Boolean. */
export type Write = Bundle<{ enable: Bit; index: UInt; value: UInt }>;
export const registerWrite = ({ width }: HarpMachine): Shape<Write> =>
  bundle({ enable: 1, index: REGISTER_BITS, value: unsigned(width) });
export const booleanWrite: Shape<Write> = bundle({ enable: 1, index: BOOLEAN_BITS, value: 1 });

/** Each block has its own two phases, as it would have its own clock buffers. */
export function stagesOf({ storage, phaseGap }: HarpMachine, reset?: Bit): StageStorage {
  const phases = storage === "twoPhase" ? phaseGenerator("phase", { gap: phaseGap }) : undefined;
  return stageStorage({ storage, phases, reset, initial: 0 });
}

/** The inputs through which a memory is loaded from outside. */
export type Loading = { load: Bit; loadAddress: UInt; loadValue: UInt };
