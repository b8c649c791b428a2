import type { Hazards } from "../mips/core.js";

/** Every use waits for a load. A branch is decided while its delay slot is in RD, so nothing is guessed. */
export function luiHazards(cacheCycles: number): Hazards {
  return { cacheCycles, interlocks: ({ isLoad }) => isLoad, mispredicts: () => false };
}
