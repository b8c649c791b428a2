import type { PathParameters } from "./parameters.js";

/** A history keeps this many low bits of an address. */
export const ADDRESS_BITS = 8;

const STEP_BITS = { path: ADDRESS_BITS + 1, outcomes: 1, successors: ADDRESS_BITS };

export const historyBitsOf = ({ history, pathLength }: PathParameters): number => pathLength * STEP_BITS[history];
