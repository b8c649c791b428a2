/** The bits of a byte's address in each of two memories. Both start at address 0. */
export interface MemorySizes {
  readonly codeBits: number;
  readonly dataBits: number;
}

/** The bits that number a 32-bit word of the larger memory, which is how both are loaded. */
export const loadAddressBits = ({ codeBits, dataBits }: MemorySizes): number => Math.max(codeBits, dataBits) - 2;
