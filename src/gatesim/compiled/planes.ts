// A plane is one bit of every lane. A block is 32 planes or, transposed, one word of every lane in the lanes' order.

export const LANES = 128;
export const PLANE_BYTES = LANES / 8;
export const BLOCK_BYTES = 32 * PLANE_BYTES;

/** Within its group, lane i is bit `i >> 2` of word `i & 3`, which is where transposing four words at a time puts it. */
const byteOf = (lane: number): number => 4 * (lane & 3) + ((lane >> 5) & 3);
const bitOf = (lane: number): number => (lane >> 2) & 7;

export function laneBit(bytes: Uint8Array, plane: number, lane: number): number {
  return (bytes[plane + byteOf(lane)] >> bitOf(lane)) & 1;
}

export function setLaneBit(bytes: Uint8Array, plane: number, lane: number, value: number): void {
  const at = plane + byteOf(lane);
  bytes[at] = (bytes[at] & ~(1 << bitOf(lane))) | (value << bitOf(lane));
}
