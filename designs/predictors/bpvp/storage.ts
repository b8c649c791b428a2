import { PC_BITS } from "../common-parameters.js";
import { valueTableBits } from "../value-hybrid/storage.js";
import type { BpvpParameters } from "./parameters.js";

export function bpvpBits(sizes: BpvpParameters): number {
  const registers = 2 ** sizes.registerBits * (PC_BITS + sizes.valueBits + 1);
  const gshareAndChooser = sizes.hybrid ? 4 * 2 ** sizes.indexBits : 0;
  return valueTableBits({ ...sizes, values: "two-delta" }) + registers + gshareAndChooser;
}
