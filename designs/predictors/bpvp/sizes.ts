import { valueTableBits } from "../value-hybrid/storage.js";
import { type BpvpParameters, parameters } from "./parameters.js";

const PC_BITS = 32;

export function bpvpBits(sizes: BpvpParameters): number {
  const registers = 2 ** sizes.registerBits * (PC_BITS + sizes.valueBits + 1);
  const gshareAndChooser = sizes.hybrid ? 4 * 2 ** sizes.indexBits : 0;
  return valueTableBits({ ...sizes, values: "two-delta" }) + registers + gshareAndChooser;
}

/** For a sweep: a gshare and a chooser of `2^extraBits` counters for each entry of the value table. */
export const hybridIndexBits =
  (extraBits: number) =>
  ({ hybrid, valueIndexBits }: BpvpParameters): number =>
    hybrid ? valueIndexBits + extraBits : parameters.indexBits.default;
