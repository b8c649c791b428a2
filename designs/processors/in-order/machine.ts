import type { Random } from "latchwork";
import type { MemorySizes } from "../../shared/memory-sizes.js";
import type { Core } from "./core.js";
import type { Memories } from "./memories.js";

/** The outputs `NAME_enable`, `NAME_index` and `NAME_value`. */
export interface WritePort {
  readonly name: string;
  readonly registerNames: readonly string[];
  /** It shows a write as the instruction commits, and not a cycle later in WB. */
  readonly isEarly?: boolean;
}

/** One processor at one size, as the shared model, stimulus and follower of the gates need to know it. */
export interface Machine<C extends Core = Core> {
  readonly sizes: MemorySizes;
  readonly bigEndian: boolean;
  /** From IF to WB. */
  readonly stages: readonly string[];
  readonly registerNames: readonly string[];
  /** The signals that hold any other registers, by the registers' names. */
  readonly otherRegisters?: Readonly<Record<string, string>>;
  readonly writePorts: readonly WritePort[];
  /** The processor's own outputs while nothing commits. */
  readonly idlePorts?: Readonly<Record<string, bigint | null>>;
  startCore(memories: Memories): C;
  /** Gives a function that makes up the instruction that `core` is about to run. */
  randomInstructions(core: C, random: Random): () => number;
}
