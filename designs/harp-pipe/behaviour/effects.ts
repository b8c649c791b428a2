import type { Special } from "../isa/instruction.js";

/** The bits of `SR`. */
export const [CARRY, TRAP_ENABLE] = [1, 2];

/** The cycles of a word other than its own in ALU/MEM, and those lost to a trap. */
export const [OTHER_STAGES, TRAP_PENALTY] = [3, 3];

export interface Result {
  readonly index: number;
  readonly value: bigint;
}

export interface Access {
  readonly slot: number;
  readonly isByte: boolean;
  readonly address: bigint;
  /** The bits that both parts of the address have. */
  readonly overlap: bigint;
  /** The whole register or the Boolean, if this is a store. */
  readonly stored?: bigint;
}

/** All that one word did. Lists are in slot order, which is the order of the ports, and masks start at bit 0. */
export interface WordEffects {
  readonly address: number;
  /** From the start of the run to the end of this word's WB. */
  readonly cycles: number;
  active: number;
  /** The results other than for R0, with and without write-back permission. */
  readonly writeBacks: Result[];
  readonly bypassOnly: Result[];
  readonly accesses: Access[];
  /** The Booleans that it wrote or loaded, those that it loaded, and the values of all afterwards. */
  booleanWrites: number;
  booleanLoads: number;
  booleans: number;
  /** `SR` after its instructions, but before any trap. */
  status: number;
  /** A write to a special register that holds an address. */
  special?: { readonly name: Special; readonly value: number };
  /** The slots whose branches were taken. The highest wins. */
  taken: number;
  /** Where the winning branch goes. */
  destination?: number;
  trap?: number;
  /** The slot of that trap, or else of that branch. */
  steeredBy?: number;
}
