/** For the schemes that follow the registers, and so see every instruction. */
export const DECODED_PORTS = [
  ...(["pc", "kind", "condition", "readsA", "registerA", "readsB", "registerB", "constant"] as const),
  ...(["writes", "destination", "result", "taken", "prediction"] as const),
] as const;
