/** The inputs of a predictor that follows the registers, and so sees every instruction. */
export const DECODED_PORTS = [
  ...(["pc", "kind", "condition", "readsA", "registerA", "readsB", "registerB", "constant"] as const),
  ...(["writes", "destination", "result", "taken"] as const),
] as const;
